"""Effective widths and sections, EN 1993-1-5 4.3 and 4.4.

A stress plane is (mean, slope along y, slope along z), with compression positive.
"""

import math

import numpy as np


def stress(plane, point):
    return plane[0] + plane[1] * point[0] + plane[2] * point[1]


def peak_stress(shape, plane):
    return max(abs(stress(plane, point)) for point in shape.outline)


def stress_ratio(first, second):
    """psi, and whether the second end is the worse.

    The tables jump at psi = 1 and -1, where rounding must not choose the side.
    """
    psi = min(first, second) / max(first, second)
    psi = round(psi) if abs(abs(psi) - 1) < 1e-9 else psi
    return psi, second > first or psi == 1


def k_sigma_internal(psi):
    """Table 4.1."""
    if psi >= 0:
        return 8.2 / (1.05 + psi)
    if psi > -1:
        return 7.81 - 6.29 * psi + 9.78 * psi**2
    return 5.98 * (1 - max(psi, -3)) ** 2


def k_sigma_outstand(psi, tip_worse):
    """Table 4.2."""
    if tip_worse:
        psi = max(psi, -3)
        return 0.57 - 0.21 * psi + 0.07 * psi**2
    if psi >= 0:
        return 0.578 / (psi + 0.34)
    psi = max(psi, -1)
    return 1.7 - 5 * psi + 17.1 * psi**2


def gap(plate, plane, epsilon):
    """Where the ineffective part starts and ends, as shares of the width."""
    first, second = stress(plane, plate.start), stress(plane, plate.end)
    if max(first, second) <= 1e-12 * max(map(abs, plane)) or plate.c == 0:
        return 0.0, 0.0
    psi, tip_worse = stress_ratio(first, second)
    b_c = 1.0 if psi >= 0 else 1 / (1 - psi)
    k_sigma = k_sigma_outstand(psi, tip_worse) if plate.outstand else k_sigma_internal(psi)
    lambda_p = plate.c / plate.t / (28.4 * epsilon * math.sqrt(k_sigma))
    if plate.outstand:
        rho = 1.0 if lambda_p <= 0.748 else min((lambda_p - 0.188) / lambda_p**2, 1.0)
        return (1 - (1 - rho) * b_c, 1.0) if tip_worse else (rho * b_c, b_c)
    psi_rho = max(psi, -3)
    stocky = lambda_p <= 0.5 + math.sqrt(0.085 - 0.055 * psi_rho)
    b_eff = b_c * (1.0 if stocky else (lambda_p - 0.055 * (3 + psi_rho)) / lambda_p**2)
    b_e1 = 2 * b_eff / (5 - psi) if psi >= 0 else 0.4 * b_eff
    near, far = b_e1, b_c - (b_eff - b_e1)
    return (near, far) if first >= second else (1 - far, 1 - near)


def lost(plates, plane, epsilon):
    """The integrals of (1, y, z) x (1, y, z) over the rectangles that buckle away."""
    total = np.zeros((3, 3))
    for plate in plates:
        start, end = gap(plate, plane, epsilon)
        length, (y, z) = (end - start) * plate.c, plate.point((start + end) / 2)
        b, h = (plate.t, length) if plate.upright else (length, plate.t)
        if length > 0:
            total += (
                b * h * np.array([[1, y, z], [y, y * y + b * b / 12, y * z], [z, y * z, z * z + h * h / 12]])
            )
    return total


def gross(shape):
    return np.diag([shape.A, shape.Iz, shape.Iy])


def under_compression(shape, epsilon):
    """A_eff, and its centroid (y, z)."""
    left = gross(shape) - lost(shape.plates, (1, 0, 0), epsilon)
    return left[0, 0], left[0, 1] / left[0, 0], left[0, 2] / left[0, 0]


def under_moment(shape, epsilon, axis, moment):
    """W_eff for the sign of `moment`, and the area that the compression flange loses: 4.4(3)."""
    index, sign = (2, 1) if axis == "y" else (1, -1)
    sign *= 1 if moment >= 0 else -1
    webs = [plate for plate in shape.plates if plate.upright == (axis == "y")]
    flanges = [plate for plate in shape.plates if plate not in webs]

    def unit_plane(left):
        centroid = left[0, index] / left[0, 0]
        plane = [-centroid, 0.0, 0.0]
        plane[index] = 1.0
        return sign * np.array(plane) / (left[index, index] - left[0, 0] * centroid**2)

    from_flanges = lost(flanges, unit_plane(gross(shape)), epsilon)
    left = gross(shape) - from_flanges
    left = left - lost(webs, unit_plane(left), epsilon)
    return 1 / peak_stress(shape, unit_plane(left)), from_flanges[0, 0]


def iterated_stress(shape, epsilon, N, My, Mz):
    """The peak stress once the effective section and its stresses agree; else that of the first step."""
    forces = np.array([-N, -Mz, My])
    planes = [np.linalg.solve(gross(shape), forces)]
    for _ in range(100):
        planes.append(
            np.linalg.solve(gross(shape) - lost(shape.plates, planes[-1].tolist(), epsilon), forces)
        )
        change = peak_stress(shape, planes[-1] - planes[-2]) / peak_stress(shape, planes[-1])
        if change < 1e-7:
            break
    return peak_stress(shape, planes[-1] if change < 1e-4 else planes[1])
