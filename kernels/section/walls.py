"""Shear flow and torsion constants of I and hat sections. Only torsion and elastic design need them."""

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import fmax, fmin, where
from slank.kernels.fields import HAT, Job, Loads, Pairs, Section, Sections
from slank.kernels.section.properties import fillet


@rule
def hat_flows(s: Section) -> tuple[float, float, float]:
    """S_y at end 1 of the +y web, the top and the bottom. The flow round the cell leaves it untwisted."""
    t1, t2, tw, h_f = s.t_top, s.t_bot, s.tw, s.panel[0].h_f
    y = 0.5 * (s.b_top - tw)
    foot = t2 * s.b_bot**2 / 8.0
    head = foot + tw * y * h_f
    cell = -(0.5 * y**3 + 0.5 * (foot + head) * h_f / tw + head * y / t1) / (y / t1 + y / t2 + h_f / tw)
    web = cell + foot + tw * y * (s.internal[0].z1 - s.internal[3].z1)
    return (
        web,
        -cell - head - 0.5 * t1 * (y * y - s.internal[2].y1 ** 2),
        cell + 0.5 * t2 * s.internal[3].y1 ** 2,
    )


@stage
def wall_properties(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s = S[j]
        own, hat, panel = s.kind <= HAT, s.kind == HAT, s.panel[0]
        leg, A_r, e_r, _ = fillet(s.r, s.a)
        inside = s.z_bottom + s.t_bot
        below = s.b_bot * s.t_bot * (inside - 0.5 * s.t_bot) + 2.0 * A_r * (inside + e_r)
        S_z = below / fmax(panel.count, 1.0) + leg * s.tw * (inside + 0.5 * leg)
        web, top, bottom = hat_flows(s)
        first, second, third, fourth = s.flow[0], s.flow[1], s.flow[2], s.flow[3]
        first.S_z, first.S_y = where(own, S_z, first.S_z), where(hat, web, first.S_y)
        second.S_z, second.S_y = where(hat, S_z, second.S_z), where(hat, -web, second.S_y)
        third.S_z = where(hat, s.internal[2].y1 * s.t_top * s.internal[2].z1, third.S_z)
        fourth.S_z = where(hat, s.internal[3].y1 * s.t_bot * s.internal[3].z1, fourth.S_z)
        third.S_y, fourth.S_y = where(hat, top, third.S_y), where(hat, bottom, fourth.S_y)
        cell = 2.0 * s.A_cell * fmin(s.tw, fmin(s.t_top, s.t_bot))
        sand_heap = 0.5 * (s.b_top * s.t_top**2 + s.b_bot * s.t_bot**2 + panel.h_w * s.tw**2)
        s.Wt_el = where(hat, cell, where(own, s.It / s.t_max, s.Wt_el))
        s.Wt_pl = where(hat, cell, where(own, fmax(sand_heap, s.Wt_el), s.Wt_pl))
