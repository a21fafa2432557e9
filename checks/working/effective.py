"""Effective widths, and the effective section that they leave: EN 1993-1-5 4.3 and 4.4."""

from collections.abc import Callable, Iterable
from types import SimpleNamespace
from typing import Any, NamedTuple

from slank.checks.working import classes, plates
from slank.checks.working.plates import Wall
from slank.checks.working.working import Working, grouped, once, times, total
from slank.kernels.section import plates as rules
from slank.kernels.verdict import Check

# The iteration ends when the stresses move by 1e-4, and the widths here follow from the last of them.
ITERATED = 2e-3

Ends = list[tuple[float, float, float]]
# Defines psi for a wall's two ends under a tag, and returns its symbol.
Ratio = Callable[[str, Wall, Ends], str]


class Gap(NamedTuple):
    """The ineffective part of equal walls, whose symbols end in `tag`."""

    tag: str
    wall: Wall
    copies: int
    ends: Ends

    @property
    def area(self) -> str:
        return f"A_0_{self.tag}"


def _plane(mean: float, y: float, z: float) -> Any:
    return SimpleNamespace(mean=mean, slope_y=y, slope_z=z)


def _lost_share(w: Working, wall: Wall, plane: Any) -> float:
    stress: Any = SimpleNamespace()
    (rules.internal_stress if wall.internal else rules.outstand_stress)(
        *rules.end_stresses(wall.plate, plane), stress
    )
    if wall.internal:
        return rules.internal_gap(stress, w.s.per_internal_ratio[wall.number])[1]
    return rules.outstand_gap(stress, w.s.per_outstand_ratio[wall.number])[1]


def _k_sigma(wall: Wall, psi: str, value: float, tip_worse: bool) -> str:
    if not wall.internal:
        return classes.outstand_k_sigma(psi, value, tip_worse)
    if value >= 0:
        return f"8.2 / (1.05 + {psi})"
    if value > -1 + 1e-9:
        return f"7.81 - 6.29 * {psi} + 9.78 * {psi}^2"
    return f"5.98 * (1 - {psi if value >= -3 else '(-3)'})^2"


def _tip_worse(wall: Wall, ends: Ends) -> bool:
    return not wall.internal and ends[0][1:] != (wall.plate.y1, wall.plate.z1)


def _widths(w: Working, gap: Gap, psi: str, lost: float) -> None:
    tag, wall, value = gap.tag, gap.wall, w[psi]
    table, c = "1-5 Table 4.1" if wall.internal else "1-5 Table 4.2", plates.width(w, wall)
    k_sigma = w.add(f"k_sigma_{tag}", "", table, _k_sigma(wall, psi, value, _tip_worse(wall, gap.ends)))
    slenderness = f"{plates.ratio(w, wall)} / (28.4 * epsilon * sqrt({k_sigma}))"
    lambda_p = w.add(f"lambda_p_{tag}", "", "1-5 4.4(2)", slenderness, note=wall.name)
    less = f"0.055 * (3 + {psi if value >= -3 else '(-3)'})" if wall.internal else "0.188"
    rho = w.add(
        f"rho_{tag}",
        "",
        "1-5 (4.2)" if wall.internal else "1-5 (4.3)",
        f"({lambda_p} - {less}) / {lambda_p}^2",
    )
    b_c = w.add(f"b_c_{tag}", "mm", table, f"{c} / (1 - {psi})", note="in compression") if value < 0 else c
    w.add(f"b_eff_{tag}", "mm", table, f"{rho} * {b_c}", note="effective width")
    w.add(f"b_0_{tag}", "mm", "", f"{b_c} - b_eff_{tag}", lost * wall.plate.c, "ineffective")
    area = times(gap.copies, f"b_0_{tag} * {plates.thickness(w, wall)}")
    w.add(gap.area, "mm2", "", area, note=f"{gap.copies} such plates" * (gap.copies > 1))


def _gaps(w: Working, state: str, walls: Iterable[Wall], plane: Any, ratio: Ratio, axes: str) -> list[Gap]:
    """Walls count as equal if their stresses are, and their positions along `axes`."""
    alike: dict[Any, list[Wall]] = {}
    for wall in walls:
        if _lost_share(w, wall, plane) > 0:
            ends = wall.ends(plane)
            places = [end[1 + "yz".index(axis)] for end in ends for axis in axes]
            key = wall.tag, _tip_worse(wall, ends), *(round(v, 9) for v in (ends[1][0] / ends[0][0], *places))
            alike.setdefault(key, []).append(wall)
    found: list[Gap] = []
    for wall, *others in alike.values():
        number = sum(gap.wall.tag == wall.tag for gap in found)
        gap = Gap(
            f"{wall.tag}{'abcdefgh'[number] * bool(number)}_{state}", wall, 1 + len(others), wall.ends(plane)
        )
        _widths(w, gap, ratio(gap.tag, wall, gap.ends), _lost_share(w, wall, plane))
        found.append(gap)
    return found


def _end(w: Working, tag: str, wall: Wall, ends: Ends, axis: str, end: int) -> str:
    note = f"the {('more', 'less')[end]} compressed end of the {wall.name}"
    return w.given(f"{axis}_{end + 1}_{tag}", "mm", ends[end][1 + "yz".index(axis)], note)


def _centre(w: Working, gap: Gap, axis: str) -> str:
    """Of an ineffective part, from the gross centroid."""
    tag, wall, i = gap.tag, gap.wall, 1 + "yz".index(axis)
    symbol, rise = f"{axis}_0_{tag}", (gap.ends[1][i] - gap.ends[0][i]) / wall.plate.c
    if abs(rise) < 1e-12:
        return w.given(symbol, "mm", gap.ends[0][i], f"of the {wall.name}, from the centroid")
    psi = f"psi_{tag}"
    if wall.internal:
        first = f"2 * b_eff_{tag} / (5 - {psi})" if w[psi] >= 0 else f"0.4 * b_eff_{tag}"
        before = w.add(f"b_e1_{tag}", "mm", "1-5 Table 4.1", first)
    else:
        before = "" if _tip_worse(wall, gap.ends) else f"b_eff_{tag}"
    along = total(before, f"b_0_{tag} / 2")
    start = _end(w, tag, wall, gap.ends, axis, 0)
    if abs(abs(rise) - 1) < 1e-12:
        formula = f"{start} + {along}" if rise > 0 else f"{start} - {along.replace('+', '-')}"
    else:
        formula = (
            f"{start} + {w.given(f'n_{axis}_{tag}', '', rise, f'slope of the {wall.name} along {axis}')} "
            f"* ({along})"
        )
    return w.add(symbol, "mm", "", formula, note="centre of the ineffective part")


def _area(gaps: list[Gap]) -> str:
    return " - ".join(["A", *(gap.area for gap in gaps)])


def _shift(w: Working, symbol: str, gaps: list[Gap], axis: str, area: str, value: float | None = None) -> str:
    """Of the centroid; empty if there is none."""
    moments = total(*(f"{gap.area} * {_centre(w, gap, axis)}" for gap in gaps))
    formula = f"-{f'({moments})' if len(gaps) > 1 else moments} / {grouped(area)}"
    if abs(w.value_of(formula)) < 1e-7:
        return ""
    return w.add(symbol, "mm", "1-5 4.3", formula, value, f"shift of the centroid along {axis}")


def _inertia(w: Working, symbol: str, gaps: list[Gap], axis: str, area: str, shift: str) -> str:
    """About the effective centroid, of the distances along `axis`."""
    terms = ["I_y" if axis == "z" else "I_z"]
    for gap in gaps:
        plate, b, t = gap.wall.plate, f"b_0_{gap.tag}", plates.thickness(w, gap.wall)
        along = abs(plate.dz if axis == "z" else plate.dy)
        slope = f"n_{axis}_{gap.tag}"
        centre = _centre(w, gap, axis)
        own = (
            f"{b}^2"
            if along == 1
            else f"{t}^2"
            if along < 1e-12
            else f"({b}^2 * {slope}^2 + {t}^2 * (1 - {slope}^2))"
        )
        terms.append(f"{gap.area} * ({centre}^2 + {own} / 12)")
    terms += [f"{grouped(area)} * {shift}^2"] * bool(shift)
    return w.add(symbol, "mm4", "1-5 4.3", " - ".join(terms))


def _uniform(w: Working, axes: str) -> list[Gap]:
    def ratio(tag: str, wall: Wall, ends: Ends) -> str:
        return w.given(f"psi_{tag}", "", 1.0, "uniform compression")

    return _gaps(w, "N", plates.walls(w), _plane(1.0, 0.0, 0.0), ratio, axes)


@once
def _uniform_gaps(w: Working) -> list[Gap]:
    return _uniform(w, "y" * bool(w.s.e_Nz) + "z" * bool(w.s.e_Ny))


@once
def area(w: Working) -> str:
    """Under uniform compression: A or A_eff."""
    if not w.s.slender:
        return "A"
    return w.add("A_eff", "mm2", "1-5 4.3(3)", _area(_uniform_gaps(w)), note="under uniform compression")


@once
def shift_moment(w: Working, about: str) -> str:
    """N e_N about y or z; empty if there is none."""
    if not (value := w.p.dM_y if about == "y" else w.p.dM_z) or not w.acts("N"):
        return ""
    e_N = w.s.e_Ny if about == "y" else w.s.e_Nz
    shift = _shift(w, f"e_N_{about}", _uniform_gaps(w), "z" if about == "y" else "y", area(w), e_N)
    shift = shift or w.given(f"e_N_{about}", "mm", e_N, "shift of the centroid")
    return w.add(f"dM_{about}", "kNm", "6.2.2.5(4)", f"{'-' * (about == 'z')}N_Ed * {shift}", value)


@once
def modulus(w: Working, about: str, positive: bool) -> str:
    """W_eff under a moment of this sign alone. The flanges go first, and the webs' psi follows: 4.4(3)."""
    axis, own = "z" if about == "y" else "y", (w.q.My or w.p.dM_y) if about == "y" else (w.q.Mz or w.p.dM_z)
    state = about + "r" * bool(positive != (own >= 0))
    sign = (1.0 if positive else -1.0) * (1.0 if about == "y" else -1.0)
    slopes = (0.0, sign) if about == "y" else (sign, 0.0)
    webs = [wall for wall in plates.walls(w) if abs(getattr(wall.plate, f"d{axis}")) == 1]

    def ratio_about(neutral: str) -> Ratio:
        def ratio(tag: str, wall: Wall, ends: Ends) -> str:
            if abs(abs(psi := ends[1][0] / ends[0][0]) - 1) < 1e-9:
                return w.given(f"psi_{tag}", "", round(psi), f"under M{about} alone")
            less, more = (_end(w, tag, wall, ends, axis, end) for end in (1, 0))
            formula = f"({less} - {neutral}) / ({more} - {neutral})" if neutral else f"{less} / {more}"
            return w.add(f"psi_{tag}", "", "1-5 4.4(3)", formula, psi, f"under M{about} alone")

        return ratio

    flanges = [wall for wall in plates.walls(w) if wall not in webs]
    gaps = _gaps(w, state, flanges, _plane(0.0, *slopes), ratio_about(""), axis)
    first = _shift(w, f"e_f_{state}", gaps, axis, _area(gaps)) if gaps else ""
    gaps += _gaps(
        w, state, webs, _plane(-sign * w[first] if first else 0.0, *slopes), ratio_about(first), axis
    )
    inertia, shift = f"I_{about}", ""
    if gaps:
        left = w.add(f"A_eff_{state}", "mm2", "1-5 4.3(4)", _area(gaps), note=f"under M{about} alone")
        shift = _shift(w, f"e_{state}", gaps, axis, left)
        inertia = _inertia(w, f"I_eff_{state}", gaps, axis, left, shift)
    plane = _plane(-sign * w[shift] if shift else 0.0, *slopes)
    fibre = w.given(f"{axis}_e_{state}", "mm", plates.worst_fibre(w, plane)[axis == "z"], "the extreme fibre")
    distance = plates.weakened(w, plane, f"abs({fibre} - {shift})" if shift else f"abs({fibre})")
    value = w.s.per_fy / w.s.per_Meff[2 * (about == "z") + (not positive)]
    formula = f"{inertia} / {f'({distance})' if '/' in distance else distance}"
    return w.add(
        f"W_eff_{state}", "mm3", "1-5 4.3(4)", formula, value, "for the other sign" * (state != about)
    )


def _product(w: Working, gaps: list[Gap], shift_y: str, shift_z: str) -> str:
    """I_yz about the effective centroid."""
    terms = []
    for gap in gaps:
        plate, term = gap.wall.plate, f"{_centre(w, gap, 'y')} * {_centre(w, gap, 'z')}"
        if abs(plate.dy * plate.dz) > 1e-12:
            t = plates.thickness(w, gap.wall)
            term = f"({term} + n_y_{gap.tag} * n_z_{gap.tag} * (b_0_{gap.tag}^2 - {t}^2) / 12)"
        terms.append(f"{gap.area} * {term}")
    terms += [f"A_eff_it * {shift_y} * {shift_z}"] * bool(shift_y and shift_z)
    return w.add("I_yz_it", "mm4", "1-5 4.3", "-" + " - ".join(terms))


def _balanced_stress(w: Working, gaps: list[Gap], axes: str) -> str:
    """The formula of the stress at the worst fibre that balances the forces on what `gaps` leave."""
    left = w.add("A_eff_it", "mm2", "1-5 4.3(4)", _area(gaps), note="under these forces")
    shift = {axis: _shift(w, f"e_{axis}_it", gaps, axis, left) for axis in axes}
    inertia = {a: _inertia(w, f"I_{'z' if a == 'y' else 'y'}_it", gaps, a, left, shift[a]) for a in axes}
    point, arm, moment = plates.worst_fibre(w, w.p.plane), {}, {"z": "M_y_Ed", "y": "(-M_z_Ed)"}
    for axis in axes:
        fibre = w.given(f"{axis}_e_it", "mm", point[axis == "z"], "the worst fibre")
        arm[axis] = f"({fibre} - {shift[axis]})" if shift[axis] else fibre
        if shift[axis] and w.acts("N"):
            formula = f"{moment[axis].strip('()')} + N_Ed * {shift[axis]}"
            moment[axis] = w.add(
                f"M_{'z' if axis == 'y' else 'y'}_it", "kNm", "", formula, note="about the new centroid"
            )
    terms = [f"{moment[axis]} * {arm[axis]} / {inertia[axis]}" for axis in axes]
    if len(axes) == 2:
        I_yz = _product(w, gaps, shift["y"], shift["z"])
        for i, (axis, other) in enumerate((("y", "z"), ("z", "y"))):
            slope = (
                f"({moment[axis]} * {inertia[other]} - {moment[other]} * {I_yz}) / (I_y_it * I_z_it - "
                f"{I_yz}^2)"
            )
            terms[i] = (
                f"{w.add(f'g_{axis}', 'MPa/mm', '', slope, note=f'slope of the stress along {axis}')} * "
                f"{arm[axis]}"
            )
    return f"abs({total(w.acts('N') and f'-N_Ed / {left}', *terms)})"


@once
def stress_plane(w: Working) -> str:
    p, needs = w.p, [classes.section_class(w)]

    def ratio(tag: str, wall: Wall, ends: Ends) -> str:
        for end in (0, 1):
            note = f"by iteration: at the {('more', 'less')[end]} compressed end of the {wall.name}"
            w.given(f"sigma_{end + 1}_{tag}", "MPa", ends[end][0], note)
        return w.add(f"psi_{tag}", "", "1-5 4.4(2)", f"sigma_2_{tag} / sigma_1_{tag}")

    size = abs(p.plane.mean) + abs(p.plane.slope_y) * w.s.y_max + abs(p.plane.slope_z) * w.s.h
    slopes = {"y": p.plane.slope_y * w.s.y_max, "z": p.plane.slope_z * w.s.h}
    axes = "".join(axis for axis, slope in slopes.items() if abs(slope) > 1e-9 * size)
    if p.unconverged:
        w.given(
            "sigma_x_Ed",
            "MPa",
            p.iterated_stress,
            "the iteration did not converge: its first step",
            "1-5 4.3(4)",
        )
    elif gaps := _gaps(w, "it", plates.walls(w), p.plane, ratio, axes):
        formula = plates.weakened(w, p.plane, _balanced_stress(w, gaps, axes))
        note = f"iterated in {p.rounds:.0f} rounds, and confirmed here from the widths"
        w.add("sigma_x_Ed", "MPa", "1-5 4.3(4)", formula, note=note, tolerance=ITERATED)
    else:
        gross = plates.gross_stress(w, "e_it", *plates.worst_fibre(w, p.plane)[:2], "the worst fibre")
        formula = plates.weakened(w, p.plane, f"abs({gross})")
        w.add("sigma_x_Ed", "MPa", "1-5 4.3(4)", formula, note="every plate is effective", tolerance=ITERATED)
    return w.result("u_it", Check.stress_plane, "1-5 4.3(4)", "sigma_x_Ed / ({fd0})", needs=needs)
