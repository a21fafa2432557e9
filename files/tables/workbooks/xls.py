"""The survey of an Excel 97-2003 workbook, which is a stream of records in an OLE container."""

import struct
from collections.abc import Iterator
from typing import BinaryIO

from slank.catalogue.errors import InputError
from slank.files.tables.workbooks.survey import ERROR, NO_RESULT, PERCENT_FORMATS, Area, Survey, shows_percent

_START, _END, _PASSWORD, _SHEET = 0x809, 0x0A, 0x2F, 0x85
_DIMENSIONS, _MERGED, _FORMULA, _BOOLEAN_OR_ERROR = 0x200, 0xE5, 0x06, 0x205
_FORMAT, _STYLE, _SEVERAL_NUMBERS = 0x41E, 0xE0, 0xBD
# These start with a row, a column and a style. The last five hold numbers and text.
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, 0x203, 0x27E, _SEVERAL_NUMBERS, 0xFD, 0x204}
PROTECTED = "has a password. Save a copy without one."


def surveys(file: BinaryIO) -> dict[str, Survey]:
    import olefile

    with olefile.OleFileIO(file) as container:
        if container.exists("EncryptedPackage"):
            raise InputError(PROTECTED)
        if container.exists("Book") and not container.exists("Workbook"):
            raise InputError("is from Excel 95 or earlier. Save it as .xlsx.")
        stream = container.openstream("Workbook").read()
    found, percent = {}, _percent_styles(stream)
    for kind, data in _records(stream, 0):
        if kind == _PASSWORD:
            raise InputError(PROTECTED)
        if kind == _SHEET:
            start, chart_or_macro, length, wide = struct.unpack_from("<IxBBB", data)
            if not chart_or_macro:
                found[data[8:].decode("utf-16-le" if wide & 1 else "latin-1")[:length]] = _survey(
                    stream, start, percent
                )
    return found


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the substream that starts at `at`, without those of embedded charts."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _START) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _percent_styles(stream: bytes) -> set[int]:
    """The numbers of the cell styles that show per cent."""
    percent, styles = dict.fromkeys(PERCENT_FORMATS, True), []
    for kind, data in _records(stream, 0):
        if kind == _FORMAT:
            number, wide = struct.unpack_from("<HxxB", data)
            percent[number] = shows_percent(
                data[5:].decode("utf-16-le" if wide & 1 else "latin-1", "replace")
            )
        elif kind == _STYLE:
            styles.append(struct.unpack_from("<xxH", data)[0])
    return {style for style, number in enumerate(styles) if percent.get(number)}


def _survey(stream: bytes, start: int, percent: set[int]) -> Survey:
    sheet = Survey()
    for kind, data in _records(stream, start):
        if kind in _CELLS:
            sheet.include(area := Area.at(*struct.unpack_from("<HH", data)))
            # Each of several numbers takes six bytes, and starts with its style.
            for step, at in enumerate(range(4, len(data) - 2, 6) if kind == _SEVERAL_NUMBERS else [4]):
                if int.from_bytes(data[at : at + 2], "little") in percent:
                    sheet.percentages.append(Area.at(area.rows.start, area.columns.start + step))
            if kind == _FORMULA:
                _add_formula(sheet, area, data[6:14])
            elif kind == _BOOLEAN_OR_ERROR and data[7]:
                sheet.faults.append((area, ERROR))
        elif kind == _MERGED:
            for top, bottom, left, right in struct.iter_unpack("<4H", data[2:]):
                sheet.merged.append(Area(range(top, bottom + 1), range(left, right + 1)))
        elif kind == _DIMENSIONS:  # calamine reserves this much memory
            top, bottom, left, right = struct.unpack_from("<IIHH", data)
            if bottom and right and not (top < bottom <= 1 << 16 and left < right <= 257):
                raise ValueError("a sheet states an impossible size")
    return sheet


def _add_formula(sheet: Survey, area: Area, result: bytes) -> None:
    """The result is a float, unless it ends in FFFF. Then it starts with 2 for an error and 3 for nothing."""
    special = result[0] if result.endswith(b"\xff\xff") else None
    if special == 3:  # from a script that cannot calculate, or from a formula that gives ""
        sheet.faults.append((area, NO_RESULT))
    elif not any(result):
        sheet.zeros.append(area)
    else:
        sheet.calculated = True
        if special == 2:
            sheet.faults.append((area, ERROR))
