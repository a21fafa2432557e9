"""A header with its units and the rows under it."""

import functools
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NoReturn

from slank.catalogue.errors import InputError, squash
from slank.files.tables import units
from slank.files.tables.numerals import Numerals, is_number
from slank.files.tables.sheets import HEADER_WITHIN, Row, Score, Sheet
from slank.files.tables.workbooks.survey import Fault, Percentage
from slank.inputs.columns import LOADS, span_ratio

REMARKS = ("comment", "comments", "note", "notes", "remark", "remarks", "description")
SPARE_NUMBERS = 2  # the most numeric cells that a header may hold
_LABELS = ("member", "case", "frame", "beam", "bar", "element", "outputcase", "loadcase", "combination")
_VALUES = {squash(name) for name in (*LOADS, "x", "station", "P", "M3", "FX", "length", "h")}
YES_NO = {"yes": True, "no": False, "true": True, "false": False, "1": True, "0": False}


@functools.lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """A heading without its unit, case and punctuation."""
    return re.sub(r"[{}$\u2019\u2032]", "", squash(units.split_heading(heading)[0]))


@dataclass
class Block:
    sheet: Sheet
    header: Row
    headings: list[str]
    units: list[str]
    rows: list[Row]
    titles: list[Row] = field(default_factory=list)
    unit_row: Row | None = None

    def refuse(self, row: Row | None, column: int | None, problem: str) -> NoReturn:
        heading = None if column is None else self.headings[column]
        if row and isinstance(cell := row.cell(column), Fault):
            problem = f"{problem.rstrip('.')}. {cell.remedy}"
        raise InputError(f"{self.sheet.place((row or self.header).number, heading)}: {problem}")

    def numbers(self, column: int, numerals: Numerals, name: str = "") -> list[float]:
        """`name` is slank's name for the column, if it is a column of loads."""
        values, ratio = [], name == "deflection_limit"
        for row in self.rows:
            try:
                values.append(numerals.read(span_ratio(row.cell(column)) if ratio else row.cell(column)))
            except ValueError as error:
                self.refuse(row, column, str(error))
        return values

    def label(self, row: Row, column: int | None) -> str:
        if isinstance(cell := row.cell(column), Fault):
            self.refuse(row, column, f"holds {cell}")
        return row.text(column)

    def refuse_numbers_among_units(self, used: Iterable[int]) -> None:
        for column in used:
            if self.unit_row and is_number(self.unit_row.cell(column)):
                self.refuse(self.unit_row, column, "holds a number, in a row that otherwise holds units")

    def refuse_percentages(self, lengths: Iterable[int]) -> None:
        """70% is stored as 0.7, which would be taken as a length of 0.7."""
        for column in lengths if self.sheet.name else ():
            for row in self.rows:
                if isinstance(cell := row.cell(column), Percentage) and cell:
                    self.refuse(row, column, f"{cell * 100:g}% is not a length. Write it as a plain number.")

    def require_celsius(self, column: int) -> None:
        if not units.is_blank(unit := self.units[column]) and units.factor(unit, "temperature") != 1:
            self.refuse(self.unit_row, column, f"must be in \N{DEGREE SIGN}C, not in {unit!r}")

    def labels(self, column: int | None) -> list[str]:
        return [self.label(row, column) for row in self.rows]

    def cells(self, columns: Iterable[int]) -> Iterable[Any]:
        return (row.cell(column) for column in columns for row in self.rows)

    def drop(self, unwanted: Callable[[Row], bool], reason: str, set_aside: Counter[str]) -> None:
        kept = [row for row in self.rows if not unwanted(row)]
        if len(kept) < len(self.rows):
            set_aside[reason] += len(self.rows) - len(kept)
        self.rows = kept

    def tidy(self, used: Iterable[int], set_aside: Counter[str]) -> None:
        """Drop rows that are not data, and refuse rows whose cells may be in the wrong columns."""
        self.rows = [row for row in self.rows if not row.blank]
        repeats = [self.header.cells, self.unit_row and self.unit_row.cells]
        self.drop(lambda row: row.cells in repeats, "repeated header", set_aside)
        self.drop(_is_comment, "comment", set_aside)
        named = [column for column, heading in enumerate(self.headings) if heading]
        # Columns before the first heading hold an index, as pandas writes it.
        gaps = [column for column in range(named[0], named[-1]) if not self.headings[column]]
        last = max(used)
        for row in self.rows[-1:]:
            if is_total(first := next(filter(None, row.texts))):
                self.refuse(row, None, f"{first!r} looks like a sum of the rows above. Remove or rename it.")
        for row in self.rows:
            for column in (*gaps, *range(named[-1] + 1, len(row.cells))):
                if row.cell(column) != "":
                    hint = " Is a decimal comma splitting a number?" if self.sheet.delimiter == "," else ""
                    self.refuse(
                        row, None, f"{row.text(column)!r:.40} in column {column + 1} has no heading.{hint}"
                    )
            if self.sheet.delimiter and len(row.cells) <= last:
                count = f"{len(row.cells)} of {named[-1] + 1} cells"
                self.refuse(row, last, f"is missing: the row {row.line!r:.40} has only {count}")

    def refuse_lost_points(self, columns: Iterable[int]) -> None:
        """Refuse numbers that Excel with decimal commas misread: 275.098 becomes 275098, 0.563 stays text."""
        small, large = None, None
        for column in columns:
            for row in self.rows:
                text = row.text(column)
                if re.fullmatch(r"-?0\.\d{3}", text) and isinstance(row.cell(column), str):
                    small = text
                elif re.fullmatch(r"-?\d{4,}", text):
                    large = large or (row, column)
                elif "." in text or "," in text:
                    return
        if small and large:
            self.refuse(
                *large,
                f"{large[0].text(large[1])} seems to have lost its decimal point in a spreadsheet, "
                f"which left {small!r} as text. Read the program's own export instead.",
            )


def is_total(name: str) -> bool:
    return name.lower().rstrip(":") in ("total", "totals", "sum")


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    return isinstance(first, str) and first.startswith("# ") and not any(map(is_number, row.cells))


def _is_unit_row(row: Row, headings: list[str], below: list[Row]) -> bool:
    if any(map(is_number, row.cells)):
        if any(
            is_number(cell) and key(name) in _VALUES for cell, name in zip(row.cells, headings, strict=False)
        ):
            return False
        # Spare columns may hold numbers. In a row of data, no unit would stand over a column of numbers.
        return any(
            units.quantity_of(text) not in (None, "temperature")
            and key(heading) not in _LABELS
            and is_number(next((cell for other in below if (cell := other.cell(column)) != ""), ""))
            for column, (text, heading) in enumerate(zip(row.texts, headings, strict=False))
        )
    # A member may well be called C or N, and the first cell may be a caption.
    pairs = [pair for pair in zip(row.texts, headings, strict=False) if key(pair[0]) not in ("unit", "units")]
    known = [bool(units.quantity_of(text)) and key(name) not in ("member", "case") for text, name in pairs]
    marked = (
        unit or units.is_blank(text) or text[0] == "[" for unit, (text, _) in zip(known, pairs, strict=True)
    )
    return sum(known) > 1 or all(marked)


def make_block(sheet: Sheet, start: int, end: int | None = None) -> Block:
    """The table whose header is `sheet.rows[start]`."""
    sheet.fill_merged(start, end)
    header, rows = sheet.rows[start], [row for row in sheet.rows[start + 1 : end] if not row.blank]
    headings: list[str] = []
    for heading in header.texts:
        # M_y,Ed typed without quotes in a comma-separated file is still one column.
        if sheet.delimiter == "," and headings and key(heading) in ("ed", "sd"):
            headings[-1] += f",{heading}"
        else:
            headings.append(" ".join(heading.split()))
    stated = [units.split_heading(heading)[1] for heading in headings]
    titles = [row for row in sheet.rows[max(0, start - HEADER_WITHIN) : start] if not row.blank]
    block = Block(sheet, header, headings, stated, rows, titles)
    for column in range(len(headings)):
        if isinstance(fault := header.cell(column), Fault):
            block.refuse(None, None, f"the heading of column {column + 1} is {fault}. {fault.remedy}")
    if rows and _is_unit_row(rows[0], headings, rows[1:HEADER_WITHIN]):
        block.unit_row = rows.pop(0)
        for column, unit in enumerate(block.unit_row.texts[: len(headings)]):
            if units.is_blank(unit) or is_number(unit):
                continue
            if (quantity := units.quantity_of(stated[column])) and (
                units.factor(unit, quantity) != units.factor(stated[column], quantity)
            ):
                block.refuse(block.unit_row, column, f"the unit {unit!r} contradicts the heading")
            stated[column] = unit.strip("[]()")
    return block


def plain_block(sheet: Sheet, score: Score) -> Block | None:
    """A sheet's only table, under the row with most known headings."""
    rows = sheet.rows[:HEADER_WITHIN]
    numbers = [sum(map(is_number, row.cells)) for row in rows]
    scores = [0 if count else score(row.texts) for row, count in zip(rows, numbers, strict=True)]
    if not any(scores):  # a spare column may have a number for its heading
        scores = [
            found if 0 < count <= SPARE_NUMBERS and (found := score(row.texts)) > count else 0
            for row, count in zip(rows, numbers, strict=True)
        ]
    if not any(scores):
        return None
    block = make_block(sheet, scores.index(max(scores)))
    for row in block.titles:
        filled = len(row.cells) - row.cells.count("")
        if (
            any(map(is_number, row.cells))
            and filled >= max(2, sum(map(bool, block.headings)) - 1)
            and (filled > 2 or all(is_number(cell) for cell in row.cells if cell != ""))
        ):
            block.refuse(
                row, None, f"looks like data, but stands above the header in row {block.header.number}"
            )
    return block


def only_block(blocks: list[Block]) -> Block:
    if len(blocks) > 1:
        names = ", ".join(repr(block.sheet.name) for block in blocks)
        raise InputError(f"{blocks[0].sheet.path}: several sheets hold a table ({names}). Give sheet.")
    return blocks[0]


def known_columns(
    block: Block, name_of: Callable[[str], str | None], hint: Callable[[str], str], remarks: tuple[str, ...]
) -> dict[str, int]:
    """The column of each name. Other columns are refused: a misspelt one would leave a silent default."""
    found: dict[str, int] = {}
    for column, heading in enumerate(block.headings):
        if name := name_of(heading):
            if found.setdefault(name, column) != column:
                block.refuse(None, column, f"and {block.headings[found[name]]!r} both stand for {name}")
        elif heading and key(heading) not in remarks and not heading.startswith("#"):
            advice = "To keep it as a remark, start its heading with #."
            block.refuse(None, column, f"is unknown. {hint(heading)} {advice}")
    block.refuse_numbers_among_units(found.values())
    return found
