"""The cross-section under several forces at once: 6.2.8 to 6.2.10, 6.2.7(5) and (6.1)."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

from slank.checks.working import classes, effective, given, plates, resistances
from slank.checks.working.resistances import axial_share, bending_resistance, moment
from slank.checks.working.working import Working, largest, once, total
from slank.kernels import fields
from slank.kernels.section import elastic
from slank.kernels.verdict import Check


class Reduced(NamedTuple):
    """Symbols for the interaction. `n` is empty without N, and `M_Rd` has the axes that are bent."""

    tag: str
    n: str
    M_Rd: dict[str, str]
    # a of 6.2.9.1(5) for an axis.
    web_share: Callable[[str], str]


def bent(w: Working) -> list[str]:
    """Above a utilisation of 1, the powers of (6.41) count even if one moment is only rounding."""
    return [
        about for about in "yz" if w.acts(f"M{about}") or (getattr(w.q, f"M{about}") and w.p.utilisation > 1)
    ]


def _flanges(w: Working, about: str) -> str:
    """The area of the walls that lie across the plane of bending."""
    s = w.s
    if about == "z":
        return "2 * h * t_w"
    if s.plastic_rule == fields.BOX_RULE:
        return given.both_flanges(w, "{b} * {t}")
    area = s.panel[0].flange[0].A + s.panel[0].flange[1].A
    usual = given.both_flanges(w, "{b} * {t}")
    return usual if w.gives(usual, area) else given.of_section(w, "A_fl", "mm2", area, "of both flanges")


def _share_name(w: Working, about: str) -> tuple[str, str]:
    """a, or a_w and a_f of a box; and the axis whose flanges it leaves out."""
    return (
        (("a_y", "y") if about == "y" else ("a_z", "z"))
        if w.s.plastic_rule == fields.BOX_RULE
        else ("a", "y")
    )


def web_share(w: Working, about: str) -> str:
    symbol, about = _share_name(w, about)
    return w.add(symbol, "", "6.2.9.1(5)", f"min(max(1 - {_flanges(w, about)} / A, 0), 0.5)")


def _moment_left(w: Working, own: Reduced, about: str) -> str:
    rule, n, M = w.s.plastic_rule, own.n, own.M_Rd[about]
    if not n:
        return M
    since = ""
    if rule == fields.I_RULE and about == "z":
        a = own.web_share(about)
        if w[n] <= w[a]:
            formula, clause, since = M, "(6.37)", f"{n} <= {a}"
        else:
            formula, clause = f"{M} * (1 - (({n} - {a}) / (1 - {a}))^2)", "(6.38)"
    elif rule in (fields.I_RULE, fields.BOX_RULE):
        formula = f"{M} * min((1 - {n}) / (1 - 0.5 * {own.web_share(about)}), 1)"
        clause = "(6.36)" if rule == fields.I_RULE else "(6.39)" if about == "y" else "(6.40)"
    else:
        left, clause = {
            fields.TUBE_RULE: (f"(1 - {n}^1.7)", "6.2.9.1(6)"),
            fields.RECTANGLE_RULE: (f"(1 - {n}^2)", "(6.32)"),
            fields.ROUND_RULE: (f"cos({n} * pi / 2)", "6.2.9.1(2)"),
        }[int(rule)]
        formula = f"{M} * {left}"
    if w[n] >= 1:
        return w.given(f"M_N{own.tag}_{about}_Rd", "kNm", 0.0, "nothing is left", clause, since=f"{n} >= 1")
    return w.add(f"M_N{own.tag}_{about}_Rd", "kNm", clause, formula, since=since)


def _plastic(w: Working, own: Reduced) -> tuple[str, str]:
    """The formulas for one moment at a time, and for both; the second is empty if it is not needed."""
    rule, n = w.s.plastic_rule, own.n
    if rule == fields.LINEAR_SUM:
        shares = [f"{moment(w, about)} / {M}" for about, M in own.M_Rd.items()]
        return total(n, bool(shares) and largest(*shares)), total(n, *shares) * (len(shares) == 2)
    shares = [f"{moment(w, about)} / {_moment_left(w, own, about)}" for about in own.M_Rd]
    if len(shares) < 2:
        return total(*shares), ""
    u_y, u_z = shares
    if rule in (fields.TUBE_RULE, fields.ROUND_RULE):
        return f"sqrt(({u_y})^2 + ({u_z})^2)", ""
    if rule == fields.I_RULE:
        beta = w.add(f"beta_N{own.tag}", "", "(6.41)", f"max(5 * {n}, 1)") if n else ""
        return largest(*shares), f"({u_y})^2 + " + (f"({u_z})^{beta}" if beta else u_z)
    box = f"1.66 / max(1 - 1.13 * {n}^2, 1.66 / 6)" if n else "1.66"
    bar = f"1.73 + 1.8 * min({n}, 1)^3" if n else "1.73"
    alpha = w.add(f"alpha_N{own.tag}", "", "(6.41)", box if rule == fields.BOX_RULE else bar)
    return largest(*shares), f"({u_y})^{alpha} + ({u_z})^{alpha}"


@once
def _unreduced(w: Working) -> Reduced:
    M_Rd = {about: bending_resistance(w, about) for about in bent(w)}
    return Reduced("", axial_share(w) if w.acts("N") else "", M_Rd, lambda about: web_share(w, about))


def bending_axial(w: Working) -> str:
    clause = "(6.2)" if w.s.plastic_rule == fields.LINEAR_SUM else "(6.31)"
    return w.result("u_MN", Check.bending_axial, clause, _plastic(w, _unreduced(w))[0])


def biaxial(w: Working) -> str:
    # Both moments, even if one is only rounding.
    own = _unreduced(w)._replace(M_Rd={about: bending_resistance(w, about) for about in "yz"})
    both, linear = _plastic(w, own)[1], w.s.plastic_rule == fields.LINEAR_SUM
    return w.result("eq_6_41", Check.biaxial, "(6.2)" if linear else "(6.41)", both)


@once
def elastic_stress(w: Working) -> str:
    plane, stress = w.p.elastic, w.utilisation(Check.elastic_stress) * w.s.fy / w.q.gamma_M0
    formula = total(w.acts("N") and "{N} / A", *(f"{moment(w, about)} / W_el_{about}" for about in bent(w)))
    if not w.gives(formula, stress):
        gross = plates.gross_stress(w, "e", *plates.worst_fibre(w, plane)[:2], "the worst fibre")
        formula = plates.weakened(w, plane, f"abs({gross})")
    w.add("sigma_el_Ed", "MPa", "6.2.9.2", formula, stress, needs=[classes.section_class(w)])
    return w.result("u_el", Check.elastic_stress, "(6.42)", "sigma_el_Ed / ({fd0})")


@once
def effective_section(w: Working) -> str:
    terms = [axial_share(w)] if w.acts("N") else []
    for about in "yz":
        shift, M = effective.shift_moment(w, about), f"M_{about}_Ed" * w.acts(f"M{about}")
        if shift or M:
            W = effective.modulus(w, about, bool(w.value_of(total(M, shift)) >= 0))
            terms.append(f"{f'abs({total(M, shift)})' if shift else moment(w, about)} / ({W} * {{fd0}})")
    return w.result(
        "u_eff", Check.effective_section, "1-5 (4.15)", total(*terms), needs=[classes.section_class(w)]
    )


def _by_stress(w: Working) -> str:
    return effective_section(w) if w.slender else elastic_stress(w)


def _lag_share(w: Working) -> str:
    lag = resistances.shear_lag(w, False) if w.acts("My") else ""
    return lag and f"{resistances.bending(w, 'y')} * (1 - 1 / {lag})"


def elastic_share(w: Working) -> str:
    """The utilisation of classes 3 and 4 that the later checks take."""
    if not (added := _lag_share(w)):
        return _by_stress(w)
    return w.add("u_el_lag", "", "1-5 3.3", f"{_by_stress(w)} + {added}", w.p.u_elastic)


def shear_lag(w: Working) -> str:
    stress = largest(_by_stress(w), w.slender and effective.stress_plane(w))
    return w.result("u_lag", Check.shear_lag, "1-5 3.3", total(stress, _lag_share(w)))


def _alone(w: Working, force: str, by_flanges: bool) -> str:
    """The share of a resistance that is left when the shear area has yielded. Empty for none."""
    s, web, part = w.s, w.s.web[0], "f" if by_flanges else "w"
    own, name = s.flanges if by_flanges else s.webs, "outside the shear area" if by_flanges else "of the webs"
    if force != "N":
        if not (by_flanges or w.plastic):
            return ""
        value = own.Wpl_y if force == "y" else own.Wpl_z
        h_w, t_w = given.web(w, 0)
        usual = f"W_pl_y - {t_w} * {h_w}^2 / 4" * (force == "y" and by_flanges)
        share = f"{given.derived(w, f'W_{part}_{force}', 'mm3', usual, value, name)} / W_pl_{force}"
        if force == "y" and by_flanges and w.slender and s.panel[0].count:
            side = int(w.q.My < 0)
            buckled = w.given(
                "s_f_eff", "", web.M_f[side] / web.M_pl[side], "M_f / M_pl, with the effective flange"
            )
            return f"min({share}, {buckled})"
        return share
    area = given.derived(
        w, f"A_{part}_N", "mm2", "A - A_v_0" * bool(resistances.bare_shear_area(w)), own.A, name
    )
    if not (w.slender and w.q.N < 0):
        return f"{area} / A"
    lost = w.given("A_lost_f", "mm2", web.lost[0] + web.lost[1], "ineffective in the flanges")
    left = f"{area} - {lost}" if by_flanges else f"{area} - (A - {effective.area(w)} - {lost})"
    return f"min({area} / A, max({left}, 0) / {effective.area(w)})"


def _left_by_shear(w: Working, force: str, rho: dict[str, str]) -> str:
    """`force` is N, y or z."""
    high, *low = sorted(rho, key=lambda along: -w[rho[along]])
    alone = _alone(w, force, high == "z")
    if not low:
        return f"(1 - {rho[high]} * (1 - {alone}))" if alone else f"(1 - {rho[high]})"
    return f"({total(f'1 - {rho[high]}', alone and f'({rho[high]} - {rho[low[0]]}) * {alone}')})"


def bending_shear(w: Working) -> str:
    p, rho = w.p, {}
    for along in "yz":
        if getattr(p, f"rho_{along}"):
            u = resistances.shear(w, along)
            rho[along] = w.add(
                f"rho_{along}", "", "6.2.8(3)", f"(2 * {u if w[u] <= 1 else f'min({u}, 1)'} - 1)^2"
            )
    if not (value := w.utilisation(Check.bending_shear)) < 1e9:
        return w.given("u_MV", "", value, "no resistance is left", "6.2.8", needs=list(rho.values()))
    M_Rd, n, plain = {}, "", w.plastic and w.s.plastic_rule == fields.I_RULE and "y" not in rho
    for about in bent(w):
        formula = f"{bending_resistance(w, about)} * {_left_by_shear(w, about, rho)}"
        left = abs(getattr(w.q, f"M{about}")) / getattr(p.sheared, f"m_{about}")
        M_Rd[about] = w.add(
            f"M_{about}_V_Rd", "kNm", "(6.30)" if plain and about == "y" else "6.2.8(3)", formula, left
        )
    if w.acts("N"):
        w.add("k_N_V", "", "6.2.10(3)", _left_by_shear(w, "N", rho)[1:-1], p.sheared.A / w.s.A)
        n = w.add("n_V", "", "6.2.10(3)", f"{axial_share(w)} / k_N_V", p.sheared.n)

    def share(about: str) -> str:
        symbol, about = _share_name(w, about)
        weak = f" * (1 - {rho[about]})" if about in rho else ""
        return w.add(
            f"{symbol}_V", "", "6.2.9.1(5)", f"min(max(1 - {_flanges(w, about)}{weak} / (k_N_V * A), 0), 0.5)"
        )

    if w.plastic:
        formula = largest(*_plastic(w, Reduced("V", n, M_Rd, share)), n)
    else:
        sheared = total(n, *(f"{moment(w, about)} / {M}" for about, M in M_Rd.items()))
        whole = total(n and axial_share(w), *(resistances.bending(w, about) for about in M_Rd))
        formula = f"{elastic_share(w)} * ({sheared}) / ({whole})"
    return w.result("u_MV", Check.bending_shear, "6.2.10" if n else "6.2.8", formula)


def torsion_bending(w: Working) -> str:
    w.add(
        "k_T", "", "6.2.7(5)", f"sqrt(1 - {resistances.torsion(w)}^2)", note="the share of f_y that is left"
    )
    if not w.plastic:
        return w.result("u_MT", Check.torsion_bending, "6.2.7(5)", f"{elastic_share(w)} / k_T")
    whole = _unreduced(w)
    n = whole.n and w.add("n_T", "", "6.2.7(5)", f"{whole.n} / k_T")
    M_Rd = {
        about: w.add(f"M_{about}_T_Rd", "kNm", "6.2.7(5)", f"k_T * {M}") for about, M in whole.M_Rd.items()
    }
    formula = largest(*_plastic(w, Reduced("T", n, M_Rd, whole.web_share)), n)
    return w.result("u_MT", Check.torsion_bending, "6.2.7(5)", formula)


class _Point(NamedTuple):
    sigma: float
    parts: tuple[float, float, float]
    where: str
    t: float

    @property
    def tau(self) -> float:
        return sum(map(abs, self.parts))


@once
def _points(w: Working) -> list[_Point]:
    """Those at which the kernels check the stresses."""
    s, q, p, found = w.s, w.q, w.p, []
    for wall, point in itertools.product(plates.walls(w), range(elastic.STEPS + 3)):
        at = elastic.place_of(wall.plate, point)
        parts = elastic.wall_shear(s, q, wall.plate, s.flow[wall.number], not wall.internal, at)
        y, z = wall.plate.y1 + at * wall.plate.dy, wall.plate.z1 + at * wall.plate.dz
        where = f"in the {wall.name}, at y = {round(y) + 0} and z = {round(z) + 0} mm"
        found.append(_Point(elastic.wall_stress(s, p, wall.plate, at), parts, where, wall.plate.t))
    for y, z in zip(elastic.RING_Y, elastic.RING_Z, strict=True) if s.tube_ratio else ():
        where = f"in the direction ({y:.2f}, {z:.2f})"
        found.append(_Point(elastic.ring_stress(s, p, y, z), elastic.ring_shear(s, q, y, z), where, 0.0))
    return found


def _tau(w: Working, symbol: str, tag: str, point: _Point) -> str:
    terms, (Vy, Vz) = [], elastic.principal_shears(w.s, w.q)
    t = w.given(f"t_{tag}", "mm", point.t, point.where) if point.t else ""
    for along, about, V, tau in (("y", "z", Vy, point.parts[0]), ("z", "y", Vz, point.parts[1])):
        if abs(tau) < 1e-9:
            continue
        force = f"{{V{along}}}"
        if not w.gives(force, abs(V)):
            force = w.given(f"V_{along}_p", "kN", abs(V), "along the principal axis")
        if not t:
            share = w.given(f"k_{along}_{tag}", "", abs(tau * w.s.A / (2 * V)), f"of the peak, {point.where}")
            terms.append(f"2 * {share} * {force} / A")
            continue
        S = w.given(
            f"S_{about}_{tag}", "mm3", abs(tau / V) * w[f"I_{about}"] * point.t, "first moment of area there"
        )
        terms.append(f"{force} * {S} / (I_{about} * {t})")
    if abs(point.parts[2]) > 1e-9:
        W_t = w.given(
            f"W_t_{tag}", "mm3", abs(w.q.T / point.parts[2]), "I_T / t, or 2 t times the area of the cell"
        )
        terms.append(f"{{T}} / {W_t}")
    return w.add(symbol, "MPa", "(6.20)", total(*terms), point.tau)


def elastic_shear(w: Working) -> str:
    _tau(w, "tau_Ed", "s", max(_points(w), key=lambda point: point.tau))
    return w.result("u_tau", Check.elastic_shear, "(6.19)", "sqrt(3) * tau_Ed / ({fd0})")


def von_mises(w: Working) -> str:
    point = max(_points(w), key=lambda point: point.sigma**2 + 3 * point.tau**2)
    source = "of the effective section" if w.slender else "N / A + M z / I"
    w.given("sigma_j", "MPa", point.sigma, f"normal stress, {source}, on the worse face {point.where}")
    w.add("sigma_j_Ed", "MPa", "(6.1)", f"sqrt(sigma_j^2 + 3 * {_tau(w, 'tau_j', 'j', point)}^2)")
    return w.result("u_j", Check.von_mises, "(6.1)", "sigma_j_Ed / ({fd0})")
