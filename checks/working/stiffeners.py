"""A pair of flats at one site: EN 1993-1-5 9."""

from types import SimpleNamespace
from typing import Any

from slank.checks.working import columns, given
from slank.checks.working.working import Working, largest, total
from slank.kernels import fields
from slank.kernels.member import stiffeners
from slank.kernels.section.material import strengths
from slank.kernels.section.welds import LEAST_DUCTILITY

_SUMMED = "with the most from self-weight, times gamma_M"


def _strut(w: Working, job: fields.Job, site: fields.Site, b: float, t: float) -> tuple[float, Any]:
    strut: Any = SimpleNamespace()
    return stiffeners.flats_under(w.s, job, b, t, stiffeners.forces_at(site, w.s.A), strut), strut


def utilisation(w: Working, job: fields.Job, site: fields.Site, b: float, t: float, throat: float) -> float:
    found, strut = _strut(w, job, site, b, t)
    return float(max(found, strut.throat / throat))


def _force(w: Working, job: fields.Job, site: fields.Site, value: float) -> str:
    """N_st. Returns the symbol of the force that bears on the flats; empty for none."""
    (V, reaction, F, _, _), h_w = stiffeners.forces_at(site, w.s.A), given.web(w, 0)[0]
    direct, field = "", ""
    if reaction or F:
        direct = w.given("F_st", "kN", reaction or F, f"the largest reaction or point load, {_SUMMED}")
    if job.stiffener_spacing:
        first, second = (5.34, 4) if 2 * job.stiffener_spacing >= w[h_w] else (4, 5.34)
        w.given("V_st", "kN", V, f"the largest shear in the panels beside it, {_SUMMED}")
        w.add(
            "k_tau_2",
            "",
            "1-5 (A.5)",
            f"{first} + {second} * ({h_w} / (2 * a_st))^2",
            note="without this stiffener",
        )
        w.add("lambda_w_2", "", "1-5 (5.6)", f"{h_w} / (37.4 * t_w * epsilon * sqrt(k_tau_2))")
        field = w.add(
            "N_tf", "kN", "1-5 9.3.3(3)", f"max(V_st - f_y * {h_w} * t_w / (sqrt(3) * lambda_w_2^2), 0)"
        )
    w.add("N_st", "kN", "1-5 9.3.3", largest(direct, field) if reaction else total(direct, field), value)
    return direct


def _stiffness(w: Working, site: fields.Site, strut: Any, f_y: str) -> list[str]:
    """The checks of a stiffener between two panels."""
    s, h_w, (_, _, _, M, N) = w.s, given.web(w, 0)[0], stiffeners.forces_at(site, w.s.A)
    w.add("I_min", "mm4", "1-5 (9.6)", f"max(1.5 * ({h_w} / a_st)^2, 0.75) * {h_w} * t_w^3", strut.least_I)
    w.given("M_st", "kNm", M, f"the largest moment in the panels beside it, {_SUMMED}")
    w.given("z_c", "mm", max(s.z_top, -s.z_bottom), "to the further edge")
    squeezed = (
        N and f"min({w.given('N_c', 'kN', N, 'the largest compression, times its gamma_M')} / A, f_y) * {h_w}"
    )
    w.add(
        "N_w",
        "kN",
        "1-5 9.2.1(5)",
        f"t_w * ({total(squeezed or '', '0.5 * min(M_st * z_c / I_y, f_y) * z_c')})",
    )
    w.add("sigma_m", "MPa", "1-5 9.2.1(5)", f"2 * N_w / ({h_w} * a_st)", strut.sigma_m)
    w.add("r_st", "", "1-5 9.2.1(4)", f"(N_st + sigma_m * ({h_w} / pi)^2) * {h_w}^2 / (pi^2 * E * I_st)")
    left = f"{f_y} - N_st / A_st" if w.value_of(f"{f_y} - N_st / A_st") > 1e-3 * w[f_y] else f"0.001 * {f_y}"
    w.add("u_e", "", "1-5 (9.1)", f"max(pi^2 * E * (b_s + t_w / 2) / (300 * {h_w} * ({left})), 1)")
    return [
        w.add("u_2", "", "1-5 9.2.1(4)", f"r_st * (1 + min(a_st / {h_w}, 1) * u_e)", note="second order"),
        w.add("u_I", "", "1-5 9.3.3(3)", "I_min / I_st", note="rigid in shear"),
    ]


def flats(w: Working, job: fields.Job, site: fields.Site, b: float, t: float, throat: float) -> str:
    s, strut, (h_w, t_w) = w.s, _strut(w, job, site, b, t)[1], given.web(w, 0)
    w.given("b_s", "mm", b, "width of a flat")
    w.given("t_s", "mm", t)
    ratio = w.add("k_st", "", "1-5 9.2.1(8)", "t_s^2 / (b_s^2 + t_s^2 / 4)", note="I_T / I_p of a flat")
    w.given("a_s", "mm", throat, "throat of its welds")
    (fy, fu), at_end = strengths(job, max(s.t_max, t)), stiffeners.forces_at(site, s.A)[1] > 0
    f_y = "f_y" if fy == s.fy else w.given("f_y_s", "MPa", fy, "of the flat")
    strip = f"15 * epsilon * {t_w}"
    if job.stiffener_spacing:
        strip = (
            f"min({strip}, max({w.given('a_st', 'mm', job.stiffener_spacing, 'between stiffeners')} - "
            "t_s, 0) / 2)"
        )
    w.add("l_w", "mm", "1-5 9.1(2)", strip if at_end else f"2 * {strip}", note="the web that acts with it")
    w.add("A_st", "mm2", "1-5 9.1(2)", f"2 * b_s * t_s + {t_w} * (l_w + t_s)", strut.A)
    w.add("I_st", "mm4", "", f"(t_s * (2 * b_s + {t_w})^3 + l_w * {t_w}^3) / 12", strut.I_st)
    direct = _force(w, job, site, strut.N_st)
    w.add("lambda_st", "", "1-5 9.4(2)", f"{h_w} / pi * sqrt(A_st * {f_y} / (E * I_st))")
    alpha = columns.curve(w, "alpha_st", stiffeners.CURVE_C, "1-5 9.4(2)")
    chi = columns.reduction(w, "st", "lambda_st", alpha, "(6.49)", strut.chi)
    checks = [w.add("u_b", "", "1-5 9.4(2)", f"N_st / ({chi} * A_st * {f_y})", note="buckling")]
    checks += _stiffness(w, site, strut, f_y) if job.stiffener_spacing else []
    w.given("c_s", "mm", stiffeners.cope(s.a), "cut from its corners")
    if direct:
        checks.append(w.add("u_c", "", "", f"{direct} / (2 * (b_s - c_s) * t_s * {f_y})", note="bearing"))
    if job.rigid_end_post and at_end:
        w.given("e_p", "mm", stiffeners.post_spacing(w[h_w]), "between the two pairs")
        checks.append(
            w.add(
                "u_p", "", "1-5 9.3.1(3)", f"2 * {h_w} * {t_w}^2 / (e_p * b_s * t_s)", note="rigid end post"
            )
        )
    w.given("f_u_s", "MPa", fu or LEAST_DUCTILITY * fy)
    w.given("beta_w", "", job.beta_w, clause="1-8 Table 4.1")
    w.given("k_M2", "", job.gamma_M2_over_M0, "gamma_M2 / gamma_M0")
    w.add(
        "l_s",
        "mm",
        "1-8 4.11(4)",
        f"4 * ({h_w} - 2 * c_s) * min(max(1.1 - {h_w} / 17000, 0.6), 1)",
        note="of weld",
    )
    welds = "sqrt(3) * beta_w * k_M2 * N_st / (f_u_s * l_s * a_s)"
    checks.append(w.add("u_ws", "", "1-8 (4.2)", welds, strut.throat / throat, "its welds"))
    return w.add(
        "u_st",
        "",
        "1-5 9",
        largest(*checks),
        utilisation(w, job, site, b, t, throat),
        since=f"{ratio} >= 5.3 * f_y / E",
    )
