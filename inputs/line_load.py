"""Load rows for a beam under a line load."""

import dataclasses
from typing import Any

from slank.catalogue.validation import Number, validated
from slank.inputs.member import Member

GRAVITY = 9.81e-3  # kN/m for each kg/m
# Moments at the start, middle and end under a unit line load, over L^2.
UNIT_LINE_LOAD = {
    "simple": (0.0, 1 / 8, 0.0),
    "fixed": (-1 / 12, 1 / 24, -1 / 12),
    "cantilever": (-1 / 2, -1 / 8, 0.0),
}


@validated
class LineLoad:
    """Loads that follow the member's length and support: pass one wherever loads are taken.

    `line_load` is the design load and `line_load_sls` the one for deflection, in kN/m downward.
    """

    line_load: Number
    line_load_sls: Number | None = None
    _: dataclasses.KW_ONLY
    N: Number = 0.0

    def rows(self, member: Member) -> dict[str, list[Any]]:
        cases = {"ULS": self.line_load} | ({} if self.line_load_sls is None else {"SLS": self.line_load_sls})
        moments = {
            f"My_{place}": [unit * load * member.length**2 for load in cases.values()]
            for place, unit in zip(("1", "mid", "2"), UNIT_LINE_LOAD[member.support], strict=True)
        }
        same: dict[str, list[Any]] = {"N": [self.N] * len(cases), "My_shape": ["udl"] * len(cases)}
        return {"case": list(cases), "limit_state": list(cases), **same, **moments}


def beam_loads(
    span: float,
    line_load: float,
    line_load_sls: float | None = None,
    *,
    N: float = 0.0,
    support: Any = "simple",
) -> dict[str, list[Any]]:
    """The load rows of a "simple", "fixed" or "cantilever" beam, from its span in m and loads in kN/m.

    Give the member the same `support`.
    """
    return LineLoad(line_load, line_load_sls, N=N).rows(Member(span, support=support))
