"""The checks at a web opening: prEN 1993-1-13."""

import math

from slank.checks.working import columns, given, resistances, webs
from slank.checks.working.working import Working, largest, once, total
from slank.kernels.openings import tees, web_checks
from slank.kernels.openings.load_layout import OpeningLoad
from slank.kernels.openings.tees import Tee
from slank.kernels.verdict import Check

_SIDES = (("tT", "top"), ("bT", "bottom"))


@once
def _load(w: Working) -> OpeningLoad:
    q: OpeningLoad = w.place.load_as(OpeningLoad)
    w.given("h_o", "mm", q.cut.h_o, "height of the opening")
    w.given("a_eff", "mm", q.cut.a_eff, "its effective length", "1-13 7.5(4)")
    return q


@once
def _shear_resistance(w: Working) -> str:
    _load(w)
    gross, eta = resistances.bare_shear_area(w), given.eta(w)
    formula = f"min({resistances.shear_area(w, 'z')} - h_o * t_w, {eta} * ({gross} - h_o * t_w))"
    w.add("A_v_o", "mm2", "1-13 (8.2)", formula, web_checks.shear_area(w.s, w["h_o"]), "net shear area")
    w.add("V_o_pl_Rd", "kN", "1-13 (8.2)", "A_v_o * {fd0} / sqrt(3)", w.p.opening.V_pl_Rd)
    return "V_o_pl_Rd"


@once
def opening_shear(w: Working) -> str:
    V_Rd = _shear_resistance(w)
    if w.s.web[0].per_V_bw:
        V_Rd = w.add(
            "V_o_Rd", "kN", "1-13 8.2", f"min({V_Rd}, {webs.web_resistance(w, 0)})", w.p.opening.V_Rd
        )
    return w.result("u_oV", Check.opening_shear, "1-13 (8.1)", f"{{Vz}} / {V_Rd}")


@once
def _weakening(w: Working) -> tuple[list[str], str]:
    """What the T's properties need printed first, and the strength that the shear leaves them."""
    o, needs, factors = w.p.opening, [], ["{fd0}"]
    if o.rho:
        u = opening_shear(w)
        w.add("rho_o", "", "1-13 8.2", f"(2 * {u if w[u] <= 1 else f'min({u}, 1)'} - 1)^2")
        if o.t_w < w.s.tw:
            needs.append(
                w.add("t_w_o", "mm", "1-13 8.2", "(1 - rho_o) * t_w", o.t_w, "the stems, thinned for shear")
            )
        else:
            factors.append("(1 - rho_o)")
    if w.value_of(ratio := f"{{Vy}} / {resistances.shear_resistance(w, 'y')}") > 0.5:
        factors.append(f"(1 - (2 * min({ratio}, 1) - 1)^2)")
    return needs, w.add("f_o_d", "MPa", "1-13 8.2", " * ".join(factors), note="strength of the T's")


def _flanges_modulus(w: Working) -> str:
    return w.given("W_f_z", "mm3", web_checks.flanges_modulus(w.s), "elastic, of the effective flanges alone")


@once
def _strength(w: Working) -> str:
    """That Mz leaves too."""
    own = _weakening(w)[1]
    if not w.acts("Mz"):
        return own
    return w.add(
        "f_T_d", "MPa", "", f"max({own} - {{Mz}} / {_flanges_modulus(w)}, 0)", w.p.opening.f_yd, "less Mz"
    )


def _tee(w: Working, tag: str, name: str, tee: Tee, stem: float) -> tuple[str, str]:
    """The area and the centroid of a T with this flat `stem`."""
    d_t = w.given(f"d_{tag}", "mm", stem, f"effective flat stem of the {name}", "1-13 7.4")
    needs = [*_weakening(w)[0], d_t]
    t_w, leg = "t_w_o" if w.p.opening.t_w < w.s.tw else "t_w", given.root(w)
    fillets = "(2 - pi / 2) * r^2" if w.s.r else "2 * a_w^2" * bool(w.s.a)
    flanges = (" * ".join(given.flange(w, side)) for side in (0, 1))
    usual = [total(flange, f"({total(d_t, leg)}) * {t_w}", fillets) for flange in flanges]
    A = w.either(
        f"A_{tag}", "mm2", "", usual, tee.A, f"of the {name}, with its effective flange", needs=needs
    )
    return A, w.given(f"z_{tag}", "mm", tee.z, "its centroid, from the flange's face", needs=needs)


def _squeezed(w: Working, top: bool, h_o: float, plastic: bool | None = None) -> tuple[Tee, float]:
    s, d_t = w.s, tees.outstand(w.s, top, h_o, _load(w).cut.e_o)
    plastic = bool(tees.may_be_plastic(s, top, d_t)) if plastic is None else plastic
    stem = min(d_t, (10 if plastic else 14) * s.epsilon * s.tw)
    return tees.squeezed_tee(s, top, d_t, w.p.opening.t_w, plastic), stem


def _whole(w: Working, top: bool, h_o: float) -> tuple[Tee, float]:
    d_t = tees.outstand(w.s, top, h_o, _load(w).cut.e_o)
    return tees.tee(w.s, top, d_t, w.p.opening.t_w, False), d_t


def _tee_force(w: Working, top: bool, z: tuple[str, str], with_moment: bool = True) -> str:
    """The formula of the compression in one T, from the centroids `z` of the top and the bottom one."""
    terms = [f"{'' if top else '-'}M_y_Ed"] * (with_moment and w.acts("My"))
    if w.acts("N"):
        name, value = ("z_bot", -w.s.z_bottom) if top else ("z_top", w.s.z_top)
        edge = given.of_section(
            w, name, "mm", value, f"the {'underside, below' if top else 'top, above'} the centroid"
        )
        terms.append(f"- N_Ed * ({edge} - {z[top]})")
    return f"({' '.join(terms) or '0'}) / (h - {z[0]} - {z[1]})"


def _small_opening(w: Working) -> str:
    s, q, rho = w.s, _load(w), bool(w.p.opening.rho)
    _shear_resistance(w), _weakening(w)
    terms, M = [], "{My}" * w.acts("My")
    if w.acts("N"):
        w.add(
            "k_oN",
            "",
            "",
            f"1 - (h_o * t_w{' + rho_o * A_v_o' * rho}) / A",
            note="the share of A that is left",
        )
        terms.append(f"{resistances.axial_share(w)} / k_oN")
        if (e := abs(tees.off_centre(s, q.cut))) > 1e-6:
            M = total(
                M,
                f"{{N}} * {w.given('e_o', 'mm', e, 'the opening, off the centroid')} * h_o * t_w / (A - "
                "h_o * t_w)",
            )
    if M:
        M_Rd = resistances.bending_resistance(w, "y")
        if rho:
            flanges = given.of_section(w, "W_f_y", "mm3", s.flanges.Wpl_y, "outside the shear area")
            M_Rd = f"({M_Rd} * (1 - rho_o * (1 - {flanges} / W_pl_y)))"
        terms.append(f"({M}) / {M_Rd}")
    terms += [f"{{Mz}} / {resistances.bending_resistance(w, 'z')}"] * w.acts("Mz")
    return w.result(
        "u_oM", Check.opening_bending, "1-13 4.1(4)", total(*terms), "a small opening: its net section"
    )


def _moment_resistance(w: Working) -> str:
    s, h_o, top = w.s, _load(w).cut.h_o, bool(w.q.My >= 0)
    squeezed, stretched = _squeezed(w, top, h_o), _whole(w, not top, h_o)
    (A_c, z_c), (A_t, z_t) = (
        _tee(w, "cT", "T in compression", *squeezed),
        _tee(w, "sT", "T in tension", *stretched),
    )
    if tees.may_be_plastic(s, top, tees.outstand(s, top, h_o, _load(w).cut.e_o)):
        w.add("W_o", "mm3", "1-13 8.3.1", f"(h - {z_c} - {z_t}) * min({A_c}, {A_t})", note="plastic")
    else:
        w.given("I_cT", "mm4", squeezed[0].I_y), w.given("I_sT", "mm4", stretched[0].I_y)
        w.add(
            "z_o", "mm", "", f"{z_c} + (h - {z_c} - {z_t}) * {A_t} / ({A_c} + {A_t})", note="centroid of both"
        )
        w.add("I_o", "mm4", "", f"I_cT + I_sT + {A_c} * {A_t} / ({A_c} + {A_t}) * (h - {z_c} - {z_t})^2")
        w.add("W_o", "mm3", "1-13 8.3.1", "I_o / max(z_o, h - z_o)", note="elastic")
    return w.add("M_o_Rd", "kNm", "1-13 8.3.1", f"W_o * {_weakening(w)[1]}", w.p.opening.M_Rd)


def opening_bending(w: Working) -> str:
    if w.p.opening.small:
        return _small_opening(w)
    terms, f_d = [f"{{My}} / {_moment_resistance(w)}"] * w.acts("My"), _weakening(w)[1]
    if w.acts("N"):
        own = [
            _tee(w, f"{tag}N", f"{name} T", *_squeezed(w, tag == "tT", _load(w).cut.h_o))
            for tag, name in _SIDES
        ]
        z = own[0][1], own[1][1]
        stresses = (f"abs({_tee_force(w, top, z, False)}) / {own[not top][0]}" for top in (True, False))
        terms.append(
            f"{w.add('sigma_N_o', 'MPa', '', largest(*stresses), note='from N, in the worse T')} / {f_d}"
        )
    terms += [f"{{Mz}} / ({_flanges_modulus(w)} * {f_d})"] * w.acts("Mz")
    return w.result("u_oM", Check.opening_bending, "1-13 (8.5)", total(*terms))


def _shear_share(w: Working, side: int) -> str:
    note = f"the {_SIDES[side][1]} T's share of the shear area"
    return w.given(f"s_{_SIDES[side][0]}", "", w.p.opening.tee[side].shear_share, note, "1-13 (8.16)")


def _hinged_tees(w: Working) -> list[tuple[Tee, float]]:
    """Those that carry the axial force in Vierendeel bending."""
    o, h_eq = w.p.opening, _load(w).h_eq
    usual = [_squeezed(w, top, h_eq, bool(o.plastic)) for top in (True, False)]
    own = [(tees.tee(w.s, side == 0, t.d_t_eff, o.t_w, False), t.d_t_eff) for side, t in enumerate(o.tee)]
    research = w.place.problem.settings.research_openings and all(
        tees.compact_flange(w.s, top) for top in (True, False)
    )
    return own if research else usual


def vierendeel(w: Working) -> str:
    o, f_d, terms = w.p.opening, _strength(w), []
    w.given("h_eq", "mm", _load(w).h_eq, "equivalent height", "1-13 Table 8.3")
    w.given("a_eq", "mm", _load(w).a_eq, "equivalent length", "1-13 Table 8.3", needs=["h_eq"])
    own = [_tee(w, tag, f"{name} T", *tee) for (tag, name), tee in zip(_SIDES, _hinged_tees(w), strict=True)]
    for side, (tag, _) in enumerate(_SIDES):
        t, force = o.tee[side], _tee_force(w, side == 0, (own[0][1], own[1][1]))
        N_Ed = w.add(
            f"N_{tag}_Ed", "kN", "1-13 8.4", force, t.N_Ed, "compression is positive", needs=["a_eq"]
        )
        N_Rd = w.add(f"N_{tag}_Rd", "kN", "1-13 8.4(6)", f"{own[side][0]} * {f_d}", t.N_Rd)
        stem = w.given(f"d_t_eff_{tag}", "mm", t.d_t_eff, "effective flat stem in bending", "1-13 7.5")
        bent = tees.tee(w.s, side == 0, t.d_t_eff, o.t_w, True)
        W = w.given(
            f"W_{tag}",
            "mm3",
            bent.W_pl if o.plastic else bent.W_el,
            "plastic" if o.plastic else "elastic",
            needs=[stem],
        )
        M_Rd = w.add(f"M_{tag}_Rd", "kNm", "1-13 8.4", f"{W} * {f_d}", t.M_Rd)
        share, clause = (
            (f"({N_Ed} / {N_Rd})^2", "(8.11)") if o.plastic else (f"abs({N_Ed}) / {N_Rd}", "(8.12)")
        )
        if t.N_Rd:
            w.add(f"M_NV_{tag}_Rd", "kNm", f"1-13 {clause}", f"{M_Rd} * max(1 - {share}, 0)", t.M_NV_Rd)
        M_NV = w.given(f"M_NV_{tag}_Rd", "kNm", 0.0, "nothing is left", needs=[N_Rd])
        terms.append(f"min(2 * {M_NV} / a_eq, {_shear_share(w, side)} * {_shear_resistance(w)})")
    w.add("V_vier_Rd", "kN", "1-13 (8.10)", total(*terms))
    return w.result("u_vier", Check.vierendeel, "1-13 8.4", "{Vz} / V_vier_Rd")


def _strut(w: Working, tag: str, length: str, clause: str) -> str:
    """chi of a strip of web, on curve a."""
    slenderness = w.add(f"lambda_{tag}", "", clause, f"{length} / (pi * t_w * sqrt(E / f_y))")
    alpha = columns.curve(w, "alpha_wp", web_checks.CURVE_A, clause)
    return columns.reduction(w, tag, slenderness, alpha, "(6.49)")


def opening_web_buckling(w: Working) -> str:
    chi = _strut(w, "wp", f"{3.5 if _load(w).cut.rectangular else 2.4} * h_o", "1-13 8.5.2")
    w.add("N_w_Rd", "kN", "1-13 (8.18)", f"{chi} * 0.5 * h_o * t_w * {{fd1}}")
    share = largest(_shear_share(w, 0), _shear_share(w, 1))
    return w.result("u_wp", Check.opening_web_buckling, "1-13 8.5", f"{share} * {{Vz}} / N_w_Rd")


def end_post(w: Working) -> str:
    q, o = _load(w), w.p.opening
    factor = 2.5 if q.cut.rectangular else 1.75

    def miss(end: int) -> float:
        length = factor * math.hypot(q.s_e[end], q.cut.h_o)
        N_Rd = web_checks.strut(w.s, q, length, min(q.s_e[end], q.cut.h_o))[2]
        return abs(N_Rd / o.N_ep_Rd - 1) + abs(q.V_end[end] / o.N_ep_Rd / o.end_post - 1)

    end = min((0, 1), key=miss)
    w.given("s_e", "mm", q.s_e[end], "width of the end post")
    w.given("V_ep_Ed", "kN", q.V_end[end], "the largest shear in it")
    chi = _strut(w, "ep", f"{factor} * sqrt(s_e^2 + h_o^2)", "1-13 8.8.1")
    w.add("N_ep_Rd", "kN", "1-13 8.8.1", f"{chi} * min(s_e, h_o) * t_w * {{fd1}}")
    return w.result("u_ep", Check.end_post, "1-13 8.8.1", "V_ep_Ed / N_ep_Rd")


def _buckling_tee(w: Working, top: bool) -> str:
    """The formula of the check for one T."""
    s, q, o, tag, f_d = w.s, _load(w), w.p.opening, "tB" if top else "bB", _strength(w)
    (own, stem), (other, depth) = _squeezed(w, top, q.cut.h_o), _whole(w, not top, q.cut.h_o)
    A, z = _tee(w, tag, f"{_SIDES[not top][1]} T", own, stem)
    far = _tee(w, f"{tag}o", "other T", other, depth)[1]
    N = w.add(f"N_{tag}_Ed", "kN", "1-13 8.3.2", _tee_force(w, top, (z, far) if top else (far, z)))
    inertia = w.given(f"I_{tag}", "mm4", own.I_y)
    slenderness = w.add(
        f"lambda_{tag}", "", "1-13 8.3.2", f"0.5 * a_eff / pi * sqrt({A} * f_y / (E * {inertia}))"
    )
    chi = columns.reduction(
        w, tag, slenderness, columns.curve(w, "alpha_tB", web_checks.CURVE_C, "1-13 8.3.2"), "(6.49)"
    )
    N_b = w.add(f"N_b_{tag}_Rd", "kN", "1-13 8.3.2", f"{chi} * {A} * {f_d} * gamma_M0 / gamma_M1")
    d_t = tees.outstand(s, top, q.cut.h_o, q.cut.e_o)
    plastic = bool(tees.may_be_plastic(s, top, d_t))
    bent = tees.tee(s, top, min(d_t, tees.longest_outstand(s, q.cut.a_eff, plastic)), o.t_w, True)
    both = w.given(f"I_2_{tag}", "mm4", bent.I_y + other.I_y, "the sum for both T's in bending")
    sway = w.add(
        f"w_{tag}", "mm", "1-13 8.3.2", f"{{Vz}} * a_eff^3 / (12 * E * {both})", note="sway over the opening"
    )
    share = f"max({_shear_share(w, not top)}, 0.5)"
    M = w.add(f"M_{tag}_Ed", "kNm", "1-13 8.3.2", f"0.5 * {share} * {{Vz}} * a_eff + {N} * {sway}")
    W = w.given(f"W_{tag}", "mm3", bent.W_pl if plastic else bent.W_el, "plastic" if plastic else "elastic")
    load = (
        q.line_load and f"{w.given('q_o', 'N/mm', q.line_load, 'the load over the opening')} * a_eff^2 / 12"
    )
    return f"{N} / {N_b} + ({total(f'0.4 * {M}', load or '')}) / ({W} * {f_d})"


def tee_buckling(w: Working) -> str:
    formulas = [_buckling_tee(w, top) for top in (True, False)]
    formula = w.first_true(formulas, w.utilisation(Check.tee_buckling)) or formulas[int(w.q.My < 0)]
    return w.result("u_tB", Check.tee_buckling, "1-13 8.3.2", formula)
