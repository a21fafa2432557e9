"""What a verb found, and how it is printed and saved."""

import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from slank.catalogue.errors import InputError
from slank.checks.paths import check_place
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
    """`rows` is a DataFrame or a list of dicts; `extra` joins it in the JSON. `found` is for the report."""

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


def tally(passed: Any, what: str) -> str:
    return f"{int(np.sum(passed)):,} of {np.size(passed):,} {what} pass."


def worst_first(frame: Any, headings: dict[str, str], what: str) -> Outcome:
    rows = frame.sort_values("utilisation", ascending=False, kind="stable").to_dict("records")
    text = f"{terminal.records(rows, headings | WORST)}\n\n{tally(frame['passed'], what)}"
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


def present(outcome: Outcome, heading: list[str], as_json: bool, out: Path | None) -> None:
    notes = {key: list(dict.fromkeys(getattr(outcome, key))) for key in ("assumptions", "not_checked")}
    if as_json:
        rows = outcome.rows if isinstance(outcome.rows, list) else outcome.rows.to_dict("records")
        text = json.dumps(
            _plain({"passed": outcome.passed, "results": rows, **outcome.extra, **notes}),
            indent=1,
            allow_nan=False,
        )
    else:
        footnotes = [terminal.footnotes(**notes)] if outcome.not_checked else []
        text = "\n\n".join(filter(None, [*heading, outcome.text, *footnotes]))
    terminal.say(text)
    if out and not outcome.saved:
        import pandas as pd

        from slank.files.writers import write_table

        frame = pd.DataFrame(outcome.rows)
        frame.attrs = dict(notes.items())
        write_table(frame, out)
