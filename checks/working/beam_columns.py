"""Bending with compression: (6.61) and (6.62) by Annex A or B, and EN 1993-1-2 4.2.3.5 in fire."""

import math

from slank.checks.working import columns, effective, given, lateral
from slank.checks.working.lateral import member_moment, with_shift
from slank.checks.working.working import Working, largest, once, total
from slank.kernels.diagrams.moment_factors import UNIFORM
from slank.kernels.member.interaction import is_closed, is_round
from slank.kernels.verdict import Check

A1, BY_DIAGRAM = "Table A.1", "by the moment diagram"


def _squeezed(w: Working) -> bool:
    return w.acts("N") and bool(w.q.N < 0)


def _product(*factors: str) -> str:
    return " * ".join(filter(None, factors))


@once
def _N_Rk(w: Working) -> str:
    formula = f"{given.less_ledge(w, effective.area(w) if w.slender else 'A')} * f_y"
    if w.job.openings.count:
        formula = (
            f"{w.given('k_oA', '', w.s.net.A_share, 'the share of A at the deepest opening')} * {formula}"
        )
    return w.add("N_Rk", "kN", "Table 6.7", formula, 1 / w.p.per_N_Rk if w.q.N < 0 else None)


@once
def _hot_reduction(w: Working, axis: str) -> tuple[str, str]:
    """lambda and chi in fire, with the strength of the class under these forces."""
    cold = columns.slenderness(w, axis)
    hot = w.add(f"lambda_{axis}_m", "", "1-2 (4.7)", f"{cold} * sqrt({w.k_fire} / k_E_theta)")
    return hot, columns.reduction(w, f"{axis}_m", hot, columns.curve(w, "", 0.0, ""), "1-2 (4.6)")


@once
def _n(w: Working, axis: str) -> str:
    if not _squeezed(w):
        return w.given(f"n_{axis}", "", 0.0, "no compression")
    chi = _hot_reduction(w, axis)[1] if w.hot else columns.member_reduction(w, axis)
    note = f"held about {axis}" * (not chi)
    return w.add(f"n_{axis}", "", "6.3.3(4)", f"{{N}} / ({_product(chi, _N_Rk(w))}{{g1}})", note=note)


@once
def _m(w: Working, about: str) -> str:
    """Empty without a moment."""
    if not (M := member_moment(w, about)):
        return ""
    chi = lateral.member_reduction(w) if about == "y" else lateral.reduction_about_z(w)
    formula = f"{M} / ({_product(chi, lateral.characteristic(w, about))}{{g1}})"
    return w.add(f"m_{about}", "", "6.3.3(4)", formula, getattr(w.p, f"m_b{about}"))


def _load_ratio(w: Working, symbol: str, N_cr: str) -> str:
    if not (_squeezed(w) and N_cr):
        return w.given(symbol, "", 0.0, "held" if _squeezed(w) else "no compression")
    return w.add(symbol, "", A1, f"{{N}} / {N_cr}")


def _r(w: Working, axis: str) -> str:
    return _load_ratio(w, f"r_{axis}", columns.member_load(w, axis) if _squeezed(w) else "")


def _source(w: Working, name: str, uniform: bool) -> str:
    if getattr(w.q, f"given_C{name}"):
        return "given"
    return "as for uniform moment" if uniform else BY_DIAGRAM


def _end_ratio(w: Working, about: str) -> str:
    """psi, if the member's diagram is straight. The kernels keep only the factors that follow from it."""
    factor = getattr(w.q, f"Cm_{about}")
    psi = (factor.A_0 - 0.79) / 0.21
    if not math.isclose(factor.A_1, 0.36 * (psi - 0.33), abs_tol=1e-9):
        return ""
    note = "ratio of the end moments" if psi < 1 - 1e-9 else "as for uniform moment"
    return w.given(f"psi_M{about}", "", round(psi, 12), note)


def _moments(w: Working, name: str) -> list[str]:
    """The segment's, if the factor of this name is that of the segment."""
    return lateral.diagram(w) if name.endswith("LT") or (name.endswith("y") and w.job.one_segment) else []


@once
def _C_m0(w: Working, about: str) -> str:
    factor, symbol = getattr(w.q, f"Cm_{about}"), f"C_m{about}_0"
    N_cr = columns.critical_load(w, about) if _squeezed(w) else ""
    r = _r(w, about) if N_cr == columns.member_load(w, about) or (not N_cr and not w[_r(w, about)]) else ""
    r = r or _load_ratio(w, f"r_{about}_f", N_cr)
    if _end_ratio(w, about):
        formula = f"0.79 + 0.21 * psi_M{about} + 0.36 * (psi_M{about} - 0.33) * {r}"
    else:
        source = _source(w, f"m{about}", False)
        growth = (
            f"{source}: pi^2 E I delta / (L^2 M) - 1, with its largest deflection and moment"
            if factor.A_0 == 1
            else source
        )
        w.given(f"C_m{about}_a", "", factor.A_0, f"C_m,0 without compression: {source}", "Table A.2")
        w.given(
            f"C_m{about}_b",
            "",
            factor.A_1,
            growth,
            "Table A.2",
            needs=_moments(w, about) * (source == BY_DIAGRAM),
        )
        formula = f"C_m{about}_a + C_m{about}_b * {r}"
    if lateral.shift_share(w, about):
        formula = with_shift(w, about, f"({formula})", f"(1 + {UNIFORM[1]:.4f} * {r})")
    return w.add(symbol, "", "Table A.2", formula)


def _a_LT(w: Working) -> str:
    return w.add("a_LT", "", A1, f"max(1 - I_T / {'I_y' if w.s.Iy >= w.s.Iz else 'I_z'}, 0)", w.s.a_LT)


def _r_T(w: Working) -> str:
    return _load_ratio(w, "r_T", columns.torsional_load(w) if _squeezed(w) and w.job.Lcr_T else "")


@once
def _lambda_0(w: Working) -> str:
    if math.isinf(w.p.M_cr_0):
        return w.given("lambda_0", "", 0.0, "it cannot buckle laterally", A1)
    return w.add("lambda_0", "", A1, f"sqrt({lateral.characteristic(w, 'y')} / {lateral.uniform_moment(w)})")


@once
def _C_my(w: Working) -> tuple[str, str]:
    """C_my and C_mLT."""
    p, twist = w.p, columns.critical_load(w, "T") if _squeezed(w) else ""
    r_TF = _r_T(w) if twist in ("N_cr_T", "") else _load_ratio(w, "r_TF_N", twist)
    limit = f"0.2 / {lateral.moment_shape(w)} * ((1 - {_r(w, 'z')}) * (1 - {r_TF}))^0.25"
    if not w[_lambda_0(w)]:
        since = ""
    else:
        w.add("lambda_0_lim", "", A1, limit, note="with C_1 = 1 / k_c^2")
        since = f"lambda_0 {'>' if w['lambda_0'] > w['lambda_0_lim'] else '<='} lambda_0_lim"
    if ">" not in since:
        w.add("C_my", "", A1, _C_m0(w, "y"), since=since)
        return "C_my", w.given("C_mLT", "", p.C_mLT, "it does not twist", A1)
    if _squeezed(w):
        W_el = f"{lateral.characteristic(w, 'y')} / f_y" if not w.plastic else "W_el_y"
        if w.plastic and given.ledge_factor(w):
            W_el = w.given("W_el_y_l", "mm3", w.s.per_fy / w.s.per_Mel_y, "with the ledge load")
        formula = f"{member_moment(w, 'y') or '0'} / {{N}} * {_N_Rk(w)} / f_y / ({W_el})"
        if w.gives(plain := f"{member_moment(w, 'y') or '0'} / {{N}} * A / W_el_y", w.value_of(formula)):
            formula = plain
        w.add("epsilon_y", "", A1, formula)
        share = f"sqrt(epsilon_y) * {_a_LT(w)}"
        w.add("C_my", "", A1, f"{_C_m0(w, 'y')} + (1 - C_my_0) * {share} / (1 + {share})", since=since)
    elif w.s.a_LT:
        w.given("C_my", "", p.C_my, "without compression epsilon_y is infinite", A1, since=since)
    else:
        w.add("C_my", "", A1, _C_m0(w, "y"), note="a_LT is 0")
    formula = f"max(C_my^2 * {_a_LT(w)} / sqrt((1 - r_z) * (1 - {_r_T(w)})), 1)"
    return "C_my", w.add("C_mLT", "", A1, formula)


@once
def _C_mz(w: Working) -> str:
    formula = _C_m0(w, "z")
    if w.p.ltb_z.C_mLT:
        tipping = f"max({_a_LT(w)} / sqrt((1 - {_r(w, 'y')}) * (1 - {_r_T(w)})), 1)"
        formula = f"max({formula}, {w.add('C_mLT_z', '', A1, tipping, w.p.ltb_z.C_mLT, 'for LTB under Mz')})"
    return w.add("C_mz", "", A1, formula)


def _w(w: Working, axis: str) -> str:
    return w.add(f"w_{axis}", "", A1, f"min(W_pl_{axis} / W_el_{axis}, 1.5)", getattr(w.s, f"about_{axis}").w)


@once
def _plastic_terms(w: Working) -> dict[str, str]:
    """b_LT to e_LT, by the factor that each lowers. Those that are 0 are left out."""
    if not (member_moment(w, "y") and w[_lambda_0(w)] and w.s.a_LT):
        return {}
    scale = " * gamma_M0 / gamma_M1" * bool(w.q.gamma_M0 != w.q.gamma_M1)
    m_y, m_z, a = _m(w, "y") + scale, _m(w, "z") and f"m_z{scale}", _a_LT(w)
    C_my, lambda_z = _C_my(w)[0], columns.slenderness(w, "z", True)
    terms = {
        "yz": ("c_LT", f"10 * {a} * lambda_0^2 / (5 + {lambda_z}^4) * {m_y} / {C_my}"),
        "zz": ("e_LT", f"1.7 * {a} * lambda_0 / (0.1 + {lambda_z}^4) * {m_y} / {C_my}"),
    }
    if m_z:
        terms["yy"] = "b_LT", f"0.5 * {a} * lambda_0^2 * {m_y} * {m_z}"
        terms["zy"] = (
            "d_LT",
            f"2 * {a} * lambda_0 / (0.1 + {lambda_z}^4) * {m_y} / {C_my} * {m_z} / {_C_mz(w)}",
        )
    return {axes: w.add(symbol, "", A1, formula) for axes, (symbol, formula) in terms.items()}


def _C_ij(w: Working, axes: str) -> str:
    about, other = axes[1], axes[0]
    own, C_m = _w(w, about), _C_my(w)[0] if about == "y" else _C_mz(w)
    least, less = f"W_el_{about} / W_pl_{about}", _plastic_terms(w).get(axes)
    if about != other:
        least = f"0.6 * sqrt({own} / {_w(w, other)}) * {least}"
    if not _squeezed(w):
        formula = f"1 - ({own} - 1) * {less}" if less and axes != "zz" else "1"
        return w.add(f"C_{axes}", "", A1, f"max({formula}, {least})")
    w.add("n_pl", "", A1, f"{{N}} / ({_N_Rk(w) if not w.job.openings.count else 'A * f_y'}{{g0}})", w.p.n_c)
    w.add("lambda_max", "", A1, largest(*(columns.slenderness(w, axis, True) for axis in "yz")))
    near = f"1.6 * {C_m}^2 * (lambda_max + lambda_max^2) / {own}"
    gain = f"2 - {near if about == other else f'14 * {C_m}^2 * lambda_max^2 / {own}^5'}"
    less = f" - {less}" if less else ""
    formula = f"({gain}{less}) * n_pl" if axes == "zz" or not less else f"(({gain}) * n_pl{less})"
    return w.add(f"C_{axes}", "", A1, f"max(1 + ({own} - 1) * {formula}, {least})")


def _annex_a(w: Working, axes: str) -> str:
    own, about = axes[0], axes[1]
    formula = " * ".join(_C_my(w)) if about == "y" else _C_mz(w)
    if _squeezed(w):
        chi, r = columns.member_reduction(w, own), _r(w, own)
        mu = w.add(f"mu_{own}", "", A1, f"(1 - {r}) / (1 - {_product(chi, r)})")
        formula += f" * {mu} / (1 - {_r(w, about)})"
    if w.plastic:
        formula += f" / {_C_ij(w, axes)}" + f" * 0.6 * sqrt({_w(w, about)} / {_w(w, own)})" * (own != about)
    return w.add(f"k_{axes}", "", A1, formula)


def _C_m_by_B(w: Working, name: str) -> str:
    about = "z" if name == "mz" else "y"
    value = w.q.CmLT if name == "mLT" else getattr(w.q, f"Cm_{about}").B
    shifted, source = lateral.shift_share(w, about), _source(w, name, value == 1)
    psi = "" if source != BY_DIAGRAM else lateral.end_ratio(w) if name == "mLT" else _end_ratio(w, about)
    usual, needs = [f"max(0.6 + 0.4 * {psi}, 0.4)"] * bool(psi), _moments(w, name) * (source == BY_DIAGRAM)
    own = w.either(f"C_{name}{'_0' * bool(shifted)}", "", "Table B.3", usual, value, source, needs=needs)
    return w.add(f"C_{name}", "", "Table B.3", with_shift(w, about, own, "1"))


def _capped(w: Working, formula: str) -> str:
    return formula if w.value_of(formula) <= 1 else f"min({formula}, 1)"


def _without_gain(w: Working, usual: str, uniform: str, clause: str) -> str:
    """k_zy, which under a held flange takes no gain from the diagram unless the unheld member does better."""
    candidates, note = [usual], ""
    if w.job.held_flange and not w.gives(usual, w.p.k_zy):
        candidates, note = [uniform], "with a held flange: no gain from the diagram"
        if not w.gives(uniform, w.p.k_zy):
            unheld = lateral.unheld_reduction(w)
            candidates = [f"({usual}) * {lateral.member_reduction(w)} / {unheld}"]
            note = "so that the held member is no worse than the unheld"
    return w.add("k_zy", "", clause, candidates[0], note=note)


@once
def _annex_b(w: Working, axes: str) -> str:
    own, symbol = axes[0], f"k_{axes}"
    slenderness, n = _capped(w, columns.slenderness(w, own)), _capped(w, _n(w, own))
    if axes == "yz":
        formula = "0.6 * " * w.plastic + _annex_b(w, "zz")
        return w.add(symbol, "", "Table B.1", f"max({formula}, 1)" if w.p.ltb_z.C_mLT else formula)
    if axes == "zy" and (is_closed(w.s) or math.isinf(w.p.M_cr)):
        return w.add(symbol, "", "Table B.1", f"{0.6 if w.plastic else 0.8} * {_annex_b(w, 'yy')}")
    if axes == "zy":
        stocky = w.plastic and w.value_of(slenderness) < 0.4
        usual, uniform = (
            largest(
                f"1 - {0.1 if w.plastic else 0.05} * {slenderness} * {n} / ({C_mLT} - 0.25)",
                stocky and f"0.6 + {slenderness}",
                function="min",
            )
            for C_mLT in (_C_m_by_B(w, "mLT"), "1")
        )
        return _without_gain(w, usual, uniform, "Table B.2")
    growth = f"(2 * {slenderness} - 0.6)" if own == "z" and not is_closed(w.s) else f"({slenderness} - 0.2)"
    growth = growth if w.plastic else f"0.6 * {slenderness}"
    return w.add(symbol, "", "Table B.1", f"{_C_m_by_B(w, f'm{own}')} * (1 + {growth} * {n})")


def _beta(w: Working, name: str) -> str:
    about = "z" if name == "z" else "y"
    value = w.q.beta_LT if name == "LT" else getattr(w.q, f"Cm_{about}").beta
    shifted = lateral.shift_share(w, about)
    note = "as for uniform moment" if value == UNIFORM[3] else BY_DIAGRAM
    psi = "" if note != BY_DIAGRAM else lateral.end_ratio(w) if name == "LT" else _end_ratio(w, about)
    usual, needs = [f"1.8 - 0.7 * {psi}"] * bool(psi), _moments(w, name) * (note == BY_DIAGRAM)
    own = w.either(
        f"beta_M_{name}{'_0' * bool(shifted)}", "", "1-2 Figure 4.2", usual, value, note, needs=needs
    )
    return w.add(f"beta_M_{name}", "", "1-2 Figure 4.2", with_shift(w, about, own, str(UNIFORM[3])))


@once
def _in_fire(w: Working, axes: str) -> str:
    about, clause, round_ = axes[1], "1-2 4.2.3.5", is_round(w.s)
    if axes == "zy" and round_:
        return w.add("k_zy", "", clause, _in_fire(w, "yy"))
    if axes == "yz":
        return w.add("k_yz", "", clause, _in_fire(w, "zz"))
    if not _squeezed(w):
        return w.given(f"k_{axes}", "", getattr(w.p, f"k_{axes}"), "no compression", clause)
    axis = "z" if axes == "zy" else about
    hot, n = _hot_reduction(w, axis)[0], _capped(w, _n(w, axis))
    if axes == "zy":
        usual, uniform = (
            f"min(1 - min(0.15 * {hot} * {beta} - 0.15, 0.9) * {n}, 1)"
            for beta in (_beta(w, "LT"), UNIFORM[3])
        )
        return _without_gain(w, usual, uniform, clause)
    beta = _beta(w, about)
    if about == "y" or round_:
        if w.value_of(columns.slenderness(w, about)) > 1.1:
            hot = f"1.1 * sqrt({w.k_fire} / k_E_theta)"
        mu = f"(2 * {beta} - 5) * {hot} + 0.44 * {beta} + 0.29"
    else:
        mu = f"(1.2 * {beta} - 3) * {hot} + 0.71 * {beta} - 0.29"
    formula = f"min(1 - {w.add(f'mu_{about}', '', clause, f'min({mu}, 0.8)')} * {n}, 3)"
    return w.add(
        f"k_{axes}", "", clause, f"max({formula}, 1)" if about == "z" and w.p.ltb_z.C_mLT else formula
    )


def _k(w: Working, axes: str) -> str:
    return (_in_fire if w.hot else _annex_b if math.isnan(w.p.lambda_0) else _annex_a)(w, axes)


def _first_term(w: Working, axis: str) -> str:
    if not _squeezed(w):
        return ""
    return largest(_n(w, "y"), _n(w, "z")) if w.hot and axis == "y" else _n(w, axis)


def _resultant(w: Working) -> str:
    """A round section bends about one axis: each equation is weighted by the moment's direction."""
    first = {axis: _first_term(w, axis) for axis in "yz"}
    for about in "yz":
        w.given(_m(w, about) or f"m_{about}", "", 0.0, "only rounding")
    w.add("m_r", "", "", "sqrt(m_y^2 + m_z^2)", note="the resultant")
    n = w.add("n_r", "", "", largest(*first.values()))
    for about in "yz":
        both = largest(*(total(first[axis], f"{_k(w, axis + about)} * m_r") for axis in "yz"))
        w.add(
            f"b_r_{about}",
            "",
            "",
            f"{both} - {n}",
            note=f"the bending term, with the resultant about {about}",
        )
    return f"{n} + sqrt((b_r_y * m_y)^2 + (b_r_z * m_z)^2) / m_r"


def equation(w: Working, axis: str) -> str:
    check = Check.eq_6_61 if axis == "y" else Check.eq_6_62
    clause = (
        f"1-2 (4.21{'abcd'[(axis == 'z') + 2 * (not w.plastic)]})" if w.hot else f"(6.6{1 + (axis == 'z')})"
    )
    if math.isinf(w.utilisation(check)) and not w.hot and _squeezed(w):
        N_cr = min(filter(None, (columns.member_load(w, own) for own in "yz")), key=w.__getitem__, default="")
        if N_cr and -w.q.N >= w[N_cr]:
            return w.given(check.name, "", math.inf, "unstable", clause, since=f"{{N}} >= {N_cr}")
    if is_round(w.s) and w.p.m_by * w.p.m_bz > 0:
        return w.result(check.name, check, clause, _resultant(w))
    terms = {about: _m(w, about) for about in "yz"}
    if w.hot and axis == "y" and terms["y"]:
        formula = f"{member_moment(w, 'y')} / ({lateral.characteristic(w, 'y')}{{g1}})"
        terms["y"] = w.add("m_y_0", "", clause, formula, note="without lateral-torsional buckling")
    bending = (f"{_k(w, axis + about)} * {m}" for about, m in terms.items() if m)
    return w.result(check.name, check, clause, total(_first_term(w, axis), *bending))
