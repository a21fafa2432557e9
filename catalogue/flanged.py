"""Open sections of a web and flanges: tapered I, channel and tee."""

import dataclasses
import math
from typing import Annotated, Literal

import numpy as np
import pydantic

from slank.catalogue import rings, torsion_constants
from slank.catalogue.outlined import Outlined, Row, sizes
from slank.catalogue.shapes import Size, check_i, need, weld_mark
from slank.catalogue.validation import NonNegative, Number, validated
from slank.kernels import fields
from slank.kernels.section.outline import Measures

Slope = Annotated[Number, pydantic.Field(ge=0, le=20)]  # per cent
Process = Literal["rolled", "welded", "cold-formed"]
COLD_FORMED = (
    "Cold-formed open sections are checked by EN 1993-1-1 and EN 1993-1-5 only. "
    "Thin ones also need EN 1993-1-3, for web crippling among other things."
)
THROUGH_SHEAR_CENTRE = "Transverse loads are taken to pass through the shear centre. If they do not, give T."
NO_ROOM = "the radii or welds do not fit the walls"


def check_process(process: str, **given: float) -> None:
    """Refuse the dimensions that a process does not have, rather than ignore them."""
    allowed = {"rolled": ("r1", "r2", "slope"), "welded": ("a",), "cold-formed": ("r1",)}[process]
    for name, value in given.items():
        need(not value or name in allowed, f"a {process} section has no {name}. Is process= missing?")


def radii_mark(r1: float, r2: float, slope: float = 0.0) -> str:
    return f" r{r1:g}" + (f"/{r2:g}" if r2 else "") + (f" s{slope:g}" if slope else "")


def _tangent(r: float, slope: float) -> float:
    """How far a root radius runs along the web, under a flange of this slope."""
    return r * math.tan(0.25 * math.pi - 0.5 * math.atan(slope / 100))


def _outstand(row: Row, i: int, root: complex, way: float, c: float, t: float, flanges: int) -> None:
    plate = f"outstand.{i}"
    row.set_plate(plate, root, way, c, t, math.copysign(1.0, root.imag) * 1j)
    # Assume that the neutral axis cuts only this flange, which overstates the compressed share.
    row.set_plastic_axis(plate, row["A"] - flanges * c * t, 0.0, t)


@validated
class TaperedI(Outlined):
    """A rolled I whose flanges slope by `slope` per cent, as IPN. `tf` is measured b/4 from the toe."""

    h: Size
    b: Size
    tw: Size
    tf: Size
    r1: NonNegative
    r2: NonNegative = 0.0
    slope: Slope = 14.0
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        check_i(self.h, self.tw, (self.b, self.b), 2 * self._t(self.tw / 2), self.r1, "root radii")
        need(min(self.h, self.b) >= 3 * max(self.tw, self.tf), "the walls are too thick for an I")
        need(self._t(self.b / 2) > 0, f"slope = {self.slope:g} leaves no flange at the toe")
        need(rings.fits(self._corners()), NO_ROOM)
        plates = f"{self.h:g}x{self.tw:g}-{self.b:g}x{self.tf:g}"
        self._default(name=f"TI {plates}{radii_mark(self.r1, self.r2)} s{self.slope:g}")

    def kernel_input(self) -> dict[str, float]:
        return sizes(fields.ROLLED_I, self.h, self.b, self.tw, self.tf, self.tf) | {"r": self.r1}

    def _t(self, y: float) -> float:
        return self.tf + (self.b / 4 - y) * self.slope / 100

    def _corners(self) -> list[rings.Corner]:
        top, toe, web = self.h / 2, self.b / 2, self.tw / 2
        upper = [(web, top - self._t(web), self.r1), (toe, top - self._t(toe), self.r2), (toe, top, 0.0)]
        return rings.mirrored([(y, -z, r) for y, z, r in upper[::-1]] + upper)

    def _rings(self) -> list[rings.Ring]:
        return [rings.rounded(self._corners())]

    def _fill(self, row: Row, found: Measures, points: rings.Ring) -> None:
        h, b, tw, tf, r = self.h, self.b, self.tw, self.tf, self.r1
        t_root, t_toe, A_w = self._t(tw / 2), self._t(b / 2), (h - 2 * tf) * tw
        row.set_corners(rings.rectangle(h, b))
        Av_z = max(found.A - 2 * b * tf + (tw + 2 * r) * tf, A_w)  # 6.2.6(3)a
        row.set(symmetric=1, plastic_rule=fields.I_RULE, Av_z=Av_z, A_w=A_w)
        row.set(Av_y=min(2 * b * tf, found.A - A_w))
        W_y, W_z = A_w * (h - 2 * tf) / 4, A_w * tw / 4
        row.set("flanges", A=found.A - Av_z, Wpl_y=found.Wpl_y - W_y, Wpl_z=found.Wpl_z - W_z)  # (6.30)
        row.set("webs", A=A_w, Wpl_y=W_y, Wpl_z=W_z)
        row.set_panel(0, 1, h, tw, b, tf)
        row.set_wall(0, 0j, 1j, h - 2 * (t_root + _tangent(r, self.slope)), tw, 1)
        root = tw / 2 + r
        t = self._t((root + b / 2) / 2)
        for i, (way, up) in enumerate(((1, 1), (-1, 1), (1, -1), (-1, -1))):
            _outstand(row, i, complex(way * root, up * (h - t) / 2), way, b / 2 - root, t, 2)

        # Take the flange's thickness at half the root radius from the web.
        junction, D = torsion_constants.t_junction(self._t(tw / 2 + 0.5 * r), tw, r)
        outstand = torsion_constants.strip((b - tw) / 2, t_root, t_toe) - torsion_constants.free_end(
            t_toe, self.r2
        )
        It = 4 * outstand + 2 * junction + (2 * tw * t_root**3 + (h - 2 * t_root) * tw**3) / 3
        It *= torsion_constants.taper(self.slope)
        # The flanges' sloping centre lines, extended to the web, set the lever arm.
        Iw = (found.Iz - A_w * tw**2 / 12) * (h - self._t(0.0)) ** 2 / 4
        row.set_torsion(It, Iw, It / max(D, t_root), b * tf**2 + A_w * tw / 2)


@validated
class Channel(Outlined):
    """A U with its toes towards +y.

    Rolled: root and toe radii `r1` and `r2`, and a `slope` in per cent. `tf` is then measured from the toe at
    b/2 up to h = 300, and at (b - tw)/2 above (EN 10365). Welded: one fillet of throat `a` inside each
    corner. Cold-formed: tw = tf, and `r1` is the inside radius.
    """

    h: Size
    b: Size
    tw: Size
    tf: Size
    r1: NonNegative = 0.0
    r2: NonNegative = 0.0
    slope: Slope = 0.0
    a: NonNegative = dataclasses.field(default=0.0, kw_only=True)
    process: Process = dataclasses.field(default="rolled", kw_only=True)
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        check_process(self.process, r1=self.r1, r2=self.r2, slope=self.slope, a=self.a)
        need(self.tw == self.tf or not self._cold, "a cold-formed section has one thickness: tw = tf")
        leg = abs(self._root)
        need(self.h > 2 * (self._t(self.tw) + leg), f"h = {self.h:g} leaves no web")
        need(self.b > self.tw + leg, f"b = {self.b:g} leaves no outstand")
        need(self._t(self.b) > 0, f"slope = {self.slope:g} leaves no flange at the toe")
        need(min(self.h, self.b) >= 2 * max(self.tw, self.tf), "the walls are too thick for a channel")
        need(rings.fits(self._corners()), NO_ROOM)
        plates = f"{self.h:g}x{self.tw:g}-{self.b:g}x{self.tf:g}"
        names = {
            "rolled": f"U {plates}{radii_mark(self.r1, self.r2, self.slope)}",
            "welded": f"WU {plates}{weld_mark(self.a)}",
            "cold-formed": f"CFU {self.h:g}x{self.b:g}x{self.tw:g} r{self.r1:g}",
        }
        self._default(name=names[self.process])

    def kernel_input(self) -> dict[str, float]:
        return sizes(fields.OPEN, self.h, self.b, self.tw, self.tf, self.tf) | {"r": self.r1, "a": self.a}

    @property
    def _cold(self) -> bool:
        return self.process == "cold-formed"

    @property
    def _root(self) -> float:
        return self.r1 or -math.sqrt(2) * self.a

    def _notes(self) -> tuple[str, ...]:
        return (THROUGH_SHEAR_CENTRE, *[COLD_FORMED] * self._cold)

    def _t(self, y: float) -> float:
        """The flange's thickness at y from the back."""
        nominal = self.b / 2 if self.h <= 300 else (self.b + self.tw) / 2
        return self.tf + (nominal - y) * self.slope / 100

    def _corners(self) -> list[rings.Corner]:
        top, b, tw = self.h / 2, self.b, self.tw
        heel = (0.0, top, self.r1 + tw if self._cold else 0.0)
        upper = [(tw, top - self._t(tw), self._root), (b, top - self._t(b), self.r2), (b, top, 0.0), heel]
        return upper + [(y, -z, r) for y, z, r in upper[::-1]]

    def _rings(self) -> list[rings.Ring]:
        return [rings.rounded(self._corners())]

    def _fill(self, row: Row, found: Measures, points: rings.Ring) -> None:
        h, b, tw, tf, leg = self.h, self.b, self.tw, self.tf, abs(self._root)
        t_root, t_toe, A_w = self._t(tw), self._t(b), (h - 2 * tf) * tw
        row.set_corners(points)
        rolled = self.process == "rolled"
        Av_z = max(found.A - 2 * b * tf + (tw + self.r1) * tf, A_w) if rolled else A_w  # 6.2.6(3)b
        row.set(Av_z=Av_z, Av_y=min(2 * b * tf, found.A - A_w))
        # Bent about a strong z axis it is mono-symmetric, for which the kernels have no z_j.
        row.set(no_ltb_rule_z=True)
        flat, A_f = max(b - tw - leg - self.r2, 0.0), found.A - Av_z
        W_y = min(A_f * (h - t_root) / 2, found.Wpl_y - A_w * (h - 2 * tf) / 4)
        row.set("flanges", A=A_f, Wpl_y=W_y, Wpl_z=t_toe * flat**2 / 2)
        row.set("webs", A=A_w, Wpl_y=tw * (h - 2 * t_root - 2 * leg * self._cold) ** 2 / 4)
        row.set_panel(0, 1, h, tw, b, tf)
        root, end = tw + leg, t_root + _tangent(leg, self.slope)
        if self._cold:  # the notional flat widths of EN 1993-1-3 5.1 run to the middle of the bends
            root = end = tw / 2 + (1 - math.sqrt(0.5)) * (self.r1 + tw / 2)
        row.set_wall(0, complex(tw / 2 - found.y_c), 1j, h - 2 * end, tw, 1)
        row.set("internal.0", side_y=-1)
        t = self._t((root + b) / 2)
        for i, up in enumerate((1, -1)):
            _outstand(row, i, complex(root - found.y_c, up * (h - t) / 2), 1, b - root, t, 2)

        if self._cold:
            length = found.A / tw
            It, D, Wt_pl = length * tw**3 / 3 - 2 * torsion_constants.free_end(tw), tw, length * tw**2 / 2
        else:
            junction, D = torsion_constants.l_junction(t_root, tw, self.r1)
            flange = torsion_constants.strip(b - tw, t_root, t_toe) - torsion_constants.free_end(
                t_toe, self.r2
            )
            It = 2 * (flange + junction) + (2 * tw * t_root**3 + (h - 2 * t_root) * tw**3) / 3
            It *= torsion_constants.taper(self.slope)
            Wt_pl = b * tf**2 + A_w * tw / 2
        y_s, Iw = self._warping()
        row.set_torsion(It, Iw, It / D, Wt_pl)
        row.set(y_s=y_s - found.y_c)

    def _warping(self) -> tuple[float, float]:
        web = self.tw / 2
        bend = (self.r1 + web) * self._cold
        y = np.linspace(web + bend, self.b - torsion_constants.toe_loss(self._t(self.b), self.r2), 17)
        t = np.array([self._t(at) for at in y])
        flange = y + 0.5j * (self.h - t)
        arc = flange[0] + bend * (np.exp(1j * np.linspace(np.pi, np.pi / 2, 9)) - 1j)
        thickness = np.append(np.full(len(arc), self.tw), (t[:-1] + t[1:]) / 2)
        return torsion_constants.channel_warping(np.concatenate([[web], arc, flange[1:]]), thickness)


@validated
class Tee(Outlined):
    """A T with its flange on top. Rolled: root and toe radii `r1` and `r2`. Welded: two fillets `a`."""

    h: Size
    b: Size
    tw: Size
    tf: Size
    r1: NonNegative = 0.0
    r2: NonNegative = 0.0
    a: NonNegative = dataclasses.field(default=0.0, kw_only=True)
    process: Literal["rolled", "welded"] = dataclasses.field(default="rolled", kw_only=True)
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        check_process(self.process, r1=self.r1, r2=self.r2, a=self.a)
        need(self.h > self.tf + abs(self._root), f"h = {self.h:g} leaves no stem")
        need(self.b > self.tw + 2 * abs(self._root), f"b = {self.b:g} leaves no outstand")
        need(self.b >= 2 * self.tf and self.h - self.tf >= self.tw, "the walls are too thick for a tee")
        need(rings.fits(self._corners()), NO_ROOM)
        plates = f"T {self.h:g}x{self.tw:g}-{self.b:g}x{self.tf:g}"
        rolled = self.process == "rolled"
        self._default(
            name=plates + radii_mark(self.r1, self.r2) if rolled else f"W{plates}{weld_mark(self.a)}"
        )

    def kernel_input(self) -> dict[str, float]:
        return sizes(fields.OPEN, self.h, self.b, self.tw, self.tf, 0.0) | {"r": self.r1, "a": self.a}

    @property
    def _root(self) -> float:
        return self.r1 or -math.sqrt(2) * self.a

    def _corners(self) -> list[rings.Corner]:
        stem, toe, under = self.tw / 2, self.b / 2, self.h - self.tf
        flange = [(stem, under, self._root), (toe, under, self.r2), (toe, self.h, 0.0)]
        return rings.mirrored([(stem, 0.0, min(self.r2, stem)), *flange])

    def _rings(self) -> list[rings.Ring]:
        return [rings.rounded(self._corners())]

    def _fill(self, row: Row, found: Measures, points: rings.Ring) -> None:
        h, b, tw, tf, leg = self.h, self.b, self.tw, self.tf, abs(self._root)
        stem, z_f, root = h - tf, h - tf / 2 - found.z_c, tw / 2 + leg
        row.set_corners(points)
        rolled = self.process == "rolled"
        Av_z = found.A - b * tf + (tw + 2 * self.r1) * tf / 2 if rolled else tw * (h - tf / 2)  # 6.2.6(3)c
        flat = stem - min(self.r2, tw / 2)
        Av_z = max(Av_z, flat * tw)  # at least the flat part of the stem, however large the toe radii
        row.set(Av_z=Av_z, Av_y=min(b * tf, found.A - stem * tw))
        row.set("flanges", A=found.A - Av_z, Wpl_z=max(found.Wpl_z - Av_z * root, 0.0))
        row.set("webs", A=flat * tw, Wpl_y=tw * flat**2 / 4, Wpl_z=flat * tw**2 / 4)
        for i, way in enumerate((1, -1)):
            _outstand(row, i, complex(way * root, z_f), way, b / 2 - root, tf, 1)
            row.set(f"outstand.{i}", side_z=1)
        row.set_plate("outstand.2", 1j * (stem - leg - found.z_c), complex(0, -1), stem - leg, tw, 0j)
        row.set_plastic_axis("outstand.2", found.A - (stem - leg) * tw, 0.0, tw)

        junction, D = torsion_constants.t_junction(tf, tw, self.r1)
        ends = 2 * torsion_constants.free_end(tf, self.r2) + torsion_constants.free_end(
            tw, math.sqrt(2) * min(self.r2, tw / 2)
        )
        It = (b * tf**3 + stem * tw**3) / 3 + junction - ends
        Iw = ((b - self.r2) * tf) ** 3 / 144 + ((h - tf / 2 - self.r2 / 2) * tw) ** 3 / 36
        row.set_torsion(It, Iw, It / D, (b * tf**2 + stem * tw**2) / 2)
        # Flange and stem share a sideways shear by their stiffness. Meshes show what root radii add.
        drop = stem * tw**3 / 12 / found.Iz * h / 2 + 0.15 * self.r1 * min(tw / tf, 1.0)
        row.set_shear_centre(1j * (z_f - drop), found.wagner)
