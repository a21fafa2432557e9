"""The cells of an XLSX workbook."""

import re
import zipfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from slank.catalogue.errors import InputError, suggest

LARGEST_XML = 400_000_000  # bytes, unpacked
MOST_CELLS = 20_000_000  # in the rectangle that a sheet's values span

_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_ERROR = re.compile(rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]{1,3})(\d{1,9})"')
_UNCALCULATED = re.compile(
    rb'<c (?![^>]*\bt="str")[^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*>'
    rb"<f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)


class Fault:
    """A cell that holds an error or a formula without a value. calamine would show it as empty."""

    def __init__(self, problem: str) -> None:
        self.problem = problem

    def __repr__(self) -> str:
        return self.problem


def read_workbook(path: Path, sheet: str | int | None) -> list[tuple[str, list[list[Any]]]]:
    """Every sheet, or the one with that name or number (from 1)."""
    from python_calamine import CalamineWorkbook

    try:
        with zipfile.ZipFile(path) as archive, path.open("rb") as file:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_XML:
                raise InputError(f"{path}: unpacks to more than {LARGEST_XML / 1e6:.0f} MB. Save it as CSV.")
            parts, book = _parts(archive), CalamineWorkbook.from_filelike(file)
            sheets = []
            for name in _choose(path, list(parts), sheet):
                faults = _faults(f"{path}, sheet {name!r}", archive.read(parts[name]))
                rows: list[list[Any]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                for row, column, fault in faults:
                    rows += [[] for _ in range(row + 1 - len(rows))]
                    rows[row] += [""] * (column + 1 - len(rows[row]))
                    rows[row][column] = fault
                sheets.append((name, rows))
            return sheets
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(f"{path}: is damaged or is not an XLSX workbook ({error!s:.80})") from None


def _parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where each worksheet's XML is."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {
        link.get("Id"): link.attrib["Target"] for link in links if link.attrib["Type"].endswith("/worksheet")
    }
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if target := targets.get(next(value for key, value in sheet.items() if key.endswith("}id"))):
            parts[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _choose(path: Path, names: list[str], sheet: str | int | None) -> list[str]:
    if sheet is None:
        return names
    if found := [name for name in names if name.strip().casefold() == str(sheet).strip().casefold()]:
        return found
    if type(sheet) is int and 1 <= sheet <= len(names):
        return [names[sheet - 1]]
    raise InputError(f"{path}: has no sheet {sheet!r}. {suggest(sheet, names)}")


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _faults(place: str, xml: bytes) -> list[tuple[int, int, Fault]]:
    letters, height = set(), 0
    for match in _FILLED.finditer(xml):
        letters.add(match[1])
        height = max(height, int(match[2]))
    # calamine allocates the whole rectangle, so one stray cell far away would exhaust the memory.
    if height * (width := max(map(_column, letters), default=0) + 1) > MOST_CELLS:
        raise InputError(
            f"{place}: spans {height:,} rows by {width:,} columns; the limit is {MOST_CELLS:,} cells"
        )
    searches = (
        (b't="e"', _ERROR, "a spreadsheet error"),
        (b"<f", _UNCALCULATED, "a formula that was never calculated"),
    )
    return [
        (int(row) - 1, _column(column), Fault(problem))
        for sign, pattern, problem in searches
        if sign in xml
        for column, row in pattern.findall(xml)
    ]
