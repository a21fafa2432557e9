"""The parts of I_T and I_w of open sections. Junctions follow El Darwish and Johnston; welds are left out."""

import math

import numpy as np

from slank.catalogue.rings import Ring
from slank.kernels.engine.lanes import Floats
from slank.kernels.section.properties import FILLET_A


def strip(length: float, t1: float, t2: float) -> float:
    """I_T of a wall that tapers from t1 to t2, without end effects."""
    return length * (t1 + t2) * (t1 * t1 + t2 * t2) / 12


def free_end(t: float, r: float = 0.0) -> float:
    """What a free end takes from I_T, with one corner rounded to r."""
    return 0.105 * t**4 + 0.05 * (r * t) ** 2


def taper(slope: float) -> float:
    """The junctions' formulas are for parallel flanges. This factor on I_T fits meshes of IPN and UPN."""
    return 1.0 - 0.0045 * slope


def toe_loss(t: float, r: float) -> float:
    """The length of wall that has the area which a toe radius removes."""
    return FILLET_A * r * r / t


def t_junction(t: float, tw: float, r: float) -> tuple[float, float]:
    """What the junction of a flange t with a web adds to I_T, and the circle inscribed in it."""
    ratio, r = min(tw / t, 1.0), min(r, 2.5 * t)  # where the fit ends
    alpha = -0.042 + 0.2204 * ratio + (0.1355 - 0.0865 * ratio) * r / t - 0.0725 * ratio**2
    D = ((t + r) ** 2 + ratio * t * (r + 0.25 * ratio * t)) / (2 * r + t)
    return max(alpha, 0.0) * D**4, max(D, tw)


def l_junction(t1: float, t2: float, r: float) -> tuple[float, float]:
    """The same for a corner, whose square is counted with the wall t1."""
    thick, thin = max(t1, t2), min(t1, t2)
    ratio, r = thin / thick, min(r, 2.5 * thick)
    alpha = -0.0908 + 0.2621 * ratio + (0.1231 - 0.0752 * ratio) * r / thick - 0.0945 * ratio**2
    D = 2 * (3 * r + thin + thick - math.sqrt(2 * (2 * r + thin) * (2 * r + thick)))
    square = (thin * thick**3 - t2 * t1**3) / 3
    return max(alpha, 0.0) * D**4 - free_end(thick) + square, max(D, thick)


def channel_warping(line: Ring, t: Floats) -> tuple[float, float]:
    """The shear centre's y and I_w, by thin-walled theory.

    `line` is the centre line from the axis of symmetry to a toe, and `t` each stretch's thickness.
    """
    areas, z = abs(np.diff(line)) * t, line.imag

    def integral(f: Floats, g: Floats) -> float:
        return float(areas @ (f[:-1] * (2 * g[:-1] + g[1:]) + f[1:] * (g[:-1] + 2 * g[1:]))) / 3

    omega = np.append(0.0, np.cumsum((line[:-1].conj() * line[1:]).imag))
    y_s = integral(omega, z) / integral(z, z)
    return y_s, integral(omega - y_s * z, omega - y_s * z)


def rectangle(long: float, short: float) -> tuple[float, float]:
    """I_T and I_w of a solid rectangle."""
    k = short / long
    Iw = (long * short) ** 3 / 144 * (1 - 4.884 * k**2 + 4.97 * k**3 - 1.067 * k**5)
    return long * short**3 / 3 * (1 - 0.63 * k + 0.052 * k**5), Iw
