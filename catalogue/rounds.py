"""Circular tubes and solid bars, whose properties have closed formulas."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Self

import numpy as np

from slank.catalogue import rings, torsion_constants
from slank.catalogue.boxes import KIND, MARK, STANDARD, Finish
from slank.catalogue.outlined import Row, sizes
from slank.catalogue.shapes import Section, Size, need
from slank.catalogue.validation import validated
from slank.kernels import fields
from slank.kernels.engine.lanes import Floats


class _Exact(Section):
    def _fill(self, row: Row) -> None:
        raise NotImplementedError

    def _frame(self) -> tuple[complex, float]:
        return 0j, 0.0

    @classmethod
    def _compute(cls, batch: Sequence[Self]) -> Floats:
        table = [Row(section) for section in batch]
        for section, row in zip(batch, table, strict=True):
            row.set(symmetric=1)
            section._fill(row)
        return np.array([row.values for row in table])


class _Round(_Exact):
    @property
    def h(self) -> float:
        """The diameter, as the overall depth and width that other sections have."""
        return self.kernel_input()["h"]

    b = h


def _fill_circle(row: Row, d: float, bore: float) -> None:
    second, plastic = math.pi * (d**4 - bore**4) / 64, (d**3 - bore**3) / 6
    row.set(A=math.pi * (d * d - bore * bore) / 4, Iy=second, Iz=second, Wpl_y=plastic, Wpl_z=plastic)
    row.set_corners(np.zeros(1, complex), d / 2)


@validated
class CHS(_Round):
    """A circular hollow section of outside diameter `d`."""

    d: Size
    t: Size
    process: Finish
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        need(self.d > 2 * self.t, f"t = {self.t:g} leaves no bore")
        self._default(name=f"CHS {self.d:g}x{self.t:g} {MARK[self.process]}")

    @property
    def product_standard(self) -> str:
        return STANDARD[self.process]

    def kernel_input(self) -> dict[str, float]:
        return sizes(KIND[self.process], self.d, self.d, self.t, self.t, self.t)

    def _rings(self) -> list[rings.Ring]:
        return [rings.circle(self.d), rings.circle(self.d - 2 * self.t)[::-1]]

    def _fill(self, row: Row) -> None:
        d, t = self.d, self.t
        _fill_circle(row, d, d - 2 * t)
        Av, A_cell = 2 * row["A"] / math.pi, math.pi * (d - t) ** 2 / 4  # 6.2.6(3)g
        row.set(Av_y=Av, Av_z=Av, A_cell=A_cell, tube_ratio=d / t, plastic_rule=fields.TUBE_RULE)
        row.set_torsion(2 * row["Iy"], 0.0, 2 * row["Wel_y"], 2 * A_cell * t)


@validated
class RoundBar(_Round):
    """A solid bar of diameter `d`."""

    d: Size
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        self._default(name=f"RB {self.d:g}")

    def kernel_input(self) -> dict[str, float]:
        return sizes(fields.OPEN, self.d, self.d, self.d, 0.0, 0.0)

    def _rings(self) -> list[rings.Ring]:
        return [rings.circle(self.d)]

    def _fill(self, row: Row) -> None:
        _fill_circle(row, self.d, 0.0)
        row.set(Av_y=row["A"], Av_z=row["A"], given_class=1, plastic_rule=fields.ROUND_RULE)
        row.set_torsion(2 * row["Iy"], 0.0, 2 * row["Wel_y"], math.pi * self.d**3 / 12)


@validated
class RectangularBar(_Exact):
    """A solid bar `h` deep and `b` wide."""

    h: Size
    b: Size
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        self._default(name=f"FB {self.h:g}x{self.b:g}")

    def kernel_input(self) -> dict[str, float]:
        return sizes(fields.OPEN, self.h, self.b, self.b, 0.0, 0.0)

    def _notes(self) -> tuple[str, ...]:
        thin = max(self.h, self.b) > 10 * min(self.h, self.b)
        return ("The flat counts as a class 1 bar. Where an edge is held, it may buckle as a plate.",) * thin

    def _rings(self) -> list[rings.Ring]:
        return [rings.rectangle(self.h, self.b)]

    def _fill(self, row: Row) -> None:
        h, b, A = self.h, self.b, self.h * self.b
        long, t = max(h, b), min(h, b)
        row.set(A=A, Iy=A * h * h / 12, Iz=A * b * b / 12, Wpl_y=A * h / 4, Wpl_z=A * b / 4, t_max=t)
        row.set(Av_y=A, Av_z=A, given_class=1, plastic_rule=fields.RECTANGLE_RULE)
        row.set_corners(self._rings()[0])
        It, Iw = torsion_constants.rectangle(long, t)
        row.set_torsion(It, Iw, A * t / (3 + 1.8 * t / long), t * t * (long - t / 3) / 2)
