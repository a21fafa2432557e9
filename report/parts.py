"""The parts that a report is made of. They hold plain text, which the template escapes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from slank.checks.calculation.names import DESCRIPTIONS
from slank.checks.working.sheet import Chapter

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CHECKS = {check.name: description for check, description in DESCRIPTIONS.items()}


class Formula(str):
    """Text from slank, never from a user, whose symbols are set with Greek letters and subscripts."""


@dataclass
class Bar:
    """A utilisation in a table's cell."""

    value: float
    cap: float = 1.0


@dataclass
class Heading:
    text: str
    level: int = 2


@dataclass
class Text:
    text: str


@dataclass
class Notes:
    items: Sequence[str]


@dataclass
class Facts:
    """Short lists of label and value, side by side."""

    groups: Mapping[str, Mapping[str, Any]]


@dataclass
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    caption: str = ""
    marked: int | None = None


@dataclass
class Picture:
    figure: "Figure"
    caption: str = ""


@dataclass
class Steps:
    chapters: Sequence[Chapter]


Block = Heading | Text | Notes | Facts | Table | Picture | Steps


@dataclass
class Page:
    """`passed` is None for a report without a check."""

    kind: str
    verdict: str
    passed: bool | None
    blocks: list[Block] = field(default_factory=list)


def describe_check(name: str) -> tuple[str, str, str]:
    """The title, clause and ratio of a check. Any other text stands as it is."""
    return _CHECKS.get(name, (name, "", ""))


def records(
    rows: Iterable[Mapping[str, Any]], headings: Mapping[str, str], cap: float = 1.0, caption: str = ""
) -> Table:
    """The columns of `headings` in which some row has a value."""

    def shown(key: str, value: Any) -> Any:
        if value is None or type(value).__name__ == "NAType" or value != value:
            return None
        if key == "utilisation":
            return Bar(value, cap)
        return describe_check(value)[0] if key == "governing" else value

    # A deflection is not classified.
    rows = (
        {**row, "section_class": None} if str(row.get("governing")) == "deflection" else row for row in rows
    )
    cells = [{key: shown(key, row.get(key)) for key in headings} for row in rows]
    used = [key for key in headings if any(row[key] is not None for row in cells)]
    return Table([headings[key] for key in used], [[row[key] for key in used] for row in cells], caption)


def part_of(shown: int, total: int, what: str) -> str:
    """A caption for a table that was cut short."""
    return f"{shown:,} of {total:,} {what}." if shown < total else ""
