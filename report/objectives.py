"""How results compare designs under each objective, and what they call the best."""

from collections.abc import Mapping
from typing import NamedTuple

from slank.catalogue.errors import Infeasible
from slank.checks.planning.problem import Inputs, with_panels
from slank.optimise.design import Design


class Words(NamedTuple):
    """`column` is the attribute of a design, and the column of a study, that ranks them."""

    column: str
    best: str
    better: str
    worst: str


WORDS = {
    "area": Words("mass", "lightest", "lighter", "heaviest section"),
    "mass": Words("total_mass", "lightest", "lighter with its stiffeners", "heaviest girder"),
    "cost": Words("cost", "cheapest", "cheaper", "dearest girder"),
}
Designs = Mapping[str, Design | Infeasible]


def value_of(design: Design, objective: str) -> float:
    return float(getattr(design, WORDS[objective].column))


def best_kind(designs: Designs, objective: str) -> str | None:
    values = {kind: value_of(d, objective) for kind, d in designs.items() if isinstance(d, Design)}
    return min(values, key=values.__getitem__, default=None)


def savings(designs: Designs, objective: str = "area") -> dict[str, float]:
    """Each kind's share saved against the first that is feasible."""
    values = {kind: value_of(d, objective) for kind, d in designs.items() if isinstance(d, Design)}
    first = next(iter(values.values()), 0.0)
    return {kind: 1 - value / first if first else 0.0 for kind, value in values.items()}


def lower_bound(design: Design) -> str:
    """With the unit of the objective that was searched."""
    units = {"area": "mm2", "mass": "kg", "cost": design.girder.currency if design.girder else ""}
    return f"{design.lower_bound:,.0f} {units[design.objective]}"


def as_designed(inputs: Inputs, panels: int | None) -> Inputs:
    """With the panels that a search chose. Those that the member or its stages state are left alone."""
    member = inputs.loads.beams.stages[0].member if inputs.loads.beams else inputs.member
    if not panels or panels == member.panels:
        return inputs
    return Inputs(*with_panels(inputs.loads, inputs.member, panels), inputs.settings)
