"""What calamine does not tell about a worksheet: its size, merged cells, percentages and missing values."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass(frozen=True)
class Fault:
    """A cell whose value cannot be used. calamine would show it as empty or as 0."""

    problem: str
    remedy: str

    def __repr__(self) -> str:
        return self.problem


_RECALCULATE = "Recalculate and save the workbook: Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice."
ERROR = Fault("a spreadsheet error", "Correct the formula.")
UNCALCULATED = Fault("a formula that was never calculated", _RECALCULATE)
ALL_ZERO = Fault(
    "a formula that may never have been calculated",
    f"Every formula in the workbook gives 0. {_RECALCULATE} If 0 is right, type it.",
)
NO_RESULT = Fault("a formula without a result", f"{_RECALCULATE} If it is meant to be empty, save as .xlsx.")
COVERED = Fault("a value hidden under a merged cell", "Unmerge the cells, and keep the value that is meant.")


class Percentage(float):
    """The number in a cell that shows it in per cent: 0.14 for 14%."""


PERCENT_FORMATS = (9, 10)  # the numbers of Excel's own formats 0% and 0.00%


def shows_percent(code: str) -> bool:
    """Whether an Excel number format multiplies by 100. A quoted or escaped % is only text."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


class Area(NamedTuple):
    """A rectangle of cells, counted from 0."""

    rows: range
    columns: range

    @classmethod
    def at(cls, row: int, column: int, height: int = 1, width: int = 1) -> "Area":
        return cls(range(row, row + height), range(column, column + width))


@dataclass
class Survey:
    height: int = 0
    width: int = 0
    merged: list[Area] = field(default_factory=list)
    # Each fault applies to those cells of its area that calamine shows as empty or as 0.
    faults: list[tuple[Area, Fault]] = field(default_factory=list)
    # Scripts store 0 for a formula, and LibreOffice saves that 0 again without calculating.
    # So `zeros` are trusted only if some sheet is `calculated`: it has a formula with another result.
    zeros: list[Area] = field(default_factory=list)
    calculated: bool = False
    percentages: list[Area] = field(default_factory=list)

    def include(self, area: Area) -> None:
        self.height, self.width = max(self.height, area.rows.stop), max(self.width, area.columns.stop)
