"""The T's above and below a web opening: their classes and effective sections (prEN 1993-1-13, 7.4 and 7.5).

A T's outstand `d_t` is the flat part of its stem, beyond the root radius or weld.
"""

from typing import NamedTuple

from slank.kernels.engine.jit import rule
from slank.kernels.engine.simd import INF, TINY, fmax, fmin, sqrt, where
from slank.kernels.fields import Cut, Section
from slank.kernels.section.properties import fillet, plastic_part


class Tee(NamedTuple):
    A: float
    z: float  # the centroid, from the flange's outer face
    I_y: float
    W_el: float
    W_pl: float


@rule
def flange(s: Section, top: bool) -> tuple[float, float]:
    return where(top, s.b_top, s.b_bot), where(top, s.t_top, s.t_bot)


@rule
def tee_depth(s: Section, top: bool, h_o: float, e_o: float) -> float:
    return 0.5 * (s.h - h_o) - where(top, e_o, -e_o)


@rule
def outstand(s: Section, top: bool, h_o: float, e_o: float) -> float:
    return tee_depth(s, top, h_o, e_o) - flange(s, top)[1] - fillet(s.r, s.a)[0]


@rule
def flange_width(s: Section, top: bool, limit: float) -> float:
    """The width at which the flange's c/t is `limit` times epsilon."""
    return s.tw + 2.0 * (fillet(s.r, s.a)[0] + limit * s.epsilon * flange(s, top)[1])


@rule
def compact_flange(s: Section, top: bool) -> bool:
    return flange(s, top)[0] <= flange_width(s, top, 10.0)


@rule
def may_be_plastic(s: Section, top: bool, d_t: float) -> bool:
    """7.4(2), 7.5: a flange of class 1 or 2, and a stem of class 3 or better."""
    return compact_flange(s, top) & (d_t <= 14.0 * s.epsilon * s.tw)


@rule
def tee(s: Section, top: bool, d_t: float, t_w: float, effective: bool) -> Tee:
    """A T with a stem t_w thick. An `effective` flange ends at the limit of class 3."""
    b, t = flange(s, top)
    b = where(effective, fmin(b, flange_width(s, top, 14.0)), b)
    leg, A_r, e_r, I_r = fillet(s.r, s.a)
    stem = d_t + leg
    A_f, A_w, depth = b * t, stem * t_w, t + stem
    A = A_f + A_w + 2.0 * A_r
    z = (0.5 * A_f * t + A_w * (t + 0.5 * stem) + 2.0 * A_r * (t + e_r)) / A
    I_y = (b * t**3 + t_w * (depth**3 - t**3)) / 3.0 + 2.0 * (I_r + A_r * (t + e_r) ** 2) - A * z * z
    # The fillets count as a point, which can only understate W_pl.
    beyond, per_t_w = 0.5 * A - A_f, 1.0 / fmax(t_w, TINY)
    in_stem = fmin(beyond * per_t_w, fmax((beyond - 2.0 * A_r) * per_t_w, e_r))
    z_p = where(beyond <= 0.0, 0.5 * A / b, t + in_stem)
    W_pl = plastic_part(b, -z_p, t - z_p) + plastic_part(t_w, t - z_p, depth - z_p)
    return Tee(A, z, I_y, I_y / fmax(z, depth - z), W_pl + 2.0 * A_r * abs(t + e_r - z_p))


@rule
def squeezed_tee(s: Section, top: bool, d_t: float, t_w: float, plastic: bool) -> Tee:
    """7.4, 8.4(6): in compression the stem ends at the limit of class 2, or of class 3 if elastic."""
    return tee(s, top, fmin(d_t, where(plastic, 10.0, 14.0) * s.epsilon * s.tw), t_w, True)


@rule
def longest_outstand(s: Section, a_eff: float, plastic: bool) -> float:
    """(7.3), (7.4): in Vierendeel bending, the ends of a short opening restrain the stem."""
    unit = s.epsilon * s.tw
    left = 1.0 - (where(plastic, 32.0, 36.0) * unit / a_eff) ** 2
    return where(left > 0.0, where(plastic, 10.0, 14.0) * unit / sqrt(fmax(left, TINY)), INF)


@rule
def net_inertia(h: float, first: Tee, second: Tee) -> tuple[float, float]:
    """I of two T's acting together, and their centroid from the first one's outer face."""
    lever, share = h - first.z - second.z, second.A / (first.A + second.A)
    return first.I_y + second.I_y + first.A * share * lever * lever, first.z + share * lever


@rule
def opening_modulus(s: Section, cut: Cut, sagging: bool, t_w: float) -> float:
    """M_o,Rk / f_y by 8.3.1. The T in tension is fully effective."""
    hogging = not sagging
    d_t = outstand(s, sagging, cut.h_o, cut.e_o)
    plastic = may_be_plastic(s, sagging, d_t)
    squeezed = squeezed_tee(s, sagging, d_t, t_w, plastic)
    stretched = tee(s, hogging, outstand(s, hogging, cut.h_o, cut.e_o), t_w, False)
    I_y, z = net_inertia(s.h, squeezed, stretched)
    W_pl = (s.h - squeezed.z - stretched.z) * fmin(squeezed.A, stretched.A)
    return where(plastic, W_pl, I_y / fmax(z, s.h - z))


@rule
def tee_forces(s: Section, N: float, My: float, top: Tee, bottom: Tee) -> tuple[float, float]:
    """The compression in each T that balances My, and N at the centroid of the solid section."""
    above, below = s.z_top - top.z, -s.z_bottom - bottom.z
    per_lever = 1.0 / (above + below)
    return (My - N * below) * per_lever, (-My - N * above) * per_lever


@rule
def off_centre(s: Section, cut: Cut) -> float:
    """The opening's centre above the centroid."""
    return cut.e_o + 0.5 * (s.z_top + s.z_bottom)


@rule
def is_small(s: Section, cut: Cut) -> bool:
    """4.1(4). The limit on eccentricity applies from both the centroid and mid-depth."""
    return (
        (fmax(cut.h_o, cut.a_o) < where(cut.circular > 0.0, 0.4, 0.3) * s.h)
        & (fmax(abs(cut.e_o), abs(off_centre(s, cut))) < 0.1 * s.h)
        & (s.panel[0].h_w <= 72.0 * s.epsilon * s.tw)
    )
