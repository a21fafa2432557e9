"""What a designer asks of a section besides strength."""

import dataclasses
import math
from typing import Literal

import pydantic

from slank.catalogue.errors import InputError
from slank.catalogue.validation import NonNegative, Positive, validated
from slank.kernels.bounds.layouts import SizeLimits
from slank.kernels.engine.lanes import read


@validated
class Limits:
    """Limits that make a result buildable, in mm. None is set by default.

    Widths are the flanges'; h/b takes the narrower, and web slenderness is h_w/t_w. `weld_clearance` is
    the flange left free beyond the toe of a weld or root radius.
    """

    _: dataclasses.KW_ONLY
    min_depth: Positive | None = None
    max_depth: Positive | None = None
    min_width: Positive | None = None
    max_width: Positive | None = None
    max_class: Literal[1, 2, 3, 4] = 4
    flange_at_least_web: pydantic.StrictBool = False
    max_h_over_b: Positive | None = None
    max_web_slenderness: Positive | None = None
    weld_clearance: NonNegative = 0.0

    def __post_init__(self) -> None:
        shape = self.for_kernel()
        if shape.min_depth > shape.max_depth or shape.min_width > shape.max_width:
            raise InputError("a least depth or width is more than the greatest")

    def for_kernel(self) -> SizeLimits:
        values = (
            self.min_depth or 0.0,
            self.max_depth or math.inf,
            self.min_width or 0.0,
            self.max_width or math.inf,
            self.max_h_over_b or math.inf,
            self.max_web_slenderness or math.inf,
            float(self.flange_at_least_web),
            self.weld_clearance,
        )
        limits: SizeLimits = read(SizeLimits, iter(values))
        return limits


def as_limits(limits: Limits | None) -> Limits:
    if limits is not None and not isinstance(limits, Limits):
        raise InputError(f"limits must be a slank.Limits, not {limits!r:.60}")
    return limits or Limits()
