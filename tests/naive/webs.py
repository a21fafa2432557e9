"""Slender webs: EN 1993-1-5 sections 5, 7.1 and 8."""

import math

from naive import cross_section
from naive.case import E


class Panel:
    """The webs that a moment about `axis` bends in their plane. A positive moment compresses flange 0."""

    def __init__(self, case, axis):
        shape, self.case = case.shape, case
        if axis == "y":
            self.count, self.h_w, self.t_w, h_f = shape.webs, shape.h_w, shape.tw, shape.h_f
            self.gross, self.t_f = (shape.A_top, shape.A_bot), (shape.t_top, shape.t_bot)
            self.M, self.V, W_pl, z = case.My / case.lag, abs(case.Vz), shape.Wpl_y, shape.plastic_axis()
            levers = (abs(shape.h - shape.t_top / 2 - z), abs(z - shape.t_bot / 2))
            self.a, self.rigid = 1e3 * (case.member.stiffener_spacing or 0), case.member.end_post == "rigid"
        else:  # a hat on its side, with both flanges as thin as the thinner
            self.count, self.h_w, self.t_w = 2, shape.b_top - 2 * shape.tw, min(shape.t_top, shape.t_bot)
            self.gross, self.t_f, h_f = (shape.h * shape.tw,) * 2, (shape.tw,) * 2, shape.b_top - shape.tw
            self.M, self.V, W_pl, levers = case.Mz, abs(case.Vy), shape.Wpl_z, (h_f / 2,) * 2
            self.a, self.rigid = 0.0, False
        if shape.kind == "hat":  # Bredt's flow along both webs
            self.V += abs(case.T) * self.h_w / ((shape.b_top - shape.tw) * shape.h_f)
        self.lost = (case.flange_loss(axis, 1), case.flange_loss(axis, -1))
        side = 0 if self.M >= 0 else 1
        loss = self.lost[side]
        self.A_fc, self.A_ft = self.gross[side] - loss, self.gross[1 - side]
        self.M_f = min(self.A_fc, self.A_ft) * h_f * case.fy
        # The plastic axis moves through the web by half the lost area.
        lever = min(levers[side] + loss / (4 * self.count * self.t_w), h_f)
        self.M_pl = max((W_pl - loss * lever) * case.fy, self.M_f)

    def chi_w(self):
        """Table 5.1, or None for a web that 5.1(2) exempts."""
        epsilon, eta, ratio = self.case.epsilon, self.case.eta, self.h_w / self.t_w
        if self.a:
            aspect = (self.h_w / self.a) ** 2
            k_tau = 5.34 + 4 * aspect if self.a >= self.h_w else 4 + 5.34 * aspect
            limit, lambda_w = 31 * epsilon * k_tau**0.5 / eta, ratio / (37.4 * epsilon * k_tau**0.5)
        else:
            limit, lambda_w = 72 * epsilon / eta, ratio / (86.4 * epsilon)
        if self.case.theta is not None:
            limit, lambda_w = limit * min(0.85, self.case.softer**-0.5), lambda_w * self.case.softer**0.5
        if ratio <= limit:
            return None
        if lambda_w < 0.83 / eta:
            return eta
        return 1.37 / (0.7 + lambda_w) if self.rigid and lambda_w >= 1.08 else 0.83 / lambda_w

    def V_bf(self, M_f_Rd):
        """(5.8)."""
        case, shape = self.case, self.case.shape
        twisted = abs(case.T) * max(shape.tw, shape.t_top, shape.t_bot) / shape.It > 0.01 * case.fy
        if not self.a or abs(self.M) >= M_f_Rd or twisted:
            return 0.0
        area, t_f, loss = min(zip(self.gross, self.t_f, self.lost, strict=True))
        overhangs = 2 if self.count == 1 else 1
        b_f = min((area - loss) / t_f / self.count, overhangs * 15 * case.epsilon * t_f + self.t_w)
        c = self.a * (0.25 + 1.6 * b_f * t_f**2 / (self.t_w * self.h_w**2))
        return self.count * b_f * t_f**2 * case.fy / (c * case.gamma_M1) * (1 - (self.M / M_f_Rd) ** 2)


def shear_buckling(case, panel, n, m, m_other):
    """V / V_b,Rd, and (7.1)."""
    shape, f_yd, chi_w = case.shape, case.fy / case.gamma_M0, panel.chi_w()
    if chi_w is None:
        return 0.0, 0.0
    V_yield = panel.count * panel.h_w * panel.t_w * case.fy / (math.sqrt(3) * case.gamma_M1)
    n_f = abs(case.N) / ((sum(panel.gross) - sum(panel.lost)) * f_yd)
    M_f_Rd = panel.M_f / case.gamma_M0 * max(1 - n_f - m_other, 0.0)  # the other moment counts like N
    shear = panel.V / min(chi_w * V_yield + panel.V_bf(M_f_Rd), case.eta * V_yield)
    eta_3 = panel.V / (chi_w * V_yield)
    if eta_3 <= 0.5:
        return shear, 0.0
    n_pl = abs(case.N) / ((shape.A - sum(panel.lost)) * f_yd)
    a = min(1 - (shape.A_top + shape.A_bot) / shape.A, 0.5) if shape.doubly_symmetric else 0.0
    M_pl_Rd = panel.M_pl / case.gamma_M0 * min((1 - n_pl) / (1 - 0.5 * a), 1.0)
    combined = 0.0
    if abs(panel.M) >= M_f_Rd:
        combined = cross_section.ratio(abs(panel.M), M_pl_Rd)
        combined += max(1 - cross_section.ratio(M_f_Rd, M_pl_Rd), 0.0) * (2 * eta_3 - 1) ** 2
    A_ft = panel.A_ft if panel.M else max(panel.gross)  # without a moment, the worse side
    if case.N < 0 and (shape.A + case.N / f_yd) / 2 <= A_ft:  # 7.1(5): the whole web is compressed
        eta_1 = max(n + m, 0.0 if case.plastic else cross_section.elastic_interaction(case))
        combined = max(combined, eta_1 + (2 * eta_3 - 1) ** 2)
    return shear, combined


def flange_induced(case, panel):
    """(8.1), which counts only when broken."""
    k = {1: 0.3, 2: 0.4}.get(case.section_class, 0.55)
    if panel.M == 0 or panel.A_fc <= 0:
        return 0.0
    limit = k * E / case.fy / case.softer * math.sqrt(panel.count * panel.h_w * panel.t_w / panel.A_fc)
    return panel.h_w / panel.t_w / limit if panel.h_w / panel.t_w > limit else 0.0


def checks(case):
    n, m_y, m_z = case.shares()
    ways = [("y", "z", m_y, m_z)] + ([("z", "y", m_z, m_y)] if case.shape.kind == "hat" else [])
    found = {}
    for axis, way, m, m_other in ways:
        panel = Panel(case, axis)
        alone, combined = shear_buckling(case, panel, n, m, m_other)
        found[f"shear_buckling_{way}"], found[f"shear_buckling_bending_{way}"] = alone, combined
        found[f"flange_induced_{way}"] = flange_induced(case, panel)
    return found
