"""The class of each plate, with its c/t and its limit: Table 5.2."""

import copy
from types import SimpleNamespace
from typing import Any, NamedTuple

from slank.checks.working import given, plates
from slank.checks.working.plates import Wall
from slank.checks.working.working import Working, largest, once
from slank.kernels import fields
from slank.kernels.member.fire import EPSILON_FACTOR, TRACE
from slank.kernels.section import classify, elastic
from slank.kernels.section.plates import end_stresses

CLAUSE = "Table 5.2"


class _Stressed(NamedTuple):
    section_class: int
    alpha: float
    along: float
    plane: Any
    wall: Wall


def _stressed(w: Working, wall: Wall, My: float) -> _Stressed:
    q: Any = copy.copy(w.q)
    p: Any = SimpleNamespace(elastic=SimpleNamespace(), section_class=1.0)
    q.My, q.gamma_M0 = My, 1 / q.k_y if w.hot else q.gamma_M0
    classify.set_stresses(w.s, q, p)
    (classify.classify_internal if wall.internal else classify.classify_outstand)(w.s, q, p, wall.number)
    alpha, along = classify.compressed_share(wall.plate, p, max(end_stresses(wall.plate, p.elastic)))
    return _Stressed(int(p.section_class), alpha, along, p.elastic, wall)


def _psi(w: Working, found: _Stressed) -> str:
    wall, (first, second) = found.wall, found.wall.ends(found.plane)
    symbol, psi = f"psi_{wall.tag}", second[0] / first[0]
    if abs(abs(psi) - 1) < 1e-9 or not (w.acts("My") or w.acts("Mz")):
        return w.given(symbol, "", psi, f"stress ratio of the {wall.name}")
    for end, (stress, y, z) in enumerate((first, second), 1):
        formula = plates.gross_stress(w, f"{wall.tag}_{end}", y, z, f"end {end} of the {wall.name}")
        w.add(f"sigma_{wall.tag}_{end}", "MPa", "", formula, stress, "compression" * (end == 1))
    return w.add(symbol, "", CLAUSE, f"sigma_{wall.tag}_2 / sigma_{wall.tag}_1", psi)


def _alpha(w: Working, found: _Stressed) -> str:
    wall, f_yd = found.wall, "k_y_theta * f_y" if w.hot else "f_y / gamma_M0"
    usual = [f"0.5 - N_Ed / (2 * {plates.width(w, wall)} * {plates.thickness(w, wall)} * {f_yd})"] * w.acts(
        "N"
    )
    note = f"share of the {wall.name} in compression, at the plastic neutral axis"
    return w.either(f"alpha_{wall.tag}", "", CLAUSE, usual, found.alpha, note)


def outstand_k_sigma(psi: str, value: float, tip_worse: bool) -> str:
    """The formula of EN 1993-1-5 Table 4.2, for the symbol `psi` with this value."""
    if tip_worse:
        psi = psi if value >= -3 else "(-3)"
        return f"0.57 - 0.21 * {psi} + 0.07 * {psi}^2"
    if value >= 0:
        return f"0.578 / ({psi} + 0.34)"
    return f"1.7 - 5 * {psi} + 17.1 * {psi}^2" if value >= -1 else "23.8"


def _plastic_limit(w: Working, found: _Stressed, epsilon: str) -> str:
    second, alpha = found.section_class == 2, found.alpha
    if not found.wall.internal:
        limit = f"{10 if second else 9} * {epsilon}"
        if alpha == 1:
            return limit
        return f"{limit} / {_alpha(w, found)}{'' if found.along >= 0 else '^1.5'}"
    if alpha == 1 or abs(alpha - 0.5) < 1e-12:
        return f"{((33, 38) if alpha == 1 else (72, 83))[second]} * {epsilon}"
    if alpha > 0.5:
        return f"{456 if second else 396} * {epsilon} / (13 * {_alpha(w, found)} - 1)"
    return f"{41.5 if second else 36} * {epsilon} / {_alpha(w, found)}"


def _elastic_limit(w: Working, found: _Stressed, epsilon: str) -> str:
    wall, (first, second) = found.wall, found.wall.ends(found.plane)
    value = second[0] / first[0]
    if not wall.internal:
        if abs(value - 1) < 1e-9 or w.gives(f"{plates.ratio(w, wall)} <= 14 * {epsilon}", 1):
            return f"14 * {epsilon}"
        tip_worse = (first[1], first[2]) != (wall.plate.y1, wall.plate.z1)
        k_sigma = outstand_k_sigma(_psi(w, found), value, tip_worse)
        return f"max(21 * sqrt({w.add(f'k_sigma_{wall.tag}', '', '1-5 Table 4.2', k_sigma)}), 14) * {epsilon}"
    if abs(abs(value) - 1) < 1e-9:
        return f"{42 if value > 0 else 124} * {epsilon}"
    psi = _psi(w, found)
    return (
        f"42 * {epsilon} / (0.67 + 0.33 * {psi})"
        if value > -1
        else f"62 * {epsilon} * (1 - {psi}) * sqrt(-{psi})"
    )


def _of_plate(w: Working, found: _Stressed, epsilon: str) -> str:
    wall, own = found.wall, found.section_class
    symbol, ratio = f"class_{wall.tag}", plates.ratio(w, wall)
    if own == 3 and wall.ends(found.plane)[0][0] <= 0:
        return w.given(symbol, "", own, f"{wall.name}: in tension while it is elastic", CLAUSE, needs=[ratio])
    limit = (_plastic_limit if own <= 2 else _elastic_limit)(w, found, epsilon)
    most = w.add(f"ct_{wall.tag}_max", "", CLAUSE, limit, note=f"limit of class {min(own, 3)}")
    return w.given(symbol, "", own, wall.name, CLAUSE, since=f"{ratio} {'>' if own == 4 else '<='} {most}")


def _of_shape(w: Working, epsilon: str) -> list[str]:
    """Sheet 3, and shapes without plates."""
    s, own = w.s, int(w.p.section_class)
    if s.tube_ratio and w.gives(f"{given.of_section(w, 'dt', '', s.tube_ratio, 'd / t')} > 0", 1):
        limits = (n for n in (50, 70, 90) if w.gives(f"dt <= {n} * {epsilon}^2", 1))
        if (limit := next(limits, None)) and (own > 1 or limit == 50):
            return [
                w.given(
                    "class_t", "", (limit - 30) / 20, "tube", CLAUSE, since=f"dt <= {limit} * {epsilon}^2"
                )
            ]
        return [w.given("class_t", "", own, "tube", CLAUSE, needs=["dt"])]
    squeezed = all(min(end_stresses(wall.plate, w.p.elastic)) >= 0 for wall in plates.walls(w))
    if s.angle_ratio and w.q.N < 0 and squeezed:
        given.of_section(w, "ht", "", s.angle_ratio, "the larger of h / (15 t) and (b + h) / (23 t)", CLAUSE)
        if w.gives(f"ht > {epsilon}", 1):
            return [w.given("class_a", "", 4, "angle in compression", CLAUSE, since=f"ht > {epsilon}")]
    return [w.given("class_s", "", s.given_class, "of this shape")] if s.given_class else []


@once
def section_class(w: Working) -> str:
    epsilon = w.add("epsilon_fi", "", "1-2 4.2.2", f"{EPSILON_FACTOR} * epsilon") if w.hot else "epsilon"
    bare = w.hot and not (w.q.N or w.q.My or w.q.Mz) and w.q.Vz
    moments = (TRACE, -TRACE) if bare else (w.q.My,)
    worst: dict[str, _Stressed] = {}
    for found in (_stressed(w, wall, My) for wall in plates.walls(w) for My in moments):
        if found.alpha > 0 and found[:2] > worst.get(found.wall.tag, (0, 0))[:2]:
            worst[found.wall.tag] = found
    parts = [*(_of_plate(w, found, epsilon) for found in worst.values()), *_of_shape(w, epsilon)]
    note = "under shear alone, as in bending" * bool(bare)
    if elastic.elastic_class in w.place.lane.stages:
        parts, note = [*parts, "3"], "elastic design"
    if not parts:
        nothing = "no plate is compressed" if w.s.kind != fields.GENERAL and plates.walls(w) else "solid"
        return w.given("section_class", "", w.p.section_class, nothing, "5.5.2")
    return w.add("section_class", "", "5.5.2(6)", largest(*parts), note=note)
