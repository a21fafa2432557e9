"""A section as flat plates and an outline, about its centroid."""

import math
from typing import NamedTuple

from scipy.optimize import brentq

import slank

GROSS = ("A", "Iy", "Iz", "It", "Iw", "Wel_y", "Wel_z", "Wpl_y", "Wpl_z", "z_s", "z_j", "z_top", "z_bottom")


class Plate(NamedTuple):
    """A flat width from `start` to `end`, each (y, z). An outstand starts at its root.

    `beyond` is the section's area past each end, and `t_cut` the thickness that a plastic axis cuts.
    """

    start: tuple[float, float]
    end: tuple[float, float]
    t: float
    outstand: bool
    beyond: tuple[float, float]
    t_cut: float

    @property
    def c(self):
        return math.dist(self.start, self.end)

    @property
    def upright(self):
        return self.start[0] == self.end[0]

    def point(self, share):
        return tuple(a + share * (b - a) for a, b in zip(self.start, self.end, strict=True))


class Shape:
    def __init__(self, section):
        for name in GROSS:
            setattr(self, name, getattr(section, name))
        self.h, self.tw, self.r, self.a = section.h, section.tw, 0.0, 0.0
        if isinstance(section, slank.RolledI):
            self.kind, self.r, flanges = "rolled", section.r, (section.b, section.tf) * 2
        elif isinstance(section, slank.WeldedI):
            self.kind, self.a = "welded", section.a
            flanges = (section.b, section.tf, section.b_bot, section.tf_bot)
        else:
            self.kind, self.a = "hat", section.a
            flanges = (section.b_top, section.t_top, section.b_bot, section.t_bot)
        self.b_top, self.t_top, self.b_bot, self.t_bot = flanges
        self.doubly_symmetric = self.kind != "hat" and flanges[:2] == flanges[2:]
        self.webs = 2 if self.kind == "hat" else 1
        self.h_w = self.h - self.t_top - self.t_bot
        self.h_f = self.h - (self.t_top + self.t_bot) / 2
        self.A_top, self.A_bot = self.b_top * self.t_top, self.b_bot * self.t_bot
        self.A_w = self.webs * self.h_w * self.tw
        self.fillet = (self.A - self.A_top - self.A_bot - self.A_w) / 4
        self.leg = self.r or math.sqrt(2) * self.a
        self.plates = self._hat_plates() if self.kind == "hat" else self._i_plates()
        top = [(self.b_top, self.z_top), (self.b_top, self.z_top - self.t_top)]
        bottom = [(self.b_bot, self.z_bottom), (self.b_bot, self.z_bottom + self.t_bot)]
        self.outline = [(side * b / 2, z) for b, z in top + bottom for side in (-1, 1)]

    def _web(self, y):
        low, high = self.z_bottom + self.t_bot + self.leg, self.z_top - self.t_top - self.leg
        junction = 2 * self.fillet + self.webs * self.tw * self.leg
        beyond = (self.A_bot + junction, self.A_top + junction)
        return Plate((y, low), (y, high), self.tw, False, beyond, self.webs * self.tw)

    def _outstands(self, root, b, z, t, t_flanges):
        """The axis is taken to cut one flange only, which overstates the compressed share."""
        beyond = (self.A - (b / 2 - root) * t_flanges, 0.0)
        return [Plate((side * root, z), (side * b / 2, z), t, True, beyond, t) for side in (-1, 1)]

    def _i_plates(self):
        root, both = self.tw / 2 + self.leg, self.t_top + self.t_bot
        return [
            self._web(0.0),
            *self._outstands(root, self.b_top, self.z_top - self.t_top / 2, self.t_top, both),
            *self._outstands(root, self.b_bot, self.z_bottom + self.t_bot / 2, self.t_bot, both),
        ]

    def _hat_plates(self):
        inside, both = self.b_top / 2 - self.tw, self.t_top + self.t_bot
        z_top, z_bot = self.z_top - self.t_top / 2, self.z_bottom + self.t_bot / 2
        plates = [self._web(side * (self.b_top - self.tw) / 2) for side in (-1, 1)]
        for y, z, t in ((inside - self.leg, z_top, self.t_top), (inside, z_bot, self.t_bot)):
            plates.append(Plate((-y, z), (y, z), t, False, (self.A / 2 - y * both,) * 2, both))
        return plates + self._outstands(self.b_top / 2 + self.leg, self.b_bot, z_bot, self.t_bot, self.t_bot)

    def plastic_axis(self):
        """Its height above the underside, with the fillets lumped at the flanges' faces."""

        def excess(z):
            below = self.b_bot * min(z, self.t_bot) + self.b_top * max(z - self.h + self.t_top, 0)
            below += self.webs * self.tw * min(max(z - self.t_bot, 0), self.h_w)
            below += 2 * self.fillet * ((z > self.t_bot) + (z > self.h - self.t_top))
            return below - self.A / 2

        return brentq(excess, 0, self.h, xtol=1e-11, maxiter=500)
