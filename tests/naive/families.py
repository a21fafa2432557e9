"""Stocky tubes, boxes and bars as cross-sections, and elastic design of an I. Forces in N and Nmm."""

import math

import numpy as np

from naive.cross_section import ratio


def torsion_modulus(kind, s):
    if kind == "CHS":
        return math.pi * (s.d - s.t) ** 2 * s.t / 2
    if kind == "RoundBar":
        return math.pi * s.d**3 / 12
    if kind == "RectangularBar":
        b, t = max(s.h, s.b), min(s.h, s.b)
        return b * t**2 / 2 * (1 - t / (3 * b))
    return 2 * (s.h - s.tf) * (s.b - s.tw) * min(s.tw, s.tf)


def reduced_moments(kind, n, a_w, a_f):
    """M_N,Rd / M_pl,Rd about y and z, and the exponent of (6.41)."""
    if kind == "CHS":
        return 1 - n**1.7, 1 - n**1.7, None
    if kind == "RoundBar":
        return math.cos(n * math.pi / 2), math.cos(n * math.pi / 2), None
    if kind == "RectangularBar":
        return 1 - n**2, 1 - n**2, 1.73 + 1.8 * n**3
    y, z = (min((1 - n) / (1 - 0.5 * min(max(a, 0), 0.5)), 1) for a in (a_w, a_f))
    return y, z, min(1.66 / (1 - 1.13 * n**2), 6) if n < 0.9 else 6


def interaction(kind, n, m_y, m_z, a_w=0.0, a_f=0.0):
    if n >= 1:
        return math.inf if m_y or m_z else n
    y, z, exponent = reduced_moments(kind, n, a_w, a_f)
    u_y, u_z = ratio(m_y, y), ratio(m_z, z)
    if exponent is None:
        return max(n, math.hypot(u_y, u_z))
    return max(n, u_y, u_z, u_y**exponent + u_z**exponent if u_y and u_z else 0)


def plastic_utilisation(s, fy, N, Vy, Vz, T, My, Mz):
    """Class 1 or 2, eta = 1. A box must have low shear; for the others all of the section yields in shear."""
    kind, tau = type(s).__name__, fy / math.sqrt(3)
    t = abs(T) / (torsion_modulus(kind, s) * tau)
    left = max(1 - t, 0) ** (2 / 3 if kind == "RoundBar" else 1)
    n, m_y, m_z = abs(N) / (s.A * fy), abs(My) / (s.Wpl_y * fy), abs(Mz) / (s.Wpl_z * fy)
    strength = math.sqrt(1 - t**2) if t < 1 else 1  # von Mises, with the torsion's shear in every wall
    if kind == "WeldedBox":
        webs = 2 * (s.h - 2 * s.tf) * s.tw
        v = ratio(max(abs(Vz) / webs, abs(Vy) / (s.A - webs)) / tau, left)
        assert v <= 0.5
        n, m_y, m_z = (u / strength for u in (n, m_y, m_z))
        return max(t, v, interaction(kind, n, m_y, m_z, webs / s.A, 1 - 2 * s.h * s.tw / s.A))
    v = ratio(math.hypot(Vy, Vz) / (s.A * (2 / math.pi if kind == "CHS" else 1) * tau), left)
    strength = min(strength, 1 - (2 * min(v, 1) - 1) ** 2 if v > 0.5 else 1)
    return max(t, v, interaction(kind, *(ratio(u, strength) for u in (n, m_y, m_z))))


def von_mises(s, N, Vy, Vz, T, My, Mz):
    """The largest equivalent stress in a welded I without fillets, from 200 cuts through each wall."""
    web_top, web_foot = s.z_top - s.tf, s.z_bottom + s.tf_bot
    z = np.linspace(web_foot, web_top, 200)
    above = s.b * s.tf * (web_top + s.tf / 2) + s.tw * (web_top**2 - z**2) / 2
    tau = abs(Vz) * above / (s.Iy * s.tw) + abs(T) * s.tw / s.It
    found = [np.hypot(abs(N / s.A - My * z / s.Iy) + abs(Mz) * s.tw / 2 / s.Iz, 3**0.5 * tau)]
    for b, t, level in ((s.b, s.tf, web_top + s.tf / 2), (s.b_bot, s.tf_bot, web_foot - s.tf_bot / 2)):
        y = np.outer([-1, 1], np.linspace(s.tw / 2, b / 2, 200))
        tau = (
            abs(Vz * level) * (b / 2 - abs(y)) / s.Iy
            + abs(Vy) * (b**2 / 4 - y**2) / 2 / s.Iz
            + abs(T) * t / s.It
        )
        sigma = abs(N / s.A - My * level / s.Iy + Mz * y / s.Iz) + abs(My) * t / 2 / s.Iy
        found.append(np.hypot(sigma, 3**0.5 * tau))
    return max(values.max() for values in found)
