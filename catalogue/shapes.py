"""Sections. Each holds its dimensions in mm; the kernels derive every property."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, overload

import numpy as np
import pydantic

from slank.catalogue.errors import InputError, NonNegative, Number, validated
from slank.kernels import fields
from slank.kernels.drivers import run_in_place
from slank.kernels.jit import Stage
from slank.kernels.lanes import Floats, new_blocks, put, rows, unpack
from slank.kernels.shapes import hat_shape, i_shape

DENSITY = 7850e-6  # kg/m for each mm2
SMALLEST, LARGEST = 0.5, 20_000.0  # mm; anything outside is a slip of units

Size = Annotated[Number, pydantic.Field(ge=SMALLEST, le=LARGEST)]
GEOMETRY = rows(fields.Geometry)


class _Property:
    """A property that the shape kernel computes."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self.row = GEOMETRY[name]

    @overload
    def __get__(self, section: None, owner: type) -> "_Property": ...
    @overload
    def __get__(self, section: "Section", owner: type) -> float: ...
    def __get__(self, section: "Section | None", owner: type) -> Any:
        return self if section is None else float(geometry([section])[0, self.row])


class Section:
    """What all sections have in common."""

    shape: ClassVar[Stage]
    name: str

    A = _Property("Area, mm2.")
    Iy = _Property("Second moment about the horizontal axis, mm4.")
    Iz = _Property("Second moment about the vertical axis, mm4.")
    It = _Property("St Venant's torsion constant, mm4.")
    Iw = _Property("Warping constant, mm6.")
    Wel_y = _Property("Least elastic modulus about y, mm3.")
    Wel_z = _Property("Least elastic modulus about z, mm3.")
    Wpl_y = _Property("Plastic modulus about y, mm3.")
    Wpl_z = _Property("Plastic modulus about z, mm3.")
    Av_y = _Property("Shear area for Vy, mm2.")
    Av_z = _Property("Shear area for Vz with eta = 1, mm2.")
    y_s = _Property("Shear centre from the centroid along y, mm.")
    z_s = _Property("Shear centre above the centroid, mm.")
    z_j = _Property("Mono-symmetry length, positive if the top flange is the larger, mm.")
    z_top = _Property("The top above the centroid, mm.")
    z_bottom = _Property("The underside above the centroid, so negative, mm.")
    t_max = _Property("The thickest plate, mm.")

    @property
    def z_centroid(self) -> float:
        """Height of the centroid above the underside, mm."""
        return -self.z_bottom

    @property
    def z_shear_centre(self) -> float:
        """Height of the shear centre above the underside, mm."""
        return self.z_s - self.z_bottom

    @property
    def mass(self) -> float:
        """kg/m."""
        return self.A * DENSITY

    @property
    def dimensions(self) -> dict[str, float]:
        """The arguments that make this section again."""
        return {key: value for key, value in vars(self).items() if isinstance(value, float)}

    def kernel_input(self) -> dict[str, float]:
        """Values for the fields of `kernels.fields.Dimensions`."""
        raise NotImplementedError

    def __str__(self) -> str:
        return self.name

    def _default(self, **values: Any) -> None:
        for key, value in values.items():
            if not getattr(self, key):
                object.__setattr__(self, key, value)


def geometry(sections: Sequence[Section]) -> Floats:
    """A row of `fields.Geometry` for each section, computed in batches and kept."""
    batches: dict[Stage, list[Section]] = {}
    for section in sections:
        if "_geometry" not in vars(section):
            batches.setdefault(section.shape, []).append(section)
    for shape, batch in batches.items():
        blocks = new_blocks(fields.Geometry, len(batch))
        inputs = [section.kernel_input() for section in batch]
        for name in rows(fields.Dimensions):
            put(blocks, GEOMETRY[name], np.array([values.get(name, 0.0) for values in inputs]))
        run_in_place([shape], sections=blocks)
        for section, row in zip(batch, unpack(blocks, len(batch)).T.copy(), strict=True):
            vars(section)["_geometry"] = row
    return np.array([vars(section)["_geometry"] for section in sections])


def _need(condition: bool, problem: str) -> None:
    if not condition:
        raise InputError(problem)


def _check_i(h: float, tw: float, widths: tuple[float, float], flanges: float, leg: float, what: str) -> None:
    _need(
        h > flanges + 2 * leg,
        f"h = {h:g} leaves no web: the flanges and {what} take {flanges + 2 * leg:g} mm",
    )
    _need(
        min(widths) > tw + 2 * leg,
        f"b = {min(widths):g} leaves no outstand: the web and {what} take {tw + 2 * leg:g} mm",
    )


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
        _check_i(self.h, self.tw, (self.b, self.b), 2 * self.tf, self.r, "root radii")
        self._default(name=f"RI {self.h:g}x{self.tw:g}-{self.b:g}x{self.tf:g} r{self.r:g}")

    def kernel_input(self) -> dict[str, float]:
        flanges = {"b_top": self.b, "t_top": self.tf, "b_bot": self.b, "t_bot": self.tf}
        return {"kind": fields.ROLLED_I, "h": self.h, "tw": self.tw, "r": self.r, **flanges}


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
        _check_i(self.h, self.tw, (self.b, b_bot), self.tf + tf_bot, math.sqrt(2) * self.a, "welds")
        bottom = "" if (b_bot, tf_bot) == (self.b, self.tf) else f"-{b_bot:g}x{tf_bot:g}"
        name = f"WI {self.h:g}x{self.tw:g}-{self.b:g}x{self.tf:g}{bottom}{_weld(self.a)}"
        self._default(b_bot=b_bot, tf_bot=tf_bot, name=name)

    def kernel_input(self) -> dict[str, float]:
        top = {"b_top": self.b, "t_top": self.tf}
        bottom = {"b_bot": self.b_bot or self.b, "t_bot": self.tf_bot or self.tf}
        return {"kind": fields.WELDED_I, "h": self.h, "tw": self.tw, "a": self.a, **top, **bottom}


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
        _need(self.h > plates, f"h = {self.h:g} leaves no web: the flanges and welds take {plates:g} mm")
        webs = 2 * self.tw + legs
        _need(self.b_top > webs, f"b_top = {self.b_top:g} leaves no box: the webs and welds take {webs:g} mm")
        box = self.b_top + legs
        _need(self.b_bot >= box, f"b_bot = {self.b_bot:g} is narrower than the box and its welds, {box:g} mm")
        flanges = f"{self.b_top:g}x{self.t_top:g}-{self.b_bot:g}x{self.t_bot:g}"
        self._default(name=f"Hat {self.h:g}x{self.tw:g}-{flanges}{_weld(self.a)}")

    def kernel_input(self) -> dict[str, float]:
        return {"kind": fields.HAT, **self.dimensions}


def _weld(a: float) -> str:
    return f" a{a:g}" if a else ""
