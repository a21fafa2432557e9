"""Rectangular hollow sections and welded boxes."""

import dataclasses
import math
from typing import Literal

from slank.catalogue import rings
from slank.catalogue.outlined import Outlined, Row, sizes
from slank.catalogue.shapes import Size, need, weld_mark
from slank.catalogue.validation import NonNegative, validated
from slank.kernels import fields
from slank.kernels.section.outline import Measures

Finish = Literal["hot-finished", "cold-formed"]
MARK = {"hot-finished": "HF", "cold-formed": "CF"}
STANDARD = {"hot-finished": "EN 10210", "cold-formed": "EN 10219"}
KIND = {"hot-finished": fields.HOT_HOLLOW, "cold-formed": fields.COLD_HOLLOW}


def _fill_box(row: Row, c_web: float, c_flange: float, Av_z: float, r: float) -> None:
    """What every doubly symmetric box has, with flat widths c and outside corner radius r."""
    h, b, tw, tf, A = row["h"], row["b_top"], row["tw"], row["t_top"], row["A"]
    if h == b and tw == tf:  # rounding must not make one axis the strong one
        row.set(Iz=row["Iy"], Wpl_z=row["Wpl_y"])
    Av_y = A - Av_z
    row.set(symmetric=1, plastic_rule=fields.BOX_RULE, Av_z=Av_z, Av_y=Av_y)
    row.set_corners(rings.rectangle(h - 2 * r, b - 2 * r), r)
    for i, side in enumerate((1, -1)):
        row.set_wall(i, complex(side * (b - tw) / 2), 1j, c_web, tw, 2)
        row.set_wall(2 + i, 0.5j * side * (h - tf), 1, c_flange, tf, 2)
    row.set_panel(0, 2, h, tw, b, tf)
    row.set_panel(1, 2, b, tf, h, tw)
    row.set("flanges", A=Av_y, Wpl_y=row["Wpl_y"] - Av_z**2 / (8 * tw))
    row.set("flanges", Wpl_z=min(Av_y, 2 * tf * (b - 2 * r)) ** 2 / (8 * tf))
    row.set("webs", A=Av_z, Wpl_z=row["Wpl_z"] - Av_y**2 / (8 * tf))
    row.set("webs", Wpl_y=min(Av_z, 2 * tw * (h - 2 * r)) ** 2 / (8 * tw))


def _warping(h: float, b: float, tw: float, tf: float) -> float:
    """I_w of a thin-walled box with centre lines h and b apart."""
    return (b * h * (h * tf - b * tw) / (h * tf + b * tw)) ** 2 * (b * tf + h * tw) / 24


@validated
class RHS(Outlined):
    """A rectangular or square hollow section. `r` is the outside corner radius, if not the standard's."""

    h: Size
    b: Size
    t: Size
    process: Finish
    r: NonNegative | None = None
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        outer, inner = self._radii
        room = min(self.h, self.b)
        need(room > 3 * self.t, f"t = {self.t:g} leaves no flat wall")
        need(room >= 2 * max(outer, inner + self.t), f"corner radii of {outer:g} do not fit")
        size = f"{'SHS' if self.h == self.b else 'RHS'} {self.h:g}x{self.b:g}x{self.t:g}"
        self._default(name=f"{size}{'' if self.r is None else f' r{self.r:g}'} {MARK[self.process]}")

    @property
    def product_standard(self) -> str:
        return STANDARD[self.process]

    @property
    def _radii(self) -> tuple[float, float]:
        """Outside and inside, as EN 10210-2 and EN 10219-2 take them for calculation."""
        t = self.t
        if self.r is not None:
            return self.r, max(self.r - t, 0.0)
        if self.process == "hot-finished":
            return 1.5 * t, t
        outer = t * (2.0 if t <= 6 else 2.5 if t <= 10 else 3.0)
        return outer, outer - t

    def kernel_input(self) -> dict[str, float]:
        return sizes(KIND[self.process], self.h, self.b, self.t, self.t, self.t) | {"r": self._radii[1]}

    def _rings(self) -> list[rings.Ring]:
        (outer, inner), walls = self._radii, 2 * self.t
        hole = rings.rectangle(self.h - walls, self.b - walls, inner)
        return [rings.rectangle(self.h, self.b, outer), hole[::-1]]

    def _fill(self, row: Row, found: Measures, points: rings.Ring) -> None:
        h, b, t, (outer, inner) = self.h, self.b, self.t, self._radii
        corners = min(3 * t, 2 * max(outer, t))
        _fill_box(row, h - corners, b - corners, found.A * (h / (b + h)), outer)  # 6.2.6(3)f
        # I_T and C_t of the product standards.
        r = (outer + inner) / 2
        perimeter = 2 * (h + b - 2 * t) - 2 * r * (4 - math.pi)
        A_cell = (h - t) * (b - t) - r * r * (4 - math.pi)
        K = 2 * A_cell * t / perimeter
        It = t**3 * perimeter / 3 + 2 * K * A_cell
        row.set_torsion(It, _warping(h - t, b - t, t, t), It / (t + K / t), 2 * A_cell * t)
        row.set(A_cell=A_cell)


@validated
class WeldedBox(Outlined):
    """Two webs between two flanges, flush at the corners.

    The weld throat `a` chooses the buckling curve (Table 6.2). It adds no area and shortens no wall.
    """

    h: Size
    tw: Size
    b: Size
    tf: Size
    a: NonNegative = 0.0
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        need(self.h > 2 * self.tf, f"h = {self.h:g} leaves no web: the flanges take {2 * self.tf:g} mm")
        need(self.b > 2 * self.tw, f"b = {self.b:g} leaves no box: the webs take {2 * self.tw:g} mm")
        self._default(name=f"WB {self.h:g}x{self.tw:g}-{self.b:g}x{self.tf:g}{weld_mark(self.a)}")

    def kernel_input(self) -> dict[str, float]:
        return sizes(fields.WELDED_BOX, self.h, self.b, self.tw, self.tf, self.tf) | {"a": self.a}

    def _notes(self) -> tuple[str, ...]:
        return () if self.a else ("No weld size is given: the throat is taken to be at most tf/2.",)

    def _rings(self) -> list[rings.Ring]:
        hole = rings.rectangle(self.h - 2 * self.tf, self.b - 2 * self.tw)
        return [rings.rectangle(self.h, self.b), hole[::-1]]

    def _fill(self, row: Row, found: Measures, points: rings.Ring) -> None:
        tw, tf = self.tw, self.tf
        h, b, A_w = self.h - tf, self.b - tw, 2 * (self.h - 2 * tf) * tw
        _fill_box(row, h - tf, b - tw, A_w, 0.0)  # 6.2.6(3)d and e
        It = 2 * (h * b) ** 2 / (h / tw + b / tf) + 2 * (h * tw**3 + b * tf**3) / 3
        Wt = 2 * h * b * min(tw, tf)
        row.set_torsion(It, _warping(h, b, tw, tf), Wt, Wt)
        row.set(A_w=A_w, A_cell=h * b)
