"""Merged cells: the value of a merged area is copied to each of its cells."""

from collections.abc import Iterable
from typing import Any

from slank.files.tables import units
from slank.files.tables.numerals import is_number
from slank.files.tables.workbooks.survey import COVERED, Area


def _put(cells: list[Any], column: int, value: Any) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = value if cells[column] in ("", value) else COVERED


def _value(cells: list[Any], column: int) -> Any:
    return cells[column] if column < len(cells) else ""


def fill_down(rows: list[list[Any]], merged: Iterable[Area]) -> None:
    """Fill the first column of each area. Blank rows stay blank: they only make the row above taller."""
    for area in merged:
        top, *below = rows[area.rows.start : area.rows.stop] or [[]]
        value = _value(top, area.columns.start)
        for cells in below:
            if cells.count("") < len(cells):
                _put(cells, area.columns.start, value)


def fill_across(rows: list[list[Any]], merged: Iterable[Area], start: int) -> None:
    """Fill the columns that have a heading in `rows[start]`. Titles, headings and captions do not spread."""
    header = rows[start]
    for area in merged:
        first = area.columns.start
        columns = [column for column in area.columns[1 : len(header)] if _value(header, column) != ""]
        for row in range(max(area.rows.start, start + 1), min(area.rows.stop, len(rows))):
            cells = rows[row]
            value = _value(cells, first)
            if value != "" and value == _value(header, first):
                if row > area.rows.start:  # a heading that reaches down into the row of units
                    cells[first] = ""
            elif not _is_caption(cells, value):
                for column in columns:
                    _put(cells, column, value)


def _is_caption(cells: list[Any], value: Any) -> bool:
    alone = cells.count("") == len(cells) - 1
    return alone and isinstance(value, str) and not is_number(value) and not units.quantity_of(value)
