"""Elastic design: shear flow along every wall, and von Mises' criterion (6.1) at points on it."""

import math

import numpy as np

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import TINY, clamp, fmax, sqrt, where
from slank.kernels.fields import PLATES, Flow, Job, Load, Loads, Pair, Pairs, Plate, Section, Sections
from slank.kernels.section.families import cosine_and_sine, turn_sizes
from slank.kernels.section.material import ROOT3
from slank.kernels.verdict import Check, record

# Each wall is checked at this many even steps, and where either shear flow peaks.
STEPS = 8
RING = np.linspace(0.0, math.pi, 36, endpoint=False)
RING_Y, RING_Z = np.cos(RING), np.sin(RING)


@stage
def elastic_class(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        P[j].section_class = fmax(P[j].section_class, 3.0)


@rule
def principal_shears(s: Section, q: Load) -> tuple[float, float]:
    """Vy and Vz along the principal axes, which an angle's legs are not."""
    (cos_m, sin_m), (cos_v, sin_v) = cosine_and_sine(s.moment_turn), cosine_and_sine(s.shear_turn)
    sin = sin_m * cos_v - cos_m * sin_v
    Vy, Vz = turn_sizes(cos_m * cos_v + sin_m * sin_v, sin, q.Vy, q.Vz)
    return where(sin == 0.0, q.Vy, Vy), where(sin == 0.0, q.Vz, Vz)


@rule
def wall_shear(
    s: Section, q: Load, plate: Plate, flow: Flow, free: bool, at: float
) -> tuple[float, float, float]:
    """tau from Vy, Vz and T at `at` mm along a plate, by (6.20). A `free` plate is an outstand."""
    start = where(free, plate.c, 0.0)
    area, middle = (at - start) * plate.t, 0.5 * (at + start)
    S_y = where(free, 0.0, flow.S_y) + area * (plate.y1 + middle * plate.dy)
    S_z = where(free, 0.0, flow.S_z) + area * (plate.z1 + middle * plate.dz)
    (Vy, Vz), per_t = principal_shears(s, q), 1.0 / fmax(plate.t, TINY)
    in_cell = (s.A_cell > 0.0) & (not free)
    twist = where(in_cell, 0.5 * per_t / fmax(s.A_cell, TINY), plate.t / s.It)
    return -Vy * S_y * s.per_Iz * per_t, -Vz * S_z * s.per_Iy * per_t, q.T * twist


@rule
def ring_shear(s: Section, q: Load, y: float, z: float) -> tuple[float, float, float]:
    """As `wall_shear` for a tube, anticlockwise, in the direction (y, z) from its centre."""
    return -2.0 * q.Vy * z * s.per_A, 2.0 * q.Vz * y * s.per_A, q.T / fmax(s.Wt_el, TINY)


@rule
def keep_worst(p: Pair, exists: bool, sigma: float, parts: tuple[float, float, float]) -> None:
    # Programs differ in the signs of V and T, so the three parts always add.
    tau = where(exists, abs(parts[0]) + abs(parts[1]) + abs(parts[2]), 0.0)
    p.tau = fmax(tau, p.tau)
    p.sigma_j = fmax(where(exists, sqrt(sigma * sigma + 3.0 * tau * tau), 0.0), p.sigma_j)


@rule
def place_of(plate: Plate, point: int) -> float:
    at = where(point == STEPS + 1, -plate.y1 / plate.dy, where(point == STEPS + 2, -plate.z1 / plate.dz, 0.0))
    return where(point <= STEPS, point / STEPS * plate.c, clamp(where(at == at, at, 0.0), 0.0, plate.c))


@rule
def wall_stress(s: Section, p: Pair, plate: Plate, at: float) -> float:
    plane = p.plane
    sigma = abs(
        plane.mean + plane.slope_y * (plate.y1 + at * plate.dy) + plane.slope_z * (plate.z1 + at * plate.dz)
    )
    sigma += 0.5 * plate.t * abs(plane.slope_y * plate.dz - plane.slope_z * plate.dy)  # on the worse face
    weak = where(plate.side_z < 0.0, s.corner[2].weakness, 0.0)  # a flange that carries a ledge load
    return sigma * (1.0 + weak)


@rule
def ring_stress(s: Section, p: Pair, y: float, z: float) -> float:
    return abs(p.plane.mean) + s.corner_radius * abs(p.plane.slope_y * y + p.plane.slope_z * z)


@rule
def check_point(s: Section, q: Load, p: Pair, plate: Plate, flow: Flow, free: bool, point: int) -> None:
    at = place_of(plate, point)
    keep_worst(p, plate.c > 0.0, wall_stress(s, p, plate, at), wall_shear(s, q, plate, flow, free, at))


@stage
def von_mises(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """Solid sections and polygons have no walls, and keep the plastic check of shear and torsion."""
    tubes = False
    for j in range(LANES):
        P[j].tau = P[j].sigma_j = 0.0
        # Every tube has a radius. The second test makes the loop long enough to vectorise.
        tubes |= (S[j].tube_ratio > 0.0) & (S[j].corner_radius > 0.0)
    for i in range(PLATES):
        for point in range(STEPS + 3):
            for j in range(LANES):
                check_point(S[j], Q[j], P[j], S[j].internal[i], S[j].flow[i], False, point)
            for j in range(LANES):
                check_point(S[j], Q[j], P[j], S[j].outstand[i], S[j].flow[i], True, point)
    for point in range(len(RING) if tubes else 0):
        y, z = RING_Y[point], RING_Z[point]
        for j in range(LANES):
            s, p = S[j], P[j]
            keep_worst(p, s.tube_ratio > 0.0, ring_stress(s, p, y, z), ring_shear(s, Q[j], y, z))
    for j in range(LANES):
        p, scale = P[j], Q[j].gamma_M0 * S[j].per_fy
        record(p, Check.elastic_shear.value, p.tau * ROOT3 * scale)  # (6.19)
        record(p, Check.von_mises.value, p.sigma_j * scale)
