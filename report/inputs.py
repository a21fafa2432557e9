"""The parts of a report that list the inputs, the assumptions and what was not checked."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from slank.checks.planning.problem import Inputs as Inputs
from slank.inputs import columns
from slank.inputs.beams.beam import Beam
from slank.inputs.line_load import LineLoad
from slank.inputs.load_table import LoadTable
from slank.inputs.member import Member
from slank.inputs.prices import Prices
from slank.inputs.settings import Settings
from slank.optimise.limits import Limits
from slank.report.beams import action_table, combination_table
from slank.report.parts import Block, Facts, Heading, Notes, Table, Text, part_of, records

MOST_LOADS = 30
_UNITS = dict.fromkeys(("N", "Vy", "Vz", "F"), "kN") | {"x": "m", "theta": "\N{DEGREE SIGN}C"}
_UNITS |= dict.fromkeys(("T", "My", "Mz", "M_cr", *columns.DIAGRAM), "kNm")
_UNITS |= dict.fromkeys(("length", "restraints", "restraint_spacing", "stiffener_spacing"), "m")
_UNITS |= dict.fromkeys(("Lcr_y", "Lcr_z", "Lcr_T", "L_LT", "supports", "altitude"), "m")
_UNITS |= dict.fromkeys(("min_depth", "max_depth", "min_width", "max_width", "weld_clearance"), "mm")
_UNITS |= dict.fromkeys(("load_at", "lever", "ss", "c", "h_o", "a_o", "r_o", "e_o"), "mm")
_UNITS |= {
    "load": "kN/m",
    "other": "kN/m",
    "steel": "MPa",
    "fu": "MPa",
    "d": "mm",
    "line_load": "kN/m",
    "line_load_sls": "kN/m",
    "span": "m",
    "s_k": "kN/m2",
    "fire_temperature": "\N{DEGREE SIGN}C",
    "depth": "mm",
}
_LABELS = {
    "Lcr_y": "L_cr,y",
    "Lcr_z": "L_cr,z",
    "Lcr_T": "L_cr,T",
    "ltb": "LTB curves",
    "fy_from": "f_y from",
}
_LABELS |= {
    "f_modification": "factor f of (6.58)",
    "annex": "national annex",
    "interaction": "interaction annex",
}
_WORDS = {name: {code: word for word, code in words.items()} for name, words in columns.WORDS.items()}


def heading_of(name: str) -> str:
    unit = _UNITS.get(name.rpartition(".")[2])  # a study names an action's field as snow.line_load
    return f"{name}, {unit}" if unit else name


def worded(name: str, value: Any) -> str:
    """A value with its unit. A field without a listed unit is shown without one."""
    if dataclasses.is_dataclass(value):
        return ", ".join(f"{key} {text}" for key, text in given(value, always=()).items())
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        value = (value,)
    if isinstance(value, tuple) and all(isinstance(item, int | float) for item in value):
        return f"{', '.join(f'{item:g}' for item in value)} {_UNITS.get(name, '')}".strip()
    return str(value)


def given(value: Any, always: Iterable[str]) -> dict[str, str]:
    """The fields of a dataclass that differ from their defaults, and those that are `always` of interest."""
    return {
        field.name: worded(field.name, getattr(value, field.name))
        for field in dataclasses.fields(value)
        if field.name in always or getattr(value, field.name) != field.default
    }


def _labelled(facts: Mapping[str, str]) -> dict[str, str]:
    return {_LABELS.get(name, name): text for name, text in facts.items()}


def member_facts(member: Member) -> dict[str, str]:
    facts = given(member, ("support", "load_at", *member.buckling_lengths))
    facts |= {name: worded(name, L) if L else "held" for name, L in member.buckling_lengths.items()}
    facts.pop("openings", None)  # they have a table of their own
    for name in facts.keys() & {"deflection_limit", "deflection_limit_variable"}:
        facts[name] = f"L/{getattr(member, name):g}"
    return _labelled(facts)


def settings_facts(settings: Settings) -> dict[str, str]:
    always = ("steel", "annex", "interaction", "ltb", "max_utilisation", "fy_from")
    factors = zip(("gamma_M0", "gamma_M1"), settings.partial_factors, strict=True)
    return _labelled(given(settings, always) | {name: f"{value:g}" for name, value in factors})


def load_rows(table: LoadTable, rows: Any = None, what: str = "load rows") -> Table:
    """The first of `rows`, without the columns that hold nothing."""
    part = table.take(np.arange(min(table.size, MOST_LOADS)) if rows is None else rows[:MOST_LOADS])
    listed: dict[str, list[Any]] = {"case": [str(part.case(row)) for row in range(part.size)]}
    if "member" in part.names and len(set(members := part.labels("member").tolist())) > 1:
        listed["member"] = members
    for name in dict.fromkeys(("limit_state", "x", *columns.KNOWN)):
        if name in part.numbers and part.get(name).any():
            values = part.numbers[name].tolist()
            listed[name] = [_WORDS[name].get(code) for code in values] if name in _WORDS else values
    if "envelope" in listed:
        listed["envelope"] = ["yes" if flag else None for flag in part.flag("envelope")]
    cells = [dict(zip(listed, row, strict=True)) for row in zip(*listed.values(), strict=True)]
    caption = (
        part_of(part.size, table.size, what) + " Tension is positive, and positive My stretches the bottom."
    )
    return records(cells, {name: heading_of(name) for name in listed}, caption=caption.strip())


def _stage_blocks(beam: Beam) -> list[Block]:
    tables: list[Block] = [action_table(beam), combination_table(beam)]
    if not beam.stage:
        return tables
    return [Heading(f"Stage: {beam.stage}", 3), Facts({"Member": member_facts(beam.member)}), *tables]


def input_blocks(
    inputs: Inputs, limits: Limits | None = None, rows: Any = None, prices: Prices | None = None
) -> list[Block]:
    """`rows` are the loads to list if there are too many for all."""
    first = inputs.loads.beams.stages[0] if inputs.loads.beams else None
    groups = {"Member": member_facts(first.member if first else inputs.member)}
    groups = ({} if first and first.stage else groups) | {"Settings": settings_facts(inputs.settings)}
    if limits:
        groups["Limits"] = given(limits, ())
    if prices and prices != Prices():
        groups["Prices"] = given(prices, ("currency",))
    blocks: list[Block] = [Facts(groups)]
    if openings := [dataclasses.asdict(opening) for opening in (first or inputs).member.openings]:
        blocks.append(
            records(
                openings, {"shape": "web opening"} | {n: heading_of(n) for n in openings[0] if n != "shape"}
            )
        )
    if inputs.loads.beams:
        return [*blocks, *(block for beam in inputs.loads.beams.stages for block in _stage_blocks(beam))]
    if rows is None or inputs.loads.size <= MOST_LOADS:
        return [*blocks, load_rows(inputs.loads)]
    return [*blocks, load_rows(inputs.loads, rows, "load rows: those of the worst cases")]


def line_load(load: LineLoad, varied: Iterable[str] = ()) -> list[str]:
    """Notes on the line load from which the load rows were generated."""
    fixed = [f"{name} = {text}" for name, text in given(load, ()).items() if name not in varied]
    return [f"The load rows follow from {', '.join(fixed)}."] if fixed else []


def scope_blocks(
    assumptions: Iterable[str], not_checked: Iterable[str], reading: Iterable[str]
) -> list[Block]:
    clauses = "Clauses are those of EN 1993-1-1. Those of another part start with its number, as in 1-5 5.2."
    blocks: list[Block] = [Heading("Assumptions and limits"), Text(clauses)]
    lists = {"Assumed": assumptions, "How the force table was read": reading, "Not checked": not_checked}
    for heading, items in lists.items():
        if unique := list(dict.fromkeys(items)):
            blocks += [Heading(heading, 3), Notes(unique)]
    return blocks
