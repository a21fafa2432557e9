"""The effective section of class 4 (EN 1993-1-5 4.3): fixed properties, and the iterated stress plane."""

from slank.kernels.engine.jit import routine, rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import TINY, blend, fmax, sqrt, where
from slank.kernels.fields import (
    PLATES,
    Gap,
    Job,
    Loads,
    Moments,
    Pair,
    Pairs,
    Plane,
    Plate,
    Section,
    Sections,
)
from slank.kernels.section.plates import (
    end_stresses,
    internal_gap,
    internal_stress,
    outstand_gap,
    outstand_stress,
)
from slank.kernels.verdict import Check, record

ROUNDS = 100
# As a share of the largest stress. Each round divides the error several times over, so the rest is smaller.
TOLERANCE = 1e-4
# c/(t epsilon) up to which rho is 1 even in uniform compression.
STOCKY_INTERNAL, STOCKY_OUTSTAND = 38.0, 13.8


@rule
def remove(lost: Moments, plate: Plate, gap: Gap, to_y: float, to_z: float, parallel: bool) -> None:
    """Add a plate's ineffective part to `lost`, if its being parallel to (to_y, to_z) equals `parallel`."""
    area = where((abs(plate.dy * to_y + plate.dz * to_z) == 1.0) == parallel, plate.c * plate.t, 0.0)
    middle, square = gap.start + 0.5 * gap.length, gap.length**2
    span_y, span_z, t_y, t_z = plate.c * plate.dy, plate.c * plate.dz, plate.t * plate.dz, plate.t * plate.dy
    A, y, z = gap.length * area, plate.y1 + middle * span_y, plate.z1 + middle * span_z
    lost.A += A
    lost.y += A * y
    lost.z += A * z
    lost.yy += A * (t_y * t_y / 12.0 + square * (span_y * span_y / 12.0) + y * y)
    lost.zz += A * (t_z * t_z / 12.0 + square * (span_z * span_z / 12.0) + z * z)
    lost.yz += A * (square * (span_y * span_z / 12.0) - t_y * t_z / 12.0 + y * z)


@rule
def clear(lost: Moments) -> None:
    lost.A = lost.y = lost.z = lost.yy = lost.zz = lost.yz = 0.0


@rule
def set_plane(plane: Plane, mean: float, slope_y: float, slope_z: float) -> None:
    plane.mean = mean
    plane.slope_y = slope_y
    plane.slope_z = slope_z


@routine
def reduce_plates(S: Sections, P: Pairs, y: float, z: float, parallel: bool, known: int) -> int:
    """Add to `lost` the ineffective parts under `plane`, of plates that are or are not parallel to (y, z).

    Returns a bit for each outstand that some lane compresses. Those in `known` are taken as such.
    """
    for i in range(PLATES):
        internals, outstands = False, False
        for j in range(LANES):
            internals |= S[j].internal_ratio[i] > STOCKY_INTERNAL
            outstands |= S[j].outstand_ratio[i] > STOCKY_OUTSTAND
        if outstands and not known >> i & 1:
            outstands = False
            for j in range(LANES):
                root, tip = end_stresses(S[j].outstand[i], P[j].plane)
                outstands |= fmax(root, tip) > 0.0
                P[j].outstand_gap[i].length = 0.0
            known |= outstands << i
        # Short loops let the processor overlap the divisions of several lanes.
        if internals:
            for j in range(LANES):
                first, second = end_stresses(S[j].internal[i], P[j].plane)
                internal_stress(first, second, P[j].plate)
            for j in range(LANES):
                gap = P[j].internal_gap[i]
                gap.start, gap.length = internal_gap(P[j].plate, S[j].per_internal_ratio[i])
            for j in range(LANES):
                remove(P[j].lost, S[j].internal[i], P[j].internal_gap[i], y, z, parallel)
        if outstands:
            for j in range(LANES):
                first, second = end_stresses(S[j].outstand[i], P[j].plane)
                outstand_stress(first, second, P[j].plate)
            for j in range(LANES):
                gap = P[j].outstand_gap[i]
                gap.start, gap.length = outstand_gap(P[j].plate, S[j].per_outstand_ratio[i])
            for j in range(LANES):
                remove(P[j].lost, S[j].outstand[i], P[j].outstand_gap[i], y, z, parallel)
    return known


@routine
def find_peak_stress(S: Sections, P: Pairs) -> None:
    """The largest |stress| of `plane` on the gross outline."""
    corners, rounded = 0, False
    for j in range(LANES):
        P[j].peak_stress = 0.0
        corners = max(corners, int(S[j].corners))
        rounded |= S[j].corner_radius > 0.0
    for i in range(corners):
        for j in range(LANES):
            p, corner = P[j], S[j].corner[i]
            stress = p.plane.mean + p.plane.slope_y * corner.y + p.plane.slope_z * corner.z
            p.peak_stress = fmax(abs(stress + stress * corner.weakness), p.peak_stress)
    if rounded:
        for j in range(LANES):
            p = P[j]
            p.peak_stress += S[j].corner_radius * sqrt(p.plane.slope_y**2 + p.plane.slope_z**2)


@rule
def remainder(s: Section, lost: Moments) -> tuple[float, float, float, float, float, float]:
    """1/A, the centroid (y, z), and Iy, Iz and Iyz about it, of the effective section."""
    per_A = 1.0 / (s.A - lost.A)
    y, z = -lost.y * per_A, -lost.z * per_A
    return per_A, y, z, s.Iy - lost.zz + lost.z * z, s.Iz - lost.yy + lost.y * y, lost.y * z - lost.yz


@rule
def unit_plane(s: Section, p: Pair, y: float, z: float) -> None:
    """Set `plane` for a unit moment that compresses side (y, z) of what is effective."""
    _, y_c, z_c, Iy, Iz, _ = remainder(s, p.lost)
    slope_y, slope_z = y / Iz, z / Iy
    set_plane(p.plane, -slope_y * y_c - slope_z * z_c, slope_y, slope_z)


@stage
def effective_properties(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """A_eff and e_N under uniform compression, 4.3(3), and W_eff for each axis and sign, 4.3(4)."""
    for j in range(LANES):
        clear(P[j].lost)
        set_plane(P[j].plane, 1.0, 0.0, 0.0)
    reduce_plates(S, P, 0.0, 0.0, False, 0)
    for j in range(LANES):
        s, p = S[j], P[j]
        _, y_c, z_c, _, _, _ = remainder(s, p.lost)
        s.A_eff = s.A - s.slender * p.lost.A
        s.per_N_c = s.per_fy / (s.A_eff - s.A_weak)
        s.e_Ny = where(abs(z_c) > 1e-9, s.slender * z_c, 0.0)
        s.e_Nz = where(abs(y_c) > 1e-9, s.slender * y_c, 0.0)

    for case in range(4):
        about_z, negative = case >> 1, case & 1
        sign = 1.0 - 2.0 * negative
        y, z = -sign * about_z, sign * (1 - about_z)
        for j in range(LANES):
            clear(P[j].lost)
            set_plane(P[j].plane, 0.0, y, z)
        # 4.4(3): flanges first; the web's psi then comes from the effective flange and the gross web.
        for webs in range(2):
            reduce_plates(S, P, y, z, webs == 1, 0)
            if webs == 0:
                for j in range(LANES):
                    S[j].web[about_z].lost[negative] = S[j].slender * P[j].lost.A
            for j in range(LANES):
                unit_plane(S[j], P[j], y, z)
        find_peak_stress(S, P)
        for j in range(LANES):
            s = S[j]
            s.per_Meff[case] = P[j].peak_stress * s.per_fy


@rule
def carry(s: Section, p: Pair, N: float, My: float, Mz: float) -> None:
    """Set `needed` to the stress plane that balances the forces on the effective section."""
    per_A, y, z, Iy, Iz, Iyz = remainder(s, p.lost)
    about_y, about_z, per_I2 = My + N * z, N * y - Mz, 1.0 / (Iy * Iz - Iyz * Iyz)
    slope_y, slope_z = (about_z * Iy - about_y * Iyz) * per_I2, (about_y * Iz - about_z * Iyz) * per_I2
    set_plane(p.needed, -N * per_A - slope_y * y - slope_z * z, slope_y, slope_z)
    clear(p.lost)


@rule
def next_plane(s: Section, p: Pair) -> None:
    """One iteration: update `plane` from `needed`. A lane that has converged keeps its plane."""
    mean, slope_y, slope_z = p.needed.mean, p.needed.slope_y, p.needed.slope_z
    old, z_max = p.plane, fmax(s.z_top, -s.z_bottom)
    size = abs(mean) + abs(slope_y) * s.y_max + abs(slope_z) * z_max
    # The step and its change since the last round, as stresses at the edges.
    a, b, c = mean - old.mean, (slope_y - old.slope_y) * s.y_max, (slope_z - old.slope_z) * z_max
    da, db, dc = a - p.step.mean, b - p.step.slope_y, c - p.step.slope_z
    # Accelerate by the secant method while the steps shrink. If they grow, take the plain step.
    weight = (a * da + b * db + c * dc) / (da * da + db * db + dc * dc + TINY)
    weight = where((p.rounds > 1.0) & (weight < 0.5), fmax(weight, -1.0), 0.0)
    moving, last = p.unconverged > 0.0, p.last_plane
    old.mean = where(moving, blend(mean, last.mean, weight), old.mean)
    old.slope_y = where(moving, blend(slope_y, last.slope_y, weight), old.slope_y)
    old.slope_z = where(moving, blend(slope_z, last.slope_z, weight), old.slope_z)
    set_plane(last, mean, slope_y, slope_z)
    set_plane(p.step, a, b, c)
    p.rounds += p.unconverged
    p.unconverged = where(abs(a) + abs(b) + abs(c) <= TOLERANCE * size, 0.0, p.unconverged)


@stage
def stress_plane(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """The effective section under the actual forces, iterated as the note to 4.3(4) allows."""
    any_slender = False
    for j in range(LANES):
        P[j].unconverged = where(P[j].section_class > 3.5, 1.0, 0.0)
        any_slender |= P[j].unconverged > 0.0
    if not any_slender:
        return
    for j in range(LANES):
        p = P[j]
        p.rounds = 0.0
        set_plane(p.plane, p.elastic.mean, p.elastic.slope_y, p.elastic.slope_z)
        set_plane(p.last_plane, 0.0, 0.0, 0.0)
        set_plane(p.step, 0.0, 0.0, 0.0)
        clear(p.lost)
    compressed = 0
    for done in range(ROUNDS):
        compressed = reduce_plates(S, P, 0.0, 0.0, False, compressed)
        for j in range(LANES):
            carry(S[j], P[j], Q[j].N, Q[j].My, Q[j].Mz)
        moving = False
        for j in range(LANES):
            next_plane(S[j], P[j])
            moving |= P[j].unconverged > 0.0
        if done == 0:
            for j in range(LANES):
                p = P[j]
                set_plane(p.first_plane, p.plane.mean, p.plane.slope_y, p.plane.slope_z)
        if not moving:
            break
    for j in range(LANES):
        plane, first, lost_its_way = P[j].plane, P[j].first_plane, P[j].unconverged > 0.0
        plane.mean = where(lost_its_way, first.mean, plane.mean)
        plane.slope_y = where(lost_its_way, first.slope_y, plane.slope_y)
        plane.slope_z = where(lost_its_way, first.slope_z, plane.slope_z)
    find_peak_stress(S, P)
    for j in range(LANES):
        p = P[j]
        p.iterated_stress = where(p.section_class > 3.5, p.peak_stress, 0.0)
        record(p, Check.stress_plane.value, p.iterated_stress * Q[j].gamma_M0 * S[j].per_fy)
