"""Prints a verb's outcome as text or JSON, and saves its rows."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from slank.checks.results import PairTable
from slank.cli.status import say
from slank.report import terminal
from slank.verbs.outcome import Outcome

JSON_ROWS = 10_000  # encoded at a time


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
        rest = [note for note in notes["assumptions"] if note not in outcome.printed]
        footnotes = [terminal.footnotes(rest, notes["not_checked"])] if outcome.not_checked else []
        say(["\n\n".join(filter(None, [*heading, outcome.text, *footnotes]))])
    if out and not outcome.saved:
        import pandas as pd

        from slank.files.piecewise_writer import write_pieces
        from slank.files.writers import write_table

        pieces = outcome.rows.pieces() if isinstance(outcome.rows, PairTable) else None
        frame = next(pieces) if pieces else pd.DataFrame(outcome.rows)
        frame.attrs = dict(notes.items())
        if pieces:
            write_pieces(frame, pieces, out)
        else:
            columns = outcome.columns if out.suffix.lower() == ".csv" else {}
            write_table(frame.assign(**columns), out, outcome.tables)
