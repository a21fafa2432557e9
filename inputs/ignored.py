"""Notes on the columns, sheets and rows of a load table that were ignored."""

from collections.abc import Mapping
from typing import Any

from slank.inputs.lookalikes import names_member_field

IGNORED = "Ignored in the loads: "
MOST_SHEETS = 20  # a model's workbook has hundreds, and the reading lists them all
# Rows that are set aside without any loss.
_LAYOUT = ("title", "repeated header", "duplicate")


def _listed(noun: str, names: list[str]) -> str:
    return f"{noun}{'s' * (len(names) > 1)} {', '.join(map(repr, names))}"


def ignored_notes(unused: list[str], reading: Mapping[str, Any]) -> tuple[str, ...]:
    """`unused` are the ignored columns, and `reading` tells what the reader of its file left out."""
    if not unused and not reading:
        return ()
    of_file, found = reading.get("ignored", {}), []
    names = list(dict.fromkeys([*of_file.get("columns", ()), *unused]))
    if others := [name for name in names if not names_member_field(name)]:
        found.append(_listed("column", others))
    if fields := [name for name in names if names_member_field(name)]:
        found.append(f"{_listed('column', fields)}, not used because only the member sets such values")
    if sheets := of_file.get("sheets"):
        more = f" and {len(sheets) - MOST_SHEETS} more" * (len(sheets) > MOST_SHEETS)
        found.append(_listed("sheet", sheets[:MOST_SHEETS]) + more)
    for reason, count in reading.get("set_aside", {}).items():
        if not reason.startswith(_LAYOUT):
            found.append(f"{count:,} row{'s' * (count > 1)} ({reason})")
    return tuple(f"{IGNORED}{what}." for what in found)
