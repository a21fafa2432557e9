"""The I and hat sections, whose properties come from a kernel, so that a search can vary them."""

import dataclasses
import math
from typing import ClassVar

from slank.catalogue import rings
from slank.catalogue.shapes import Section, Size, check_i, need, weld_mark
from slank.catalogue.validation import NonNegative, validated
from slank.kernels import fields
from slank.kernels.engine.jit import Stage
from slank.kernels.section.properties import hat_shape, i_shape


@validated
class RolledI(Section):
    """A rolled I with parallel flanges and root radius `r`."""

    shape: ClassVar[Stage] = i_shape

    h: Size
    b: Size
    tw: Size
    tf: Size
    r: NonNegative
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        check_i(self.h, self.tw, (self.b, self.b), 2 * self.tf, self.r, "root radii")
        self._default(name=f"RI {self.h:g}x{self.tw:g}-{self.b:g}x{self.tf:g} r{self.r:g}")

    def kernel_input(self) -> dict[str, float]:
        flanges = {"b_top": self.b, "t_top": self.tf, "b_bot": self.b, "t_bot": self.tf}
        return {"kind": fields.ROLLED_I, "h": self.h, "tw": self.tw, "r": self.r, **flanges}

    def _rings(self) -> list[rings.Ring]:
        return [_i_ring(self.kernel_input(), self.r)]


@validated
class WeldedI(Section):
    """A welded I. `b` and `tf` are the top flange, and the bottom one unless it is given.

    `a` is the throat of the four fillet welds, which count in the area and shorten the flat widths.
    """

    shape: ClassVar[Stage] = i_shape

    h: Size
    tw: Size
    b: Size
    tf: Size
    b_bot: Size | None = None
    tf_bot: Size | None = None
    a: NonNegative = 0.0
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        b_bot, tf_bot = self.b_bot or self.b, self.tf_bot or self.tf
        check_i(self.h, self.tw, (self.b, b_bot), self.tf + tf_bot, math.sqrt(2) * self.a, "welds")
        bottom = "" if (b_bot, tf_bot) == (self.b, self.tf) else f"-{b_bot:g}x{tf_bot:g}"
        name = f"WI {self.h:g}x{self.tw:g}-{self.b:g}x{self.tf:g}{bottom}{weld_mark(self.a)}"
        self._default(b_bot=b_bot, tf_bot=tf_bot, name=name)

    def kernel_input(self) -> dict[str, float]:
        top = {"b_top": self.b, "t_top": self.tf}
        bottom = {"b_bot": self.b_bot or self.b, "t_bot": self.tf_bot or self.tf}
        return {"kind": fields.WELDED_I, "h": self.h, "tw": self.tw, "a": self.a, **top, **bottom}

    def _rings(self) -> list[rings.Ring]:
        return [_i_ring(self.kernel_input(), -math.sqrt(2) * self.a)]


@validated
class Hat(Section):
    """A closed box with bottom outstands. `h` is the overall depth, `b_top` the box's outside width.

    Four fillet welds of throat `a` count: inside the box at the top, and outside it at the bottom.
    """

    shape: ClassVar[Stage] = hat_shape

    h: Size
    tw: Size
    b_top: Size
    t_top: Size
    b_bot: Size
    t_bot: Size
    a: NonNegative = 0.0
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        legs = 2 * math.sqrt(2) * self.a
        plates = self.t_top + self.t_bot + legs
        need(self.h > plates, f"h = {self.h:g} leaves no web: the flanges and welds take {plates:g} mm")
        webs = 2 * self.tw + legs
        need(self.b_top > webs, f"b_top = {self.b_top:g} leaves no box: the webs and welds take {webs:g} mm")
        box = self.b_top + legs
        need(self.b_bot >= box, f"b_bot = {self.b_bot:g} is narrower than the box and its welds, {box:g} mm")
        flanges = f"{self.b_top:g}x{self.t_top:g}-{self.b_bot:g}x{self.t_bot:g}"
        self._default(name=f"Hat {self.h:g}x{self.tw:g}-{flanges}{weld_mark(self.a)}")

    def kernel_input(self) -> dict[str, float]:
        return {"kind": fields.HAT, **self.dimensions}

    def _rings(self) -> list[rings.Ring]:
        weld, box, ledge, t = -math.sqrt(2) * self.a, self.b_top / 2, self.b_bot / 2, self.t_bot
        outer = [(ledge, 0.0, 0.0), (ledge, t, 0.0), (box, t, weld), (box, self.h, 0.0)]
        cell = [(box - self.tw, t, 0.0), (box - self.tw, self.h - self.t_top, weld)]
        return [rings.rounded(rings.mirrored(outer)), rings.rounded(rings.mirrored(cell))[::-1]]


def _i_ring(size: dict[str, float], root: float) -> rings.Ring:
    top, web, bottom = size["b_top"] / 2, size["tw"] / 2, size["b_bot"] / 2
    low, high = size["t_bot"], size["h"] - size["t_top"]
    lower = [(bottom, 0.0, 0.0), (bottom, low, 0.0), (web, low, root)]
    return rings.rounded(rings.mirrored([*lower, (web, high, root), (top, high, 0.0), (top, size["h"], 0.0)]))
