"""Design loads in a report: their rows, a summary of their stations, and their combinations."""

from typing import Any

import numpy as np

from slank.checks.planning.station_groups import diagram_keys
from slank.checks.working.formulas import figure
from slank.inputs import columns
from slank.inputs.factor_table import as_sum
from slank.inputs.load_table import LoadTable
from slank.report.parts import Block, Table, part_of, records
from slank.report.units import heading_of

MOST_LOADS = 30
SIGNS = "Tension is positive, and positive My stretches the bottom."
_WORDS = {name: {code: word for word, code in words.items()} for name, words in columns.WORDS.items()}


def _cells(table: LoadTable) -> dict[str, list[Any]]:
    """By column, without those that hold nothing."""
    listed: dict[str, list[Any]] = {"case": [str(table.case(row)) for row in range(table.size)]}
    if "member" in table.names and len(set(members := table.labels("member").tolist())) > 1:
        listed["member"] = members
    for name in dict.fromkeys(("limit_state", "x", *columns.KNOWN)):
        if name in table.numbers and table.get(name).any():
            values = table.numbers[name].tolist()
            listed[name] = [_WORDS[name].get(code) for code in values] if name in _WORDS else values
    if "envelope" in listed:
        listed["envelope"] = ["yes" if flag else None for flag in table.flag("envelope")]
    return listed


def _rows(table: LoadTable, caption: str) -> Table:
    listed = _cells(table)
    cells = [dict(zip(listed, row, strict=True)) for row in zip(*listed.values(), strict=True)]
    return records(cells, {name: heading_of(name) for name in listed}, caption=f"{caption} {SIGNS}".strip())


def _span(values: list[Any]) -> Any:
    """The least and the greatest, or their one value."""
    given = [value for value in values if value is not None and value == value]
    if not given or not isinstance(given[0], float):
        return ", ".join(dict.fromkeys(map(str, given))) or None
    least = 1e-9 * max(map(abs, given))
    low, high = (figure(value * (abs(value) > least)) for value in (min(given), max(given)))
    return low if low == high else f"{low} to {high}"


def _stations(table: LoadTable, caption: str) -> Table:
    listed, keys = _cells(table), 2 * diagram_keys(table) + table.flag("limit_state")
    rows = []
    for key in dict.fromkeys(keys.tolist()):
        own = np.flatnonzero(keys == key).tolist()
        rows.append(
            {name: _span([values[row] for row in own]) for name, values in listed.items()}
            | {"stations": len(own)}
        )
    headings = {"case": "case", "stations": "stations"} | {name: heading_of(name) for name in listed}
    return records(
        rows, headings, caption=f"{caption} The range of each case over its stations. {SIGNS}".strip()
    )


def load_blocks(table: LoadTable, rows: Any = None) -> list[Block]:
    """`rows` are those to list if there are too many for all."""
    shown, caption = np.arange(min(table.size, MOST_LOADS)), "load rows"
    if table.size > MOST_LOADS and rows is not None:
        shown, caption = rows, "load rows: those of the worst cases"
    elif table.size > MOST_LOADS and table.sample.any_given("x"):
        shown = np.arange(min(table.size, 100 * MOST_LOADS))
    part = table.take(shown)
    placed = part.given("x")
    plain = np.flatnonzero(~placed)[:MOST_LOADS]
    caption = part_of(len(plain) + int(placed.sum()), table.size, caption)
    blocks: list[Block] = [_rows(part.take(plain), caption)] if len(plain) else []
    blocks += [_stations(part.take(np.flatnonzero(placed)), caption)] if placed.any() else []
    if part.combinations:
        firsts = np.sort(np.unique(part.names["case"].codes, return_index=True)[1])[:MOST_LOADS].tolist()
        sums = [[str(part.case(row)), as_sum(part.factors(row))] for row in firsts]
        blocks.append(
            Table(
                ["Combination", "Load cases"],
                sums,
                part_of(len(sums), len(part.combinations), "combinations"),
            )
        )
    return blocks
