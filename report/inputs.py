"""The parts of a report that list the inputs, the assumptions and what was not checked."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

from slank.checks.planning.problem import Inputs as Inputs
from slank.inputs.beams.beam import Beam
from slank.inputs.line_load import LineLoad
from slank.inputs.member import Member
from slank.inputs.positions import in_words
from slank.inputs.prices import Prices
from slank.inputs.settings import Settings
from slank.optimise.limits import Limits
from slank.report.beams import action_table, combination_table
from slank.report.load_tables import load_blocks
from slank.report.parts import Block, Facts, Heading, Notes, Text, records
from slank.report.units import UNITS, heading_of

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


def worded(name: str, value: Any) -> str:
    """A value with its unit. A field without a listed unit is shown without one."""
    if dataclasses.is_dataclass(value):
        return ", ".join(f"{key} {text}" for key, text in given(value, always=()).items())
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        value = (value,)
    if isinstance(value, tuple) and all(isinstance(item, int | float) for item in value):
        return f"{in_words(value)} {UNITS.get(name, '')}".strip()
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
    return [*blocks, *load_blocks(inputs.loads, rows)]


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
