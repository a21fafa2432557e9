"""Writes a result table that comes in pieces, so that it is never in memory whole."""

import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from slank.catalogue.errors import InputError
from slank.files import writers
from slank.runtime.paths import as_path, atomic_path

if TYPE_CHECKING:
    import pandas as pd

CSV_ROWS = 100_000  # turned into text at a time


def check_size(path: Path, rows: int) -> None:
    """Refuse more rows than the file can hold, before the work is done."""
    if path.suffix.lower() == ".xlsx" and rows >= writers.XLSX_ROWS:
        raise InputError(
            f"{path}: {rows:,} rows do not fit a worksheet, which holds {writers.XLSX_ROWS - 1:,}. "
            "Write .parquet or .csv."
        )


def write_pieces(first: "pd.DataFrame", others: Iterator["pd.DataFrame"], path: Path) -> None:
    """As `write_table`, with the attrs of `first`. Each column must have one type in all pieces."""
    import pandas as pd

    suffix, pieces = path.suffix.lower(), itertools.chain([first], others)
    if suffix == ".xlsx":  # a worksheet's row limit keeps this small enough for memory
        whole = pd.concat(pieces, ignore_index=True)
        whole.attrs = first.attrs
        writers.write_table(whole, path)
        return
    with atomic_path(as_path(path)) as temporary:
        if suffix == ".csv":
            _csv(pieces, first.attrs, temporary)
        else:
            _parquet(pieces, temporary)


def _csv(pieces: Iterator["pd.DataFrame"], attrs: dict[Any, Any], path: Path) -> None:
    """Joins the files that `write_table` makes of the parts, with the first one's header line."""
    parts = (piece.iloc[i : i + CSV_ROWS] for piece in pieces for i in range(0, len(piece), CSV_ROWS))
    with tempfile.TemporaryDirectory(prefix="slank-") as folder, path.open("wb") as file:
        for number, part in enumerate(parts):
            part.attrs = {}
            writers.write_table(
                writers.with_ignored(part, attrs, first=not number), scratch := Path(folder, "part.csv")
            )
            text = scratch.read_bytes()
            file.write(text.partition(b"\n")[2] if number else text)


def _parquet(pieces: Iterator["pd.DataFrame"], path: Path) -> None:
    import pyarrow.parquet as pq

    tables = map(writers.arrow_table, pieces)
    first = next(tables)
    with path.open("wb") as file, pq.ParquetWriter(file, first.schema) as writer:
        for table in itertools.chain([first], tables):
            writer.write_table(table)
