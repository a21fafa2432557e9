"""The cells of an XLSX, XLS or ODS workbook."""

import functools
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from slank.catalogue.errors import InputError, suggest, within
from slank.files.tables.workbooks import ods, xls, xlsx
from slank.files.tables.workbooks.survey import ALL_ZERO, ERROR, Area, Fault, Percentage, Survey

LARGEST_XML = 400_000_000  # bytes, unpacked
MOST_CELLS = 20_000_000  # in the rectangle that a sheet's values span
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how the files start


class Worksheet(NamedTuple):
    name: str
    rows: list[list[Any]]
    merged: list[Area]


def read_workbook(path: Path, sheet: str | int | None) -> list[Worksheet]:
    """Every sheet, or the one with that name or number (from 1)."""
    try:
        with path.open("rb") as file:
            return within(str(path), _read, file, sheet)
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        problem = "is damaged or is not an XLSX, XLS or ODS workbook"
        raise InputError(f"{path}: {problem} ({error!s:.80})") from None


def _read(file: BinaryIO, sheet: str | int | None) -> list[Worksheet]:
    from python_calamine import CalamineWorkbook

    names, survey_of = _surveys(file)
    chosen = {name: _within_limit(name, survey_of(name)) for name in _choose(names, sheet)}
    zeros = any(survey.zeros for survey in chosen.values())
    doubted = zeros and not any(survey_of(name).calculated for name in names)
    file.seek(0)
    book, sheets = CalamineWorkbook.from_filelike(file), []
    for name, survey in chosen.items():
        rows: list[list[Any]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        _mark_percentages(rows, survey.percentages)
        _mark(rows, survey.faults + [(area, ALL_ZERO) for area in survey.zeros if doubted])
        sheets.append(Worksheet(name, rows, survey.merged))
    return sheets


def _surveys(file: BinaryIO) -> tuple[list[str], Callable[[str], Survey]]:
    """The names of the worksheets, and the survey of each."""
    if file.read(len(OLE)) == OLE:
        found = xls.surveys(file)
    else:
        archive = zipfile.ZipFile(file)
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_XML:
            raise InputError(f"unpacks to more than {LARGEST_XML / 1e6:.0f} MB. Save it as CSV.")
        if "xl/workbook.bin" in archive.namelist():
            raise InputError("is a binary .xlsb workbook. Save it as .xlsx.")
        if "content.xml" not in archive.namelist():
            sheets = xlsx.surveys(archive)
            return list(sheets), functools.cache(lambda name: sheets[name]())
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError(xls.PROTECTED)
        found = ods.surveys(archive)
    # calamine loads every sheet of these formats, whichever is asked for.
    return list(found), {name: _within_limit(name, survey) for name, survey in found.items()}.__getitem__


def _choose(names: list[str], sheet: str | int | None) -> list[str]:
    if sheet is None:
        return names
    if found := [name for name in names if name.strip().casefold() == str(sheet).strip().casefold()]:
        return found
    if type(sheet) is int and 1 <= sheet <= len(names):
        return [names[sheet - 1]]
    raise InputError(f"has no sheet {sheet!r}. {suggest(sheet, names)}")


def _within_limit(name: str, survey: Survey) -> Survey:
    """calamine allocates the whole rectangle, so one stray cell far away would exhaust the memory."""
    for area in (*survey.zeros, *(area for area, _ in survey.faults)):
        survey.include(area)
    if survey.height * survey.width > MOST_CELLS:
        size = f"{survey.height:,} rows by {survey.width:,} columns"
        raise InputError(f"sheet {name!r} spans {size}; the limit is {MOST_CELLS:,} cells")
    return survey


def _mark_percentages(rows: list[list[Any]], areas: list[Area]) -> None:
    for area in areas:
        for cells in rows[area.rows.start : area.rows.stop]:
            for column in range(area.columns.start, min(area.columns.stop, len(cells))):
                if type(cells[column]) in (int, float):
                    cells[column] = Percentage(cells[column])


def _mark(rows: list[list[Any]], faults: list[tuple[Area, Fault]]) -> None:
    for area, fault in faults:
        rows += [[] for _ in range(area.rows.stop - len(rows))]
        for row in area.rows:
            cells = rows[row]
            cells += [""] * (area.columns.stop - len(cells))
            for column in area.columns:
                if cells[column] in ("", 0) or fault is ERROR:
                    cells[column] = fault
