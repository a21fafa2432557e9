"""Angles, single and back to back."""

import cmath
import dataclasses
import math
from typing import Literal

import numpy as np

from slank.catalogue import rings, torsion_constants
from slank.catalogue.flanged import (
    COLD_FORMED,
    NO_ROOM,
    THROUGH_SHEAR_CENTRE,
    Process,
    check_process,
    radii_mark,
)
from slank.catalogue.outlined import Outlined, Row, Skew, sizes, to_principal
from slank.catalogue.shapes import Size, need, weld_mark
from slank.catalogue.validation import NonNegative, validated
from slank.kernels import fields
from slank.kernels.section.outline import Measures

WHOLLY = 1e9  # so large a compressed share that it stays above 1 under any tension


@validated
class Angle(Skew):
    """An L with the leg `h` upright and the leg `b` at the bottom, towards +y.

    Rolled: root and toe radii `r1` and `r2`. Welded: one fillet of throat `a` inside the corner.
    Cold-formed: `r1` is the inside radius. `axes` says whether forces are given along the legs or u and v.
    """

    h: Size
    b: Size
    t: Size
    r1: NonNegative = 0.0
    r2: NonNegative = 0.0
    a: NonNegative = dataclasses.field(default=0.0, kw_only=True)
    process: Process = dataclasses.field(default="rolled", kw_only=True)
    axes: Literal["legs", "principal"] = dataclasses.field(default="legs", kw_only=True)
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        check_process(self.process, r1=self.r1, r2=self.r2, a=self.a)
        need(min(self.h, self.b) >= 2 * self.t, f"t = {self.t:g} is more than half of a leg")
        need(self.r2 <= 2 * self.t and min(self.h, self.b) > self.t + self.r2, NO_ROOM)
        need(rings.fits(self._corners()), NO_ROOM)
        legs = f"L {self.h:g}x{self.b:g}x{self.t:g}"
        names = {
            "rolled": legs + radii_mark(self.r1, self.r2),
            "welded": f"W{legs}{weld_mark(self.a)}",
            "cold-formed": f"CF{legs} r{self.r1:g}",
        }
        self._default(name=names[self.process] + " principal" * (self.axes == "principal"))

    def principal(self) -> "Angle":
        """This angle, with y and z of the forces meaning its principal axes u and v."""
        if self.axes == "principal":
            return self
        return self._copy(axes="principal", name=f"{self.name} principal")

    def kernel_input(self) -> dict[str, float]:
        kind = fields.ANGLE if self.process == "rolled" else fields.OPEN
        return sizes(kind, self.h, self.b, self.t, 0.0, self.t) | {"r": self.r1, "a": self.a}

    @property
    def _cold(self) -> bool:
        return self.process == "cold-formed"

    def _notes(self) -> tuple[str, ...]:
        axes = "its legs" if self.axes == "legs" else "its principal axes, y for u and z for v"
        return (
            f"The angle's forces are given along {axes}. Buckling lengths and results refer to u as y "
            "and v as z. A connection through one leg adds moments, which belong in the loads.",
            THROUGH_SHEAR_CENTRE,
            *[COLD_FORMED] * self._cold,
        )

    def _corners(self) -> list[rings.Corner]:
        h, b, t, r = self.h, self.b, self.t, self.r2
        # Some thin angles have a toe radius above their thickness. That arc meets the back at a slant.
        short = (r - t) * math.sqrt(t / (2 * r - t)) if r > t else 0.0
        heel, root = (self.r1 + t) * self._cold, self.r1 or -math.sqrt(2) * self.a
        return [(0, 0, heel), (b, 0, 0), (b - short, t, r), (t, t, root), (t, h - short, r), (0, h, 0)]

    def _rings(self) -> list[rings.Ring]:
        return [rings.rounded(self._corners())]

    def _fill_walls(self, row: Row, A: float, count: int) -> None:
        """What does not depend on the axes, for `count` angles of area A each."""
        h, b, t = self.h, self.b, self.t
        row.set(Av_y=count * A * b / (h + b), Av_z=count * A * h / (h + b))
        row.set(angle_ratio=max(max(h, b) / (15 * t), (b + h) / (23 * t)))
        length = A / t if self._cold else h + b - t
        junction, D = (0.0, t) if self._cold else torsion_constants.l_junction(t, t, self.r1)
        It = count * (length * t**3 / 3 + junction - 2 * torsion_constants.free_end(t, self.r2))
        reach = (t + self.r2) / 2
        Iw = count * t**3 * ((h - reach) ** 3 + (b - reach) ** 3) / 36
        row.set_torsion(It, Iw, It / D, count * length * t**2 / 2)

    def _fill_legs(self, row: Row, first: int, heel: complex, y: complex, z: complex) -> None:
        """Each leg is an outstand of its whole width, Table 5.2 sheet 3. y and z are their directions."""
        for i, (way, across, c) in enumerate(((z, y, self.h), (y, z, self.b)), first):
            row.set_plate(f"outstand.{i}", heel + across * self.t / 2, way, c, self.t, 0j)
            row.set(f"outstand.{i}", alpha_1=WHOLLY, alpha_2=WHOLLY)

    def _fill(self, row: Row, found: Measures, points: rings.Ring) -> None:
        row.set_corners(points)
        row.set_axes(found.alpha, self.axes == "principal")
        self._fill_walls(row, found.A, 1)
        y = cmath.exp(-1j * found.alpha)
        self._fill_legs(row, 0, to_principal(found, 0j), y, 1j * y)
        row.set_shear_centre(to_principal(found, complex(self.t, self.t) / 2), found.wagner)
        if self.h == self.b:
            row.set(z_s=0.0, z_j=0.0)
        row.set(no_ltb_rule=self.h != self.b)


@validated
class DoubleAngle(Outlined):
    """Two of `angle` with their legs `h` back to back, `gap` apart, and their legs `b` on top.

    They do not act as one: each takes half of the forces and bends about its own centroid, along its legs.
    Every property is thus twice that of one angle.
    """

    angle: Angle
    gap: NonNegative = 0.0
    name: str = dataclasses.field(default="", kw_only=True)

    def __post_init__(self) -> None:
        plain = self.angle.axes == "legs" and not (self.angle.is_turned or self.angle.overrides)
        need(plain, "takes an angle as it comes. Turn the pair, or give the pair's properties.")
        need(self.gap <= max(self.angle.h, self.angle.b), f"gap = {self.gap:g} is wider than the legs")
        self._default(name=f"2{self.angle.name}" + (f" gap{self.gap:g}" if self.gap else ""))

    @property
    def h(self) -> float:
        return self.angle.h

    @property
    def b(self) -> float:
        """The overall width, mm."""
        return 2 * self.angle.b + self.gap

    @property
    def dimensions(self) -> dict[str, float]:
        """Those of one angle, and the gap."""
        return self.angle.dimensions | {"gap": self.gap}

    def kernel_input(self) -> dict[str, float]:
        t = self.angle.t
        return self.angle.kernel_input() | {"b_top": self.b, "b_bot": self.b, "t_top": t, "t_bot": 0.0}

    def _notes(self) -> tuple[str, ...]:
        return (
            "The two angles share the forces equally, without composite action. They must be tied together "
            "at their ends and at intervals of no more than half the shortest buckling length, and a third "
            "of the member's length; otherwise check one angle under half the forces.",
            *[COLD_FORMED] * self.angle._cold,
        )

    def _measured_rings(self) -> list[rings.Ring]:
        return [(self.angle._rings()[0].conj() + self.gap / 2)[::-1]]

    def _rings(self) -> list[rings.Ring]:
        right = self._measured_rings()[0]
        return [right, -right.conj()[::-1]]

    def _frame(self) -> tuple[complex, float]:
        return 1j * self._measures().z_c, 0.0

    def _fill(self, row: Row, found: Measures, points: rings.Ring) -> None:
        row.set(**{name: 2 * row[name] for name in ("A", "Iy", "Iz", "Wpl_y", "Wpl_z")})
        if self.angle.h == self.angle.b:
            row.set(Iz=row["Iy"], Wpl_z=row["Wpl_y"])
        # Place both angles on one centroid, so that each has the stresses of a single angle.
        row.set_corners(np.append(points, -points.conj()))
        self.angle._fill_walls(row, found.A, 2)
        heel = to_principal(found, complex(self.gap / 2))
        self.angle._fill_legs(row, 0, heel, 1, complex(0, -1))
        self.angle._fill_legs(row, 2, -heel.conjugate(), -1, complex(0, -1))
        # Each angle twists about a point on the axis of symmetry. With y_s = 0 the polar radius would
        # miss that distance, as I_z does, and N_cr,T would come out too high.
        centre = to_principal(found, -0.5j * self.angle.t)
        row.set_shear_centre(centre, 2 * (found.wagner + 2 * found.y_c * found.Iyz))
