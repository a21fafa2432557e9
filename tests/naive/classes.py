"""Cross-section class, Table 5.2."""

import math

from naive.effective import k_sigma_outstand, stress, stress_ratio


def slenderness(plate, epsilon):
    return round(plate.c / plate.t / epsilon, 9)


def slender_in_compression(shape, epsilon):
    return any(slenderness(plate, epsilon) > (14 if plate.outstand else 42) for plate in shape.plates)


def plastic_share(case, plate, compressed):
    """alpha at collapse with N held fixed, and whether the plate's end is on the compressed side.

    The larger moment turns the plastic axis; the lesser acts on a whole plate as an axial force would.
    """
    shape = case.shape
    n = -case.N / (shape.A * case.fy / case.gamma_M0)
    towards = [-case.Mz / shape.Wpl_z, case.My / shape.Wpl_y]
    larger = max(map(abs, towards))
    towards = [value / larger if larger else 0.0 for value in towards]
    i = 1 if plate.upright else 0
    along = towards[i] * math.copysign(1, plate.end[i] - plate.start[i])
    if plate.upright:
        side = (plate.start[0] > 0) - (plate.start[0] < 0)
    else:
        side = 1 if plate.start[1] > shape.z_bottom + shape.t_bot else -1
    across = side * towards[1 - i]
    if (side and abs(across) >= abs(along)) or (not larger and n <= 0):
        return float(across > 0 or compressed), along >= 0
    beyond = min(plate.beyond) if along == 0 else plate.beyond[along > 0]
    alpha = (shape.A * (1 + n + across) / 2 - beyond) / (plate.c * plate.t_cut)
    return min(max(alpha, 0.0), 1.0), along >= 0


def plate_class(case, plate):
    first, second = stress(case.elastic_plane, plate.start), stress(case.elastic_plane, plate.end)
    compressed = max(first, second) > 0
    alpha, tip_compressed = plastic_share(case, plate, compressed)
    if alpha == 0:
        return 1
    psi, tip_worse = stress_ratio(first, second) if compressed else (None, None)
    if plate.outstand:
        divisor = alpha if tip_compressed else alpha * math.sqrt(alpha)
        limits = [9 / divisor, 10 / divisor]
    elif alpha > 0.5:
        limits = [396 / (13 * alpha - 1), 456 / (13 * alpha - 1)]
    else:
        limits = [36 / alpha, 41.5 / alpha]
    if not compressed:
        limits.append(math.inf)
    elif plate.outstand:
        limits.append(max(14, 21 * math.sqrt(k_sigma_outstand(psi, tip_worse))))
    elif psi > -1:
        limits.append(42 / (0.67 + 0.33 * psi))
    else:
        limits.append(62 * (1 - psi) * math.sqrt(-psi))
    ratio = slenderness(plate, case.class_epsilon)
    return next((number for number, limit in enumerate(limits, 1) if ratio <= limit), 4)


def section_class(case):
    return max(plate_class(case, plate) for plate in case.shape.plates if plate.c > 0)
