"""What a verb found, and how it is printed and saved."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from slank.catalogue.errors import InputError
from slank.checks.pairs import PairTable
from slank.cli.status import say
from slank.report import terminal
from slank.runtime.paths import check_place

JSON_ROWS = 10_000  # encoded at a time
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

    `found` is for the report.
    """

    passed: bool
    text: str
    rows: Any
    assumptions: list[str] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    extra: dict[str, Any] = field(default_factory=dict)
    saved: bool = False
    found: Any = None


def check_target(path: Path, suffixes: tuple[str, ...], what: str) -> None:
    """Refuse a file that could not be written, before the work is done."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name of {what} must end in {' or '.join(suffixes)}")
    check_place(path)


def tally(passing: int, total: int, what: str) -> str:
    return f"{passing:,} of {total:,} {what} pass."


def worst_first(frame: Any, headings: dict[str, str], what: str) -> Outcome:
    rows = frame.sort_values("utilisation", ascending=False, kind="stable")
    text = (
        f"{terminal.first_rows(rows, headings | WORST)}\n\n{tally(frame['passed'].sum(), len(frame), what)}"
    )
    notes = frame.attrs["assumptions"], frame.attrs["not_checked"]
    return Outcome(bool(frame["passed"].all()), text, frame, *notes, found=frame)


def _plain(value: Any) -> Any:
    """JSON has no NaN or infinity: a missing number is null, and an infinite one "inf"."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if isinstance(value, str | int | float) else None


def _batches(rows: Any) -> Iterator[list[Any]]:
    if isinstance(rows, list):
        yield rows
        return
    for frame in rows.pieces() if isinstance(rows, PairTable) else [rows]:
        for start in range(0, len(frame), JSON_ROWS):
            yield frame.iloc[start : start + JSON_ROWS].to_dict("records")


def _json(outcome: Outcome, notes: dict[str, list[str]]) -> Iterator[str]:
    """One object, in pieces of whole lines, with a line for each result."""
    encode, left = json.JSONEncoder(allow_nan=False).encode, len(outcome.rows)
    yield f'{{\n "passed": {encode(_plain(outcome.passed))},\n "results": ['
    for batch in _batches(outcome.rows):
        left -= len(batch)
        yield ",\n".join(f"  {encode(_plain(row))}" for row in batch) + ("," if left else "")
    yield " ]," + json.dumps(_plain(outcome.extra | notes), indent=1, allow_nan=False).removeprefix("{")


def present(outcome: Outcome, heading: list[str], as_json: bool, out: Path | None) -> None:
    notes = {key: list(dict.fromkeys(getattr(outcome, key))) for key in ("assumptions", "not_checked")}
    if as_json:
        say(_json(outcome, notes))
    else:
        footnotes = [terminal.footnotes(**notes)] if outcome.not_checked else []
        say(["\n\n".join(filter(None, [*heading, outcome.text, *footnotes]))])
    if out and not outcome.saved:
        import pandas as pd

        from slank.files.pieces import write_pieces
        from slank.files.writers import write_table

        pieces = outcome.rows.pieces() if isinstance(outcome.rows, PairTable) else None
        frame = next(pieces) if pieces else pd.DataFrame(outcome.rows)
        frame.attrs = dict(notes.items())
        if pieces:
            write_pieces(frame, pieces, out)
        else:
            write_table(frame, out)
