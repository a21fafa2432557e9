"""The resistances of the cross-section to one force at a time: 6.2.3 to 6.2.7."""

from slank.checks.working import classes, effective, given
from slank.checks.working.working import Working, once, times
from slank.kernels import fields
from slank.kernels.verdict import Check


def moment(w: Working, about: str) -> str:
    """The size of the moment about y or z."""
    return w.words[f"M{about}"]


@once
def tension_resistance(w: Working) -> str:
    return w.add("N_pl_Rd", "kN", "(6.6)", f"{given.less_ledge(w, 'A')} * {{fd0}}")


def column_factor(w: Working) -> str:
    """What stands for 1 / gamma_M1 in a column. In fire it goes by the class in uniform compression."""
    if not w.hot:
        return w.words["g1"]
    return f" * {'k_y_theta' if w.p.fire.k_column == w.q.k_y else 'k_p02_theta'} / gamma_M_fi"


@once
def axial(w: Working) -> str:
    if w.q.N > 0:
        return w.result("u_N", Check.axial, "(6.5)", f"N_Ed / {tension_resistance(w)}")
    factor = column_factor(w) if w.hot and not w.slender else "{g0}"
    formula = f"{given.less_ledge(w, effective.area(w))} * f_y{factor}"
    value = -w.q.N / w.utilisation(Check.axial)
    w.add(
        "N_c_Rd",
        "kN",
        "(6.11)" if w.s.slender else "(6.10)",
        formula,
        value,
        needs=[classes.section_class(w)],
    )
    return w.result("u_N", Check.axial, "(6.9)", "{N} / N_c_Rd")


@once
def axial_share(w: Working) -> str:
    """n, with the area of the class under these forces."""
    if w.slender and w.q.N < 0:
        formula = f"{{N}} / ({given.less_ledge(w, effective.area(w))} * {{fd0}})"
    else:
        formula = f"{{N}} / {tension_resistance(w)}"
    return w.add("n", "", "6.2.9", formula, w.p.n if w.p.n == w.p.n else None)


@once
def shear_lag(w: Working, service: bool) -> str:
    """k_lag or k_lag_el; empty if there is no shear lag."""
    s, lag, girder = w.s, w.p.lag, w.s.girder
    if not lag > 1:
        return ""
    elastic = service or w.p.section_class == 3
    share = girder.web_share_el if elastic else girder.web_share_pl if w.plastic else 0.0
    left = (1 / lag - share) / (1 - share)
    place = min(range(3), key=lambda i: abs((girder.lag[i].beta if service else girder.lag[i].rho) - left))
    own, hogging = girder.lag[place], place == fields.AT_SUPPORT or w.job.cantilever
    w.given("L_e", "mm", w.job.L_e[place], "between zeros of the moment", "1-5 Figure 3.1")
    usual = f"({given.flange(w, int(s.b_bot > s.b_top))[0]} - t_w) / 2"
    given.derived(w, "b_0", "mm", usual, own.kappa * w["L_e"], "for shear lag", "1-5 3.1")
    w.add("kappa", "", "1-5 Table 3.1", "b_0 / L_e", own.kappa)
    if own.kappa > 0.7:
        formula = f"1 / ({8.6 if hogging else 5.9} * kappa)"
    else:
        hog = "1 / (1 + 6 * (kappa - 1 / (2500 * kappa)) + 1.6 * kappa^2)"
        formula = hog if hogging else "1 / (1 + 6.4 * kappa^2)"
    factor = w.add("beta_lag", "", "1-5 Table 3.1", formula, own.beta)
    if not service:
        factor = w.add("rho_lag", "", "1-5 (3.5)", "max(beta_lag^kappa, beta_lag)", own.rho)
    formula = f"1 / {factor}"
    if share:
        h_w, t_w = given.web(w, 0)
        usual = times(
            s.panel[0].count,
            f"{t_w} * {h_w}^3 / (12 * I_y)" if elastic else f"{t_w} * {h_w}^2 / (4 * W_pl_y)",
        )
        webs = given.derived(w, f"s_w_{'el' if elastic else 'pl'}", "", usual, share, "the webs' share")
        formula = f"1 / ({factor} + (1 - {factor}) * {webs})"
    return w.add(
        "k_lag_el" if service else "k_lag",
        "",
        "1-5 3.2.1" if service else "1-5 3.3",
        formula,
        lag,
        "shear lag",
    )


@once
def modulus(w: Working, about: str) -> str:
    """The formula of W for the class."""
    if w.plastic:
        return f"W_pl_{about}"
    if w.slender:
        return effective.modulus(w, about, bool(getattr(w.q, f"M{about}") >= 0))
    if not given.ledge_factor(w):
        return f"W_el_{about}"
    if about == "z":
        return "ledge_factor * W_el_z"
    given.of_section(w, "z_bot", "mm", -w.s.z_bottom, "the underside, below the centroid")
    return "min(W_el_y, ledge_factor * I_y / z_bot)"


@once
def bending_resistance(w: Working, about: str) -> str:
    lag = shear_lag(w, False) if about == "y" else ""
    formula = f"{modulus(w, about)} * {{fd0}}" + f" / {lag}" * bool(lag)
    clause = "(6.13)" if w.plastic else "(6.15)" if w.slender else "(6.14)"
    return w.add(f"M_c_{about}_Rd", "kNm", clause, formula, needs=[classes.section_class(w)])


@once
def bending(w: Working, about: str) -> str:
    formula = f"{moment(w, about)} / {bending_resistance(w, about)}"
    return w.result(f"u_M{about}", Check[f"bending_{about}"], "(6.12)", formula)


@once
def bare_shear_area(w: Working) -> str:
    """For Vz, without eta."""
    s = w.s
    usual = "A - 2 * b * t_f + (t_w + 2 * r) * t_f" if s.kind == fields.ROLLED_I and s.r else ""
    if s.kind != fields.ROLLED_I and s.panel[0].count:
        usual = given.web_area(w)
    return given.derived(w, "A_v_0", "mm2", usual, s.Av_z, "shear area", "6.2.6(3)")


@once
def shear_area(w: Working, along: str) -> str:
    s = w.s
    if along == "y":
        usual = (
            "2 * b * t_f" if s.kind == fields.ROLLED_I else f"A - {given.web_area(w)}" * given.is_stacked(w)
        )
        return given.derived(w, "A_v_y", "mm2", usual, s.Av_y, "shear area", "6.2.6(3)")
    if not s.A_w or w.q.no_eta:
        return bare_shear_area(w)
    usual = given.web_area(w) if s.panel[0].count else ""
    webs = (
        usual if usual and w.gives(usual, s.A_w) else given.of_section(w, "A_w", "mm2", s.A_w, "of the webs")
    )
    formula = f"{given.eta(w)} * {webs}"
    if s.Av_z != s.A_w:
        formula = f"max({bare_shear_area(w)}, {formula})"
    return w.add("A_v_z", "mm2", "6.2.6(3)", formula, max(s.Av_z, s.eta * s.A_w))


@once
def shear_resistance(w: Working, along: str) -> str:
    weak = given.ledge_factor(w) if along == "y" else ""
    formula = f"{f'{weak} * ' * bool(weak)}{shear_area(w, along)} * {{fd0}} / sqrt(3)"
    needs = [classes.section_class(w)] if w.hot else []
    return w.add(f"V_pl_{along}_Rd", "kN", "(6.18)", formula, needs=needs)


@once
def torsion(w: Working) -> str:
    given.of_section(w, "W_t", "mm3", w.s.Wt_pl, "plastic torsion modulus")
    w.add("T_Rd", "kNm", "6.2.7", "W_t * {fd0} / sqrt(3)")
    return w.result("u_T", Check.torsion, "(6.23)", "{T} / T_Rd")


def _less_torsion(w: Working, along: str) -> str:
    s, resistance = w.s, shear_resistance(w, along)
    if not (w.acts("T") and 0 < w.utilisation(Check.torsion) <= 1):
        return resistance
    u_T, is_open = torsion(w), not s.A_cell and s.plastic_rule < fields.TUBE_RULE
    left = (
        f"sqrt(1 - {u_T} / 1.25)"
        if is_open
        else f"(1 - {u_T})" + "^(2 / 3)" * bool(s.plastic_rule == fields.ROUND_RULE)
    )
    return w.add(f"V_pl_T_{along}_Rd", "kN", "6.2.7(9)", f"{left} * {resistance}")


@once
def shear(w: Working, along: str) -> str:
    formula, note = f"{{V{along}}} / {_less_torsion(w, along)}", ""
    if w.s.plastic_rule >= fields.TUBE_RULE and w.q.Vy and w.q.Vz:
        squares = (f"(V_{way}_Ed / {_less_torsion(w, way)})^2" for way in "yz")
        formula, note = f"sqrt({' + '.join(squares)})", "the resultant"
    return w.result(f"u_V{along}", Check[f"shear_{along}"], "(6.17)", formula, note)
