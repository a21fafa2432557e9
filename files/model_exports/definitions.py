"""A worksheet of definitions, whose cells are read by heading and converted to slank's units."""

import math
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from slank.files.tables import units
from slank.files.tables.blocks import Block, key
from slank.files.tables.numerals import Numerals, is_number
from slank.files.tables.sheets import HEADER_WITHIN, Row, Sheet


class Definitions:
    """A heading is named by its `key`, or by several separated by spaces, of which the first found counts.

    Under a header of two rows, "upper>lower" names a heading within a group. With `names`, the heading of
    the rows' names, a first row without a name or a number holds the units.
    """

    def __init__(self, sheet: Sheet, header: int, names: str = "", groups: bool = False) -> None:
        headings = [" ".join(text.split()) for text in sheet.rows[header].texts]
        stated = [units.split_heading(heading)[1] for heading in headings]
        self._columns: dict[str, int] = {}
        upper, group = sheet.rows[header - 1], ""
        for column, heading in enumerate(headings):
            if groups:
                group = " ".join(upper.text(column).split()) or group
                headings[column] = heading = heading or group
                stated[column] = stated[column] or units.split_heading(group)[1]
                self._columns.setdefault(f"{key(group)}>{key(heading)}", column)
            self._columns.setdefault(key(heading), column)
        below = [row for row in sheet.rows[header + 1 :] if not row.blank]
        named = self.find(names) if below else None
        if (
            named is not None
            and units.is_blank(below[0].text(named))
            and not any(map(is_number, below[0].cells))
        ):
            of_units = below.pop(0)
            stated = [of_units.text(column) for column in range(len(headings))]
        self.block = Block(sheet, sheet.rows[header], headings, stated, below)
        self.numerals = Numerals(None)
        self._learnt: set[int] = set()

    @classmethod
    def under(cls, sheet: Sheet, heading: str, *, groups: bool = False) -> "Definitions":
        """The table whose header is the first row with this heading."""
        wanted = set(heading.split())
        for index, row in enumerate(sheet.rows[:HEADER_WITHIN]):
            if wanted.intersection(map(key, row.texts)):
                return cls(sheet, index, groups=groups)
        Block(sheet, Row(0, []), [], [], []).refuse(None, None, f"has no heading {heading.split()[0]!r}")

    def find(self, heading: str) -> int | None:
        return next((self._columns[name] for name in heading.split() if name in self._columns), None)

    def column(self, heading: str) -> int:
        if (found := self.find(heading)) is None:
            self.block.refuse(None, None, f"there is no column {heading.split()[0].split('>')[-1]!r}")
        return found

    def __iter__(self) -> Iterator["Record"]:
        return (Record(self, row) for row in self.block.rows if row.cells != self.block.header.cells)

    def by(self, heading: str) -> dict[str, "Record"]:
        """The rows by their name in this column."""
        found: dict[str, Record] = {}
        for record in self:
            if not (name := record.text(heading)):
                record.refuse(heading, "is empty")
            if found.setdefault(name, record) is not record:
                record.refuse(heading, f"{name!r} is also in row {found[name].row.number}")
        return found

    def read(self, row: Row, column: int) -> float:
        if column not in self._learnt:
            self._learnt.add(column)
            self.numerals.learn(self.block.cells([column]))
        try:
            return self.numerals.read(row.cell(column))
        except ValueError as error:
            self.block.refuse(row, column, str(error))


class Record(NamedTuple):
    table: Definitions
    row: Row

    def refuse(self, heading: str, problem: str) -> NoReturn:
        self.table.block.refuse(self.row, self.table.find(heading), problem)

    def text(self, heading: str) -> str:
        return self.table.block.label(self.row, self.table.column(heading))

    def get(self, heading: str) -> str:
        """Empty if there is no such column."""
        return self.table.block.label(self.row, self.table.find(heading))

    def number(self, heading: str, quantity: str = "") -> float:
        """NaN if the column or the cell is missing. `quantity` is one of `units.in_mm`'s."""
        if (column := self.table.find(heading)) is None or self.row.cell(column) in ("", "--"):
            return math.nan
        return self.table.read(self.row, column) * (self.unit(heading, quantity) if quantity else 1.0)

    def required(self, heading: str, quantity: str = "") -> float:
        self.table.column(heading)
        if math.isnan(value := self.number(heading, quantity)):
            self.refuse(heading, "is empty")
        return value

    def unit(self, heading: str, quantity: str) -> float:
        column = self.table.column(heading)
        if (factor := units.in_mm(unit := self.table.block.units[column], quantity)) is None:
            problem = f"{unit!r} is not a unit of {quantity} that slank knows" if unit else "has no unit"
            self.table.block.refuse(None, column, problem)
        return factor

    def metres(self, heading: str) -> float:
        return self.required(heading, "length") / 1e3
