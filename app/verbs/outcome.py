"""What a verb found."""

from dataclasses import dataclass, field
from typing import Any

from slank.report import terminal

WORST = {
    "utilisation": "utilisation",
    "passed": "passes",
    "governing": "governing",
    "case": "case",
    "x": "x, m",
}


@dataclass
class Outcome:
    """`rows` is a DataFrame, a PairTable or a list of dicts; `extra` joins it in the JSON.

    `found` is for the report. --out saves further `tables`, or in CSV the `columns` that stand for them.
    """

    passed: bool
    text: str
    rows: Any
    assumptions: list[str] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    extra: dict[str, Any] = field(default_factory=dict)
    saved: bool = False
    found: Any = None
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    columns: dict[str, list[str]] = field(default_factory=dict)
    # Only some of the loads were used, so no stiffener may be sized from them.
    partial: bool = False
    # The assumptions that `text` holds already.
    printed: list[str] = field(default_factory=list)


def tally(passing: int, total: int, what: str) -> str:
    return f"{passing:,} of {total:,} {what} pass."


def worst_first(frame: Any, headings: dict[str, str], what: str, shown: Any = slice(None)) -> Outcome:
    rows = frame[shown].sort_values("utilisation", ascending=False, kind="stable")
    text = f"{terminal.first_rows(rows, headings | WORST)}\n\n" if len(rows) else ""
    text += tally(frame["passed"].sum(), len(frame), what)
    notes = frame.attrs["assumptions"], frame.attrs["not_checked"]
    return Outcome(bool(frame["passed"].all()), text, frame, *notes, found=frame)
