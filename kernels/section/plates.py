"""One plate under a linear stress: its buckling factor and effective width (EN 1993-1-5 4.4)."""

from slank.kernels.engine.jit import rule
from slank.kernels.engine.simd import TINY, fmax, fmin, sqrt, where
from slank.kernels.fields import Plane, Plate, PlateStress


@rule
def end_stresses(plate: Plate, plane: Plane) -> tuple[float, float]:
    """Compression at ends 1 and 2."""
    first = plane.mean + plane.slope_y * plate.y1 + plane.slope_z * plate.z1
    return first, first + plate.c * (plane.slope_y * plate.dy + plane.slope_z * plate.dz)


@rule
def stress_ratio(first: float, second: float) -> float:
    """psi: the lesser compression over the greater. Far below -3 if neither end is compressed."""
    return fmin(first, second) / fmax(fmax(first, second), TINY)


@rule
def tip_is_worse(root: float, tip: float) -> bool:
    """Table 4.2 jumps at psi = 1. The tolerance keeps rounding errors from selecting the case."""
    return tip >= root - 1e-9 * abs(root)


@rule
def k_sigma_outstand(psi: float, tip_worse: bool, per_sum: float) -> float:
    """Table 4.2. `per_sum` is 1 / (psi + 0.34), needed for psi >= 0 only.

    larger compression at the tip:  0.57 - 0.21 psi + 0.07 psi^2
    at the root:                    0.578 / (psi + 0.34) if psi >= 0, else 1.7 - 5 psi + 17.1 psi^2
    """
    tip, root = fmax(psi, -3.0), fmax(psi, -1.0)
    root_worse = where(psi >= 0.0, 0.578 * per_sum, 1.7 + root * (17.1 * root - 5.0))
    return where(tip_worse, 0.57 + tip * (0.07 * tip - 0.21), root_worse)


@rule
def outstand_stress(first: float, second: float, stress: PlateStress) -> None:
    high, low = fmax(first, second), fmin(first, second)
    stress.psi = stress_ratio(first, second)
    stress.inverse = high / where(low >= 0.0, low + 0.34 * high, high - low)
    stress.compressed = where(high > 0.0, where(low >= 0.0, 1.0, stress.inverse), 0.0)
    stress.worse_end = where(tip_is_worse(first, second), 2.0, 1.0)


@rule
def outstand_gap(stress: PlateStress, per_ratio: float) -> tuple[float, float]:
    """Start and length of an outstand's ineffective part, as shares of c: Table 4.2 and (4.3).

    lambda_p = (c / t) / (28.4 epsilon sqrt(k_sigma))
    rho = (lambda_p - 0.188) / lambda_p^2 <= 1, and 1 up to lambda_p = 0.748
    """
    tip_worse = stress.worse_end == 2.0
    k_sigma = k_sigma_outstand(stress.psi, tip_worse, stress.inverse)
    per_lambda = fmin(28.4 * per_ratio * sqrt(k_sigma), 1.0 / 0.748)
    rho = fmin(per_lambda * (1.0 - 0.188 * per_lambda), 1.0)
    length = where(stress.compressed == 0.0, 0.0, (1.0 - rho) * stress.compressed)
    return where(tip_worse, 1.0, stress.compressed) - length, length


@rule
def internal_stress(first: float, second: float, stress: PlateStress) -> None:
    psi = stress.psi = stress_ratio(first, second)
    # One division gives 1/(1.05 + psi) and 1/(5 - psi), or else the compressed share.
    stress.inverse = 1.0 / where(psi >= 0.0, (1.05 + psi) * (5.0 - psi), 1.0 - psi)
    stress.compressed = where(fmax(first, second) > 0.0, where(psi >= 0.0, 1.0, stress.inverse), 0.0)
    stress.worse_end = where(first >= second, 1.0, 2.0)


@rule
def internal_gap(stress: PlateStress, per_ratio: float) -> tuple[float, float]:
    """Start and length of an internal plate's ineffective part, as shares of c: Table 4.1 and (4.2).

    k_sigma = 8.2 / (1.05 + psi) if psi >= 0
              7.81 - 6.29 psi + 9.78 psi^2 if psi > -1, else 5.98 (1 - psi)^2
    lambda_p = (c / t) / (28.4 epsilon sqrt(k_sigma))
    rho = (lambda_p - 0.055 (3 + psi)) / lambda_p^2 <= 1, and 1 up to lambda_p = 0.673
    b_e1 = 2 b_eff / (5 - psi) if psi >= 0, else 0.4 b_eff
    """
    psi, whole, low = stress.psi, stress.psi >= 0.0, fmax(stress.psi, -3.0)
    # Table 4.1 jumps at psi = -1. The tolerance keeps rounding errors from selecting the case.
    k_bent = where(psi > -1.0 + 1e-9, 7.81 + low * (9.78 * low - 6.29), 5.98 * (1.0 - low) ** 2)
    k_sigma = where(whole, 8.2 * (5.0 - psi) * stress.inverse, k_bent)
    # Limit lambda_p to 0.673 or more: for stockier plates the formula would fall below 1 again.
    per_lambda = fmin(28.4 * per_ratio * sqrt(k_sigma), 1.0 / 0.673)
    rho = fmin(per_lambda * (1.0 - 0.055 * (3.0 + low) * per_lambda), 1.0)
    length = (1.0 - rho) * stress.compressed
    b_e1 = rho * stress.compressed * where(whole, 2.0 * (1.05 + psi) * stress.inverse, 0.4)
    return where(stress.worse_end == 1.0, b_e1, 1.0 - b_e1 - length), length
