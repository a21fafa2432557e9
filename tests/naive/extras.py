"""Patch loads (EN 1993-1-5 6 and 7.2) and fastener holes (6.2.3, 6.2.5)."""

import math

from naive import cross_section
from naive.case import E

F_U = {"S235": 360, "S275": 410, "S355": 470, "S460N": 540}  # up to 80 mm


def patch_resistance(case, b_f, t_f):
    shape, bearing, a = case.shape, case.member.bearing, 1e3 * (case.member.stiffener_spacing or math.inf)
    h_w, t_w, s_s = shape.h_w, shape.tw, min(case.member.bearing.ss, shape.h_w)
    k_F = {
        "a": 6 + 2 * (h_w / a) ** 2,
        "b": 3.5 + 2 * (h_w / a) ** 2,
        "c": min(2 + 6 * (s_s + bearing.c) / h_w, 6),
    }[bearing.kind]
    F_cr = 0.9 * k_F * E * t_w**3 / h_w
    m_1 = (min(b_f / 2, 15 * case.epsilon * t_f) if shape.webs == 2 else b_f) / t_w
    for m_2 in (0.02 * (h_w / t_f) ** 2, 0):
        l_y = min(s_s + 2 * t_f * (1 + math.sqrt(m_1 + m_2)), a)
        if bearing.kind == "c":
            l_e = min(k_F * E * t_w**2 / (2 * case.fy * h_w), s_s + bearing.c)
            l_y = min(
                l_y, l_e + t_f * math.sqrt(m_1 / 2 + (l_e / t_f) ** 2 + m_2), l_e + t_f * math.sqrt(m_1 + m_2)
            )
        lambda_F = math.sqrt(l_y * t_w * case.fy / F_cr)
        if lambda_F > 0.5:
            break
    return shape.webs * case.fy * min(0.5 / lambda_F, 1) * l_y * t_w / case.gamma_M1


def patch(case):
    shape, bearing = case.shape, case.member.bearing
    if not case.F:
        return {}
    if case.theta is not None:
        return {"no_patch_rule": math.inf}
    flanges = {"top": (shape.b_top, shape.t_top), "bottom": (shape.b_bot, shape.t_bot)}
    loaded = flanges if bearing.kind == "b" or bearing.flange == "either" else [bearing.flange]
    eta_2 = abs(case.F) / min(patch_resistance(case, *flanges[name]) for name in loaded)
    eta_1 = cross_section.elastic_interaction(case) if case.section_class == 4 else sum(case.shares())
    return {"patch_load": eta_2, "patch_bending": (eta_2 + 0.8 * eta_1) / 1.4 if eta_1 else 0.0}


def holes(case):
    shape, given = case.shape, case.member.holes
    if not given or case.theta is not None:
        return {}
    f_ud = 0.9 * F_U[case.settings.steel] / (1.35 if case.settings.annex == "DK" else 1.25)
    top, bottom = given.top * given.d * shape.t_top, given.bottom * given.d * shape.t_bot
    web, rest = given.web * given.d * shape.tw, (shape.A - shape.A_top - shape.A_bot) / 2
    n_net = cross_section.ratio(max(case.N, 0), (shape.A - top - bottom - web) * f_ud)

    def left_out(flange, cut):
        """The area that must go for (6.16) to hold, for the flange and for the whole tension zone."""
        zones = [(flange, cut), (flange + rest, cut + web / 2)]
        return max([0, *(A - (A - gone) * f_ud * case.gamma_M0 / case.fy for A, gone in zones if gone)])

    lost = left_out(shape.A_top, top), left_out(shape.A_bot, bottom)
    n, m_y, m_z = case.shares()
    y = 1 - lost[case.My > 0] * shape.h * case.fy / case.M_Rk("y", case.My)
    z = 1 - sum(lost) * max(shape.b_top, shape.b_bot) / 2 * case.fy / case.M_Rk("z", case.Mz)
    found = {"net_section": n_net}
    if (m_y and y < 1) or (m_z and z < 1) or (n_net > n and m_y + m_z):
        found["net_bending"] = max(n, n_net) + cross_section.ratio(m_y, y) + cross_section.ratio(m_z, z)
    return found
