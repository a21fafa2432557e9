"""Deflection with the gross stiffness (7.2). Bending is integrated from the moment diagram."""

from slank.kernels.diagrams.spans import Curve, either_root, ends_of, extremes, peak_of
from slank.kernels.engine.jit import driver, routine, rule, stage
from slank.kernels.engine.lanes import LANES, Floats, Ints
from slank.kernels.engine.simd import fmax, sqrt, where
from slank.kernels.fields import CELLS, Geometry, Job, Loads, Pairs, Sections
from slank.kernels.section.material import E, G
from slank.kernels.verdict import Check, record


@rule
def advance(curve: Curve, i: int, t: float, sag: float, slope: float) -> tuple[float, float]:
    """E I times the deflection and its slope at the share t of piece i, from those at its start."""
    M, bow, run = curve.M[i], 4.0 * curve.bow[i], t * (curve.x[i + 1] - curve.x[i])
    rise, bend = t * (curve.M[i + 1] - M + bow), t * t * bow
    return (
        sag + run * (slope + run * (M / 2.0 + rise / 6.0 - bend / 12.0)),
        slope + run * (M + rise / 2.0 - bend / 3.0),
    )


@routine
def largest_sag(curve: Curve, first: int, last: int, sag: float, slope: float) -> tuple[float, float]:
    """And its nearest station, from the values at the first. The slope is taken as linear within a cell."""
    largest, station, per_cell = abs(sag), float(first), CELLS / (curve.x[last] - curve.x[first])
    for i in range(first, last):
        width, here, turn = curve.x[i + 1] - curve.x[i], sag, slope
        steps = int(width * per_cell) + 1
        for step in range(1, steps + 1):
            there, next_turn = advance(curve, i, step / steps, sag, slope)
            t, found = step / steps, abs(there)
            if turn * next_turn < 0.0:
                t -= next_turn / (next_turn - turn) / steps
                found = fmax(found, abs(advance(curve, i, t, sag, slope)[0]))
            station = where(found > largest, i + (t > 0.5), station)
            largest, here, turn = fmax(found, largest), there, next_turn
        sag, slope = here, turn
    return largest, station


@driver
def integrate(curve: Curve, starts: Ints, length: float, cantilever: bool, out: Floats) -> None:
    """E I times the largest deflection of each diagram: from the chord, or from the tangent at the root.

    Each parabola is integrated exactly. Over inner supports the deflection is a small difference of large
    terms, so samples of the diagram would not do. The second row of `out` gets the nearest station.
    """
    for d in range(len(starts) - 1):
        (first, last), sag, slope = ends_of(starts, d), 0.0, 0.0
        for i in range(first, last):
            sag, slope = advance(curve, i, 1.0, sag, slope)
        span = curve.x[last] - curve.x[first]
        if not cantilever:
            out[0, d], out[1, d] = largest_sag(curve, first, last, 0.0, -sag / span)
            continue
        low, _, high, _ = extremes(curve, first, last, 0.0, length)
        start, end = abs(curve.M[first]), abs(curve.M[last])
        either = either_root(start, end, peak_of(low, high))
        from_start = largest_sag(curve, first, last, 0.0, 0.0)
        from_end = largest_sag(curve, first, last, slope * span - sag, -slope)
        out[0, d], out[1, d] = (
            from_end if (from_end[0] > from_start[0] if either else end > start) else from_start
        )


@rule
def shear_stiffness(s: Geometry) -> float:
    """G A_v for a vertical load: of the webs, or else of three quarters of the plastic shear area."""
    other = 0.75 * where(abs(s.shear_turn.sin) == 1.0, s.Av_y, s.Av_z)
    return G * where((s.A_w > 0.0) & (s.shear_turn.sin == 0.0), s.A_w, other)


@stage
def deflection(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        p.deflection = sqrt((q.EI_delta_z * s.per_Iy) ** 2 + (q.EI_delta_y * s.per_Iz) ** 2) / E
        p.deflection += where(q.GA_delta > 0.0, q.GA_delta / shear_stiffness(s), 0.0)
        record(p, Check.deflection.value, p.deflection / q.allowed_deflection)
