"""Result tables as CSV, XLSX or Parquet. A file is replaced whole or not at all."""

import io
import json
import math
import numbers
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from slank.catalogue.errors import InputError
from slank.files.tables.formula_guard import FORMULA, guard, unguard
from slank.inputs.ignored import IGNORED
from slank.runtime.paths import FilePath, as_path, atomic_path, check_place

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["arrow_table", "check_writable", "guard", "unguard", "write_table"]

XLSX_ROWS, XLSX_COLUMNS, XLSX_TEXT = 1_048_576, 16_384, 32_767
Tables = Mapping[str, list[dict[str, Any]]]


def check_writable(path: FilePath) -> None:
    """Refuse a result file that could not be written, before the work is done."""
    target = as_path(path)
    if target.suffix.lower() not in _WRITERS:
        raise InputError(f"{target}: a result file must end in {', '.join(_WRITERS)}")
    check_place(target)


def write_table(frame: "pd.DataFrame", path: FilePath, tables: Tables | None = None) -> None:
    """Write `frame` in the format of the extension. A named index becomes the first columns.

    Further `tables` become the last sheets of a workbook, or attrs of a Parquet file. CSV has no place for
    them.
    """
    check_writable(path)
    target = as_path(path)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    suffix, (rows, columns) = target.suffix.lower(), frame.shape
    if suffix == ".xlsx" and (rows >= XLSX_ROWS or columns > XLSX_COLUMNS):
        raise InputError(
            f"{target}: {rows:,} rows by {columns:,} columns do not fit a worksheet, which holds "
            f"{XLSX_ROWS - 1:,} by {XLSX_COLUMNS:,}. Write .parquet or .csv."
        )
    if suffix == ".csv":
        frame = with_ignored(frame, frame.attrs)
    if suffix == ".parquet" and tables:
        frame = frame.copy(deep=False)
        frame.attrs = dict([*frame.attrs.items(), *tables.items()])
    with atomic_path(target) as temporary:
        if suffix == ".xlsx":
            _write_xlsx(frame, temporary, tables)
        else:
            _WRITERS[suffix](frame, temporary)


def with_ignored(frame: "pd.DataFrame", attrs: dict[Any, Any], *, first: bool = True) -> "pd.DataFrame":
    """A CSV file has no place for notes, so what was ignored goes in the first row of a last column."""
    notes = [note for note in attrs.get("assumptions", ()) if str(note).startswith(IGNORED)]
    if not notes or frame.empty:
        return frame
    return frame.assign(ignored=[" ".join(notes) if first else "", *[""] * (len(frame) - 1)])


def _write_csv(frame: "pd.DataFrame", path: Path) -> None:
    safe = frame.copy(deep=False)
    safe.attrs = {}
    for place, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "fiub":
            cells = safe.iloc[:, place].astype(object)
            risky = {text for text in set(filter(_is_text, cells.to_numpy())) if FORMULA.match(text)}
            if risky:
                safe.isetitem(place, cells.map(lambda v: guard(v) if _is_text(v) else v).to_numpy())
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    header = [guard(str(name)) for name in frame.columns]
    safe.to_csv(path, index=False, header=header, encoding="utf-8-sig", lineterminator="\r\n")


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _write_cell(sheet: Any, row: int, column: int, value: Any) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, numbers.Real) and math.isfinite(value):
        sheet.write_number(row, column, value)
    elif value is not None:
        # A workbook has no infinity. As text it still sorts and compares above every number.
        sheet.write_string(row, column, str(value)[:XLSX_TEXT])


def _write_sheet(book: Any, title: str, frame: "pd.DataFrame") -> None:
    sheet, bold = book.add_worksheet(title), book.add_format({"bold": True})
    sheet.freeze_panes(1, 0)
    for column, (name, cells) in enumerate(frame.items()):
        sheet.write_string(0, column, str(name), bold)
        sheet.set_column(column, column, max(20 if name == "item" else 12, len(str(name)) + 2))
        for row, (value, empty) in enumerate(zip(cells.tolist(), cells.isna(), strict=True), 1):
            _write_cell(sheet, row, column, None if empty else value)


def _write_xlsx(frame: "pd.DataFrame", path: Path, tables: Tables | None = None) -> None:
    import pandas as pd
    import xlsxwriter

    # Built in memory, since XlsxWriter leaves its own temporary files behind when a disk fills.
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "use_zip64": True}) as book:
        _write_sheet(book, "Results", frame)
        if notes := list(_notes(frame.attrs)):
            sheet = book.add_worksheet("Notes")
            sheet.set_column(0, 0, 18)
            sheet.set_column(1, 1, 110)
            for row, note in enumerate(notes[:XLSX_ROWS]):
                for column, text in enumerate(note):
                    _write_cell(sheet, row, column, text)
        for name, rows in (tables or {}).items():
            _write_sheet(book, name.replace("_", " ").capitalize(), pd.DataFrame(rows))
    path.write_bytes(buffer.getbuffer())


def _notes(attrs: dict[Any, Any]) -> Iterator[tuple[str, str]]:
    for key, value in attrs.items():
        if isinstance(value, dict):
            value = [f"{name}: {item}" for name, item in value.items()]
        for item in value if isinstance(value, list | tuple) else [value]:
            yield str(key), str(item)


def arrow_table(frame: "pd.DataFrame") -> Any:
    import pyarrow as pa

    arrays = []
    for _, cells in frame.items():
        try:
            arrays.append(pa.array(cells, from_pandas=True))
        except (pa.ArrowException, OverflowError):  # names and row numbers in one column
            pairs = zip(cells.tolist(), cells.isna(), strict=True)
            arrays.append(pa.array([None if empty else str(v) for v, empty in pairs], pa.string()))
    table = pa.table(arrays, names=[str(name) for name in frame.columns])
    # Under this key, pandas.read_parquet restores them as attrs.
    metadata = {"PANDAS_ATTRS": json.dumps(frame.attrs, default=str, skipkeys=True)}
    return table.replace_schema_metadata(metadata)


def _write_parquet(frame: "pd.DataFrame", path: Path) -> None:
    import pyarrow.parquet as pq

    with path.open("wb") as file:
        pq.write_table(arrow_table(frame), file)


_WRITERS: dict[str, Callable[["pd.DataFrame", Path], None]] = {
    ".csv": _write_csv,
    ".xlsx": _write_xlsx,
    ".parquet": _write_parquet,
}
