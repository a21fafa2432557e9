"""Parquet files in slank's own layout, converted a row group at a time."""

import contextlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from slank.catalogue.errors import InputError
from slank.files.programs import recognition
from slank.files.tables.blocks import make_block
from slank.files.tables.formats import GENERIC
from slank.files.tables.headings import Source, find_sources
from slank.files.tables.numerals import Numerals
from slank.files.tables.parquet import checksum, open_parquet, parquet_errors
from slank.files.tables.reading import TEXTS, Options, Reading
from slank.files.tables.row_checks import validate
from slank.files.tables.sheets import Row, Sheet, kind_of, refuse_sheet, tidy
from slank.runtime.paths import FilePath, as_path


@dataclass(frozen=True)
class ParquetPlan:
    """How a file's columns become slank's. It holds no open file, so it can be sent to a worker."""

    path: Path  # as the user gave it, for messages
    location: Path  # absolute, since a worker may have another working folder
    sources: dict[str, Source]  # by slank's name; `heading` is the file's
    row_groups: tuple[int, ...]  # the number of rows in each
    reading: dict[str, Any]
    decimal: str | None = None
    checksums: tuple[bytes, ...] = ()  # of each row group, if other processes are to read them

    @property
    def columns(self) -> list[str]:
        """The file's columns that have to be read."""
        return [source.heading for source in self.sources.values()]

    def open(self, location: Path | None = None) -> Any:
        texts = [source.heading for name, source in self.sources.items() if name in TEXTS]
        return open_parquet(location or self.location, read_dictionary=texts)

    def for_workers(self) -> "ParquetPlan":
        with parquet_errors(self.path), self.open() as file:
            groups = range(len(self.row_groups))
            return replace(self, checksums=tuple(checksum(self.location, file.metadata, g) for g in groups))

    def _confirmed(self, group: int) -> Path:
        """The path at which this process finds the caller's data, or an identical copy in its own folder."""
        if not self.checksums:
            return self.location
        for location in dict.fromkeys((self.location, self.path)):
            with (
                contextlib.suppress(InputError, IndexError),
                parquet_errors(location),
                open_parquet(location) as file,
            ):
                if checksum(location, file.metadata, group) == self.checksums[group]:
                    return location
        problem = "sees other contents at" if self.location.is_file() else "cannot see"
        raise InputError(
            f"{self.path}: a worker {problem} {self.location}. Put the file where the caller and all "
            "workers share it, and do not change it during the run."
        )

    def raw(self, group: int, columns: list[str]) -> Any:
        """Some of the file's columns in one row group."""
        with parquet_errors(self.path), self.open(self._confirmed(group)) as file:
            return file.read_row_group(group, columns, use_threads=False)

    def read(self, group: int) -> Any:
        """One row group, converted."""
        return self.convert(self.raw(group, self.columns), sum(self.row_groups[:group]))

    def convert(self, table: Any, first_row: int = 0, *, encode: bool = True) -> Any:
        """slank's columns from the file's. `first_row` counts the rows before, for messages."""
        import pyarrow as pa

        def place(row: int, name: str) -> str:
            return f"{self.path}, row {first_row + row + 1}, column {self.sources[name].heading!r}"

        arrays = {}
        with parquet_errors(self.path):
            for name, source in self.sources.items():
                column = table[source.heading]
                arrays[name] = _text(column, encode) if name in TEXTS else self._numbers(column, name, place)
            converted = pa.table(arrays)
            validate(converted, place)
        return converted

    def _numbers(self, column: Any, name: str, place: Any) -> Any:
        import pyarrow as pa
        import pyarrow.compute as pc

        kinds = (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal, pa.types.is_null)
        if not any(is_kind(column.type) for is_kind in kinds):
            cells, numerals, values = list(map(tidy, column.to_pylist())), Numerals(self.decimal), []
            numerals.learn(cells)
            for row, cell in enumerate(cells):
                try:
                    values.append(numerals.read(cell))
                except ValueError as error:
                    raise InputError(f"{place(row, name)}: {error}") from None
            column = pa.array(values, pa.float64())
        column, factor = column.cast(pa.float64(), safe=False), self.sources[name].factor
        return column if factor == 1 else pc.multiply(column, factor)


def _text(column: Any, encode: bool) -> Any:
    import pyarrow as pa

    if pa.types.is_dictionary(column.type) and pa.types.is_string(column.type.value_type) and encode:
        return column
    if not pa.types.is_large_string(column.type) or encode:
        column = column.cast(pa.string())
    return column.dictionary_encode() if encode else column


def plan_if_generic(path: Path, options: Options) -> ParquetPlan | None:
    refuse_sheet(path, options.sheet)
    with parquet_errors(path), open_parquet(path) as file:
        names, metadata = file.schema_arrow.names, file.metadata
        groups = tuple(metadata.row_group(group).num_rows for group in range(metadata.num_row_groups))
    if (recognition.named(options.format) if options.format else recognition.recognise(names, [])) not in (
        None,
        GENERIC,
    ):
        return None
    reading = Reading(str(path))
    block = make_block(Sheet(path, [Row(0, names)]), 0)
    found = find_sources(block, GENERIC, options, reading)
    if not sum(groups):
        raise InputError(f"{path}: the table has no rows of forces")
    sources = {name: source._replace(heading=names[source.column]) for name, source in found.items()}
    return ParquetPlan(
        path, path.absolute(), sources, groups, reading.as_dict(), Numerals(options.decimal).mark
    )


def parquet_plan(path: FilePath, **options: Any) -> ParquetPlan | None:
    """The plan, from the footer alone. None for any other kind of file, or a program's layout."""
    file = as_path(path)
    return plan_if_generic(file, Options.of(options)) if kind_of(file) == "parquet" else None
