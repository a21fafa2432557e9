"""One section under one row of forces: its material, class and characteristic resistances (Table 6.7)."""

import math
from functools import cache

import numpy as np

from naive import classes, effective, national, shear_lag
from naive.sections import Shape

E, G = 210_000.0, 81_000.0

# k_y, k_E and k_p0.2 from 100 to 1200 C.
FIRE = (
    (1, 1, 1, 1, 0.78, 0.47, 0.23, 0.11, 0.06, 0.04, 0.02, 0),
    (1, 0.9, 0.8, 0.7, 0.6, 0.31, 0.13, 0.09, 0.0675, 0.045, 0.0225, 0),
    (1, 0.89, 0.78, 0.65, 0.53, 0.3, 0.13, 0.07, 0.05, 0.03, 0.02, 0),
)

shape_of = cache(Shape)
under_moment = cache(effective.under_moment)


class Case:
    def __init__(self, section, row, member, settings):
        self.shape = shape = shape_of(section)
        self.member, self.settings = member, settings
        self.N, self.Vy, self.Vz = (1e3 * row.get(name, 0.0) for name in ("N", "Vy", "Vz"))
        self.My, self.Mz = (1e6 * row.get(name, 0.0) for name in ("My", "Mz"))
        self.T, self.F, self.theta = 1e6 * row.get("T", 0.0), 1e3 * row.get("F", 0.0), row.get("theta")
        self.fy = national.yield_strength(settings.steel, max(shape.tw, shape.t_top, shape.t_bot))
        self.epsilon = math.sqrt(235 / self.fy)
        self.eta = national.eta(settings, self.fy)
        self.gamma_M0, self.gamma_M1 = national.partial_factors(settings)
        self.class_epsilon, self.softer = self.epsilon, 1.0
        if self.theta is not None:
            k_y, self.k_E, k_p02 = (np.interp(self.theta, range(100, 1300, 100), row) for row in FIRE)
            self.gamma_M0, self.class_epsilon = 1 / k_y, 0.85 * self.epsilon
            self.eta = 1.0 if settings.annex == "FI" and self.theta > 400 else self.eta
        self.elastic_plane = (-self.N / shape.A, -self.Mz / shape.Iz, self.My / shape.Iy)
        self.section_class = classes.section_class(self)
        if self.theta is not None and self.Vz and not (self.N or self.My or self.Mz):
            beside = [Case(section, row | {"My": My}, member, settings) for My in (1e-9, -1e-9)]
            self.section_class = max(case.section_class for case in beside)
        self.k_column = 1 / self.gamma_M0
        if self.theta is not None:
            k = k_p02 if self.section_class == 4 else k_y
            self.gamma_M0 = self.gamma_M1 = 1 / k
            self.softer = max(k / self.k_E, 1.0)
            self.k_column = k_p02 if classes.slender_in_compression(shape, self.class_epsilon) else k_y
        self.plastic = self.section_class <= 2
        self.slender = classes.slender_in_compression(shape, self.epsilon)
        self.A_eff, e_z = shape.A, 0.0
        if self.slender:
            self.A_eff, _, e_z = effective.under_compression(shape, self.epsilon)
        reduced = self.section_class == 4 and self.N < 0
        self.N_Rk = (self.A_eff if reduced else shape.A) * self.fy
        # Every shape here is symmetric about z, so the centroid moves along z only.
        self.dM_y = self.N * e_z if reduced and not shape.doubly_symmetric else 0.0
        # A row with a shear may lie over a support, between two spans of the member's length.
        self.lag = 1.0
        if shape.kind != "rolled" and self.Vz:
            self.lag = shear_lag.share_left(shape, self.section_class, 0.25 * 2e3 * member.length, True)

    def M_Rk(self, axis, moment):
        return self.whole_M_Rk(axis, moment) * (self.lag if axis == "y" else 1.0)

    def whole_M_Rk(self, axis, moment):
        """Without shear lag."""
        if self.section_class == 4:
            return under_moment(self.shape, self.epsilon, axis, 1 if moment >= 0 else -1)[0] * self.fy
        return getattr(self.shape, f"{'Wpl' if self.plastic else 'Wel'}_{axis}") * self.fy

    def flange_loss(self, axis, sign):
        return under_moment(self.shape, self.epsilon, axis, sign)[1] if self.slender else 0.0

    def shares(self):
        """N, My and Mz, each over its own design resistance."""
        resistances = (self.N_Rk, self.M_Rk("y", self.My), self.M_Rk("z", self.Mz))
        forces = (self.N, self.My, self.Mz)
        return [abs(F) / (R / self.gamma_M0) for F, R in zip(forces, resistances, strict=True)]
