"""A stretch of a moment diagram on its way to becoming a load lane."""

from typing import Annotated

from slank.kernels.engine.lanes import Fields
from slank.kernels.fields.of_load import CELLS, Equivalent


class Span(Fields):
    """A stretch of one diagram, at CELLS + 1 even nodes and scaled to a peak of 1."""

    diagram: float
    low: float
    high: float
    start: float
    length: float
    m: Annotated[list[float], CELLS + 4]  # with room for `sample` to overshoot
    steps: Annotated[list[float], CELLS + 1]  # the part of m that is due to jumps
    variance: Annotated[list[float], CELLS + 1]  # of m over a cell that holds a jump
    # How far m lies from each shape that the tables have.
    off_line: float
    off_udl: float
    off_point: float
    kind: float
    middle: float  # the largest |m| of the middle half
    slope: float
    sag: Annotated[list[float], CELLS + 1]
    deflection: float  # E I delta / L^2
    own: Equivalent
    # Values for the load lane that is made from this span: see diagrams/segments.py.
    N: float
    My: float
    Mz: float
    reversed: float
    spread_y: float
    spread_z: float
    y: Equivalent
    z: Equivalent


Spans = list[Span]
