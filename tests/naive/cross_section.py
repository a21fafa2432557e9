"""Resistance of the cross-section, 6.2."""

import math

from naive import effective, webs


def shear_areas(shape):
    """A_v for Vy and for Vz, before eta: 6.2.6(3)."""
    if shape.kind == "rolled":
        return 2 * shape.A_top, shape.A - 2 * shape.A_top + (shape.tw + 2 * shape.r) * shape.t_top
    return shape.A - shape.A_w, shape.A_w


def ratio(moment, resistance):
    if moment == 0:
        return 0.0
    return moment / resistance if resistance > 0 else math.inf


def plastic_interaction(shape, n, m_y, m_z, a):
    """The worse single axis, and both together: 6.2.9.1, or the sum (6.2) for other shapes."""
    if shape.doubly_symmetric:
        a = min(max(a, 0.0), 0.5)
        u_y = ratio(m_y, min((1 - n) / (1 - 0.5 * a), 1.0))
        u_z = ratio(m_z, 1.0 if n <= a else 1 - ((n - a) / (1 - a)) ** 2)
        single, both = max(u_y, u_z), (u_y**2 + u_z ** max(5 * n, 1) if n < 1 else math.inf)
    else:
        single, both = n + max(m_y, m_z), n + m_y + m_z
    return single, both if m_y and m_z else 0.0


def from_lag(case):
    """What shear lag adds to the share of My."""
    return case.shares()[1] * (1 - case.lag)


def elastic_interaction(case):
    return without_lag(case) + from_lag(case)


def without_lag(case):
    """(6.42) for class 3 and (6.44) for class 4."""
    if case.section_class == 3:
        return effective.peak_stress(case.shape, case.elastic_plane) / (case.fy / case.gamma_M0)
    n, _, m_z = case.shares()
    My = case.My + case.dM_y
    return n + abs(My) / (case.whole_M_Rk("y", My) / case.gamma_M0) + m_z


def axial_shares(case):
    """The shares of N_Rk that flanges and webs reach alone; less for a part that buckles."""
    shape = case.shape
    A_f = shape.A - shear_areas(shape)[1]
    flanges, web = A_f / shape.A, shape.A_w / shape.A
    if case.section_class < 4 or case.N >= 0:
        return flanges, web
    from_flanges = case.flange_loss("y", 1) + case.flange_loss("y", -1)
    from_webs = shape.A - case.A_eff - from_flanges
    return min(flanges, (A_f - from_flanges) / case.A_eff), min(web, (shape.A_w - from_webs) / case.A_eff)


def with_high_shear(case, rho_y, rho_z):
    """6.2.8 and 6.2.10, with (1 - rho) f_y in each shear area."""
    shape = case.shape

    def left(flanges, web):
        """The whole section works at the lower strength, and the stronger part adds what it has more."""
        extra = (rho_z - rho_y) * flanges if rho_z > rho_y else (rho_y - rho_z) * web
        return 1 - max(rho_y, rho_z) + extra

    W_web_y = shape.A_w * shape.h_w / 4
    W_web_z = shape.A_w * ((shape.b_top - shape.tw) / 2 if shape.kind == "hat" else shape.tw / 4)
    W_flanges = shape.Wpl_y - W_web_y if shape.doubly_symmetric else min(shape.A_top, shape.A_bot) * shape.h_f
    flanges_y = W_flanges / shape.Wpl_y
    if case.section_class == 4:
        panel = webs.Panel(case, "y")
        flanges_y = min(flanges_y, panel.M_f / panel.M_pl)
    left_N = left(*axial_shares(case))
    left_y = left(flanges_y, case.plastic * W_web_y / shape.Wpl_y)
    left_z = left(1 - W_web_z / shape.Wpl_z, case.plastic * W_web_z / shape.Wpl_z)
    before = case.shares()
    n, m_y, m_z = (ratio(u, share) for u, share in zip(before, (left_N, left_y, left_z), strict=True))
    if not case.plastic:
        return elastic_interaction(case) * ratio(n + m_y + m_z, sum(before))
    a = 1 - ratio((shape.A_top + shape.A_bot) * (1 - rho_y), shape.A * left_N)
    return max(n, *plastic_interaction(shape, n, m_y, m_z, a))


def torsion_modulus(shape):
    if shape.kind == "hat":
        return 2 * (shape.b_top - shape.tw) * shape.h_f * min(shape.tw, shape.t_top, shape.t_bot)
    plates = shape.A_top * shape.t_top + shape.A_bot * shape.t_bot + shape.A_w * shape.tw
    return max(plates / 2, shape.It / max(shape.tw, shape.t_top, shape.t_bot))


def checks(case):
    shape, f_yd = case.shape, case.fy / case.gamma_M0
    n, m_y, m_z = case.shares()
    Av_y, Av_z = shear_areas(shape)
    found = {
        "axial": abs(case.N) / (case.A_eff * case.fy * case.k_column if case.N < 0 else shape.A * f_yd),
        "bending_y": m_y,
        "bending_z": m_z,
        "shear_y": abs(case.Vy) / (Av_y * f_yd / math.sqrt(3)),
        "shear_z": abs(case.Vz) / (max(Av_z, case.eta * shape.A_w) * f_yd / math.sqrt(3)),
    }
    if shape.kind != "hat":
        leg = shape.r or math.sqrt(2) * shape.a
        flanges = ((shape.b_top, shape.t_top), (shape.b_bot, shape.t_bot))
        slenderness = max((b - shape.tw - 2 * leg) / 2 / t for b, t in flanges) / case.epsilon
        if slenderness > 21 and found["shear_y"] > (21 / slenderness) ** 2 / 1.5:
            found["outstand_shear"] = math.inf
    if case.T:
        found["torsion"] = t = abs(case.T) / (torsion_modulus(shape) * f_yd / math.sqrt(3))
        left = max(1 - t, 0) if shape.kind == "hat" else math.sqrt(max(1 - t / 1.25, 0))
        left = 1.0 if t > 1 else left
        found["shear_y"], found["shear_z"] = ratio(found["shear_y"], left), ratio(found["shear_z"], left)
    if case.plastic:
        a = (shape.A - shape.A_top - shape.A_bot) / shape.A
        found["bending_axial"], found["biaxial"] = plastic_interaction(shape, n, m_y, m_z, a)
    elif case.section_class == 3:
        found["elastic_stress"] = without_lag(case)
    else:
        found["effective_section"] = without_lag(case)
        found["stress_plane"] = (
            effective.iterated_stress(shape, case.epsilon, case.N, case.My, case.Mz) / f_yd
        )
    if not case.plastic and from_lag(case):
        found["shear_lag"] = max(without_lag(case), found.get("stress_plane", 0)) + from_lag(case)
    if 0 < found.get("torsion", 0) < 1:
        left = math.sqrt(1 - found["torsion"] ** 2)
        found["torsion_bending"] = (
            max(n / left, *plastic_interaction(shape, n / left, m_y / left, m_z / left, a))
            if case.plastic
            else elastic_interaction(case) / left
        )
    rho_y, rho_z = (
        (2 * min(u, 1) - 1) ** 2 if u > 0.5 else 0.0 for u in (found["shear_y"], found["shear_z"])
    )
    if rho_y or rho_z:
        found["bending_shear"] = with_high_shear(case, rho_y, rho_z)
    return found
