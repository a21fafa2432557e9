"""The load lanes of a beam under actions.

Each value is a given one, plus the section's area times a weight.
"""

from typing import Annotated

from slank.kernels.engine.lanes import Fields
from slank.kernels.fields.of_load import CELLS, FittedLoad, Forces

KNOTS = 11


class Cubic(Fields):
    """A value at a station and at the next, and its slopes there times their distance."""

    start: float
    end: float
    start_slope: float
    end_slope: float


class CellLoad(Forces):
    """A station and the cell that follows it. The cubic is My, or in service E I times the deflection."""

    given: Cubic
    weight: Cubic
    given_shear: Cubic  # Vz at the start, or in service G A_v times the deflection at the start and the end
    weight_shear: Cubic
    given_R: float
    weight_R: float
    allowed_down: float
    allowed_up: float


class Nodes(Fields):
    given: Annotated[list[float], CELLS + 1]
    weight: Annotated[list[float], CELLS + 1]


class Extreme(Fields):
    """The greatest moment of one sign at each of a few areas, and the most that it can grow with the area."""

    knot: Annotated[list[float], KNOTS]
    steepest: float


class BeamLoad(FittedLoad):
    """A segment between restraints."""

    segment: Nodes
    whole: Nodes
    sagging: Extreme
    hogging: Extreme


CellLoads = list[CellLoad]
BeamLoads = list[BeamLoad]
