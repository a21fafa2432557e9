"""Sections whose properties come from their outline, and the rows that they fill."""

import cmath
import math
from collections.abc import Sequence
from typing import ClassVar, Self, TypeVar

import numpy as np

from slank.catalogue import overrides, rings
from slank.catalogue.shapes import GEOMETRY, Property, Section, geometry
from slank.kernels import fields
from slank.kernels.engine.lanes import Floats
from slank.kernels.section.outline import Measures, measure

Points = TypeVar("Points", complex, rings.Ring)


class Row:
    """A row of `fields.Geometry` that is being filled. Points and directions are y + i z."""

    def __init__(self, section: Section) -> None:
        self.values = np.zeros(len(GEOMETRY))
        self.set(**section.kernel_input())
        self.set(h_over_b=self["h"] / self["b_top"], t_max=max(self["tw"], self["t_top"], self["t_bot"]))

    def __getitem__(self, name: str) -> float:
        return float(self.values[GEOMETRY[name]])

    def set(self, part: str = "", /, **values: float) -> None:
        for name, value in values.items():
            self.values[GEOMETRY[f"{part}.{name}" if part else name]] = value

    def set_corners(self, points: rings.Ring, radius: float = 0.0) -> None:
        """The extremes, elastic moduli and corners of what lies within `radius` of the points' hull."""
        top, bottom = points.imag.max() + radius, points.imag.min() - radius
        y_max, corners = abs(points.real).max() + radius, points
        if len(points) > 4:
            corners = rings.hull(points, fields.CORNERS)
        self.set(z_top=top, z_bottom=bottom, y_max=y_max, corners=len(corners), corner_radius=radius)
        self.set(Wel_y=self["Iy"] / max(top, -bottom), Wel_z=self["Iz"] / y_max)
        for i, corner in enumerate(corners):
            self.set(f"corner.{i}", y=corner.real, z=corner.imag)

    def set_plate(self, plate: str, start: complex, way: complex, c: float, t: float, side: complex) -> None:
        self.set(plate, y1=start.real, z1=start.imag, dy=way.real, dz=way.imag, c=max(c, 0.0), t=t)
        self.set(plate, side_y=side.real, side_z=side.imag)

    def set_plastic_axis(self, plate: str, beyond_1: float, beyond_2: float, t_cut: float) -> None:
        """From the areas beyond the plate's ends, and the thickness that the neutral axis cuts there."""
        half, cut = 0.5 * self["A"], max(self[f"{plate}.c"] * t_cut, 1e-9)
        self.set(plate, alpha_1=(half - beyond_1) / cut, alpha_2=(half - beyond_2) / cut, alpha_n=half / cut)

    def set_wall(self, i: int, middle: complex, way: complex, c: float, t: float, walls: int) -> None:
        """One of `walls` parallel internal plates, each of which an axis of symmetry halves."""
        plate, upright = f"internal.{i}", way == 1j
        self.set_plate(plate, middle - 0.5 * c * way, way, c, t, middle / abs(middle) if middle else 0j)
        beyond = 0.5 * (self["A"] - walls * c * t)
        self.set_plastic_axis(plate, beyond, beyond, walls * t)
        # At the middle, shear along the wall has half the section behind it, and shear across it no flow.
        along = t * c * c / 8 - self["Wpl_y" if upright else "Wpl_z"] / (2 * walls)
        S = along * way - 0.5 * c * t * middle
        self.set(f"flow.{i}", S_y=S.real, S_z=S.imag)

    def set_panel(self, i: int, count: int, h: float, t_w: float, b: float, t: float) -> None:
        """Webs between two equal flanges b x t, of overall depth h."""
        self.set(f"panel.{i}", count=count, h_w=h - 2 * t, t_w=t_w, h_f=h - t)
        for side in range(2):
            self.set(f"panel.{i}.flange.{side}", A=b * t, b=b, t=t, to_neutral_axis=0.5 * (h - t))

    def set_torsion(self, It: float, Iw: float, Wt_el: float, Wt_pl: float) -> None:
        self.set(It=It, Iw=Iw, Wt_el=Wt_el, Wt_pl=max(Wt_pl, Wt_el))

    def set_shear_centre(self, centre: complex, wagner: float) -> None:
        self.set(y_s=centre.real, z_s=centre.imag, z_j=centre.imag - 0.5 * wagner / self["Iy"])

    def set_axes(self, alpha: float, principal: bool) -> None:
        """Moments go to the principal axes and shears to the walls, from whichever they are given in."""
        if alpha and principal:
            self.set("shear_turn", cos=math.cos(alpha), sin=-math.sin(alpha))
        elif alpha:
            self.set("moment_turn", cos=math.cos(alpha), sin=math.sin(alpha))


def sizes(kind: int, h: float, b: float, tw: float, t_top: float, t_bot: float) -> dict[str, float]:
    return {"kind": kind, "h": h, "b_top": b, "b_bot": b, "tw": tw, "t_top": t_top, "t_bot": t_bot}


def measured(outlines: Sequence[Sequence[rings.Ring]], may_turn: bool) -> list[Measures]:
    ends = [np.column_stack([ring, np.roll(ring, -1)]) for outline in outlines for ring in outline]
    starts = np.cumsum([0, *(sum(map(len, outline)) for outline in outlines)], dtype=np.int64)
    out = np.empty((len(outlines), len(Measures._fields)))
    measure(np.concatenate(ends).view(np.float64), starts, np.full(len(out), may_turn, np.int64), out)
    return [Measures(*row) for row in out.tolist()]


class Outlined(Section):
    """The kernel measures the outline; each family adds its plates, shear areas and torsion constants."""

    _may_turn: ClassVar[bool] = False

    def _measured_rings(self) -> list[rings.Ring]:
        return self._rings()

    def _fill(self, row: Row, found: Measures, points: rings.Ring) -> None:
        """Complete the row. `points` are the outer ring in the kernels' axes."""
        raise NotImplementedError

    def _measures(self) -> Measures:
        if "_measured" not in vars(self):
            geometry([self])
        found: Measures = vars(self)["_measured"]
        return found

    def _frame(self) -> tuple[complex, float]:
        found = self._measures()
        return complex(found.y_c, found.z_c), found.alpha

    @classmethod
    def _compute(cls, batch: Sequence[Self]) -> Floats:
        outlines, table = [section._measured_rings() for section in batch], []
        for section, outline, found in zip(batch, outlines, measured(outlines, cls._may_turn), strict=True):
            vars(section)["_measured"] = found
            row = Row(section)
            row.set(A=found.A, Iy=found.Iu, Iz=found.Iv, Wpl_y=found.Wpl_u, Wpl_z=found.Wpl_v)
            section._fill(row, found, to_principal(found, outline[0]))
            table.append(row.values)
        return np.array(table)


def to_principal(found: Measures, points: Points) -> Points:
    return (points - complex(found.y_c, found.z_c)) * cmath.exp(-1j * found.alpha)


class Skew(Outlined):
    """Its principal axes u and v need not be the y and z that it is drawn in."""

    _may_turn: ClassVar[bool] = True

    Iu = Property("Second moment about the principal axis u, mm4.")
    Iv = Property("Second moment about the principal axis v, mm4.")
    Wel_u = Property("Least elastic modulus about u, mm3.")
    Wel_v = Property("Least elastic modulus about v, mm3.")
    Wpl_u = Property("Plastic modulus about u, with no moment about v, mm3.")
    Wpl_v = Property("Plastic modulus about v, with no moment about u, mm3.")

    @property
    def alpha(self) -> float:
        """Degrees from the upright section's y to u, towards z."""
        return math.degrees(self._measures().alpha)

    def _overridable(self) -> Sequence[str]:
        if not self.alpha:
            return overrides.NAMES
        return ("A", "It", "Iw", "t_max", "Av_y", "Av_z", *overrides.PRINCIPAL)

    def _drawn(self, name: str) -> float:
        found = self._measures()
        if name in overrides.PRINCIPAL or not found.alpha:
            return super()._drawn(overrides.PRINCIPAL.get(name, name))
        if name in ("Iy", "Iz", "Wpl_y", "Wpl_z"):
            return float(getattr(found, name))
        if name in ("y_s", "z_s"):
            centre = complex(super()._drawn("y_s"), super()._drawn("z_s")) * cmath.exp(1j * found.alpha)
            return centre.real if name == "y_s" else centre.imag
        if name in ("Wel_y", "Wel_z", "z_top", "z_bottom"):
            points = self._rings()[0] - self._frame()[0]
            y, z = points.real, points.imag
            moduli = {"Wel_y": found.Iy / abs(z).max(), "Wel_z": found.Iz / abs(y).max()}
            return float((moduli | {"z_top": z.max(), "z_bottom": z.min()})[name])
        return super()._drawn(name)
