"""Fastener holes: the net section in tension (6.2.3), and in the tension zone under bending (6.2.5)."""

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import fmax, where
from slank.kernels.fields import Job, Loads, Pairs, Section, Sections
from slank.kernels.section.resistance import over
from slank.kernels.verdict import Check, record


@rule
def cut(s: Section, width: float, t: float) -> float:
    """The area of holes through a wall. If the section has no such wall, its thickest plate is used."""
    return width * where(t > 0.0, t, s.t_max)


@rule
def shortfall(area: float, holes: float, strength: float) -> float:
    """The area to deduct so that (6.16) holds: 0.9 A_net f_u / gamma_M2 >= A f_y / gamma_M0.

    `strength` is (0.9 f_u / gamma_M2) / (f_y / gamma_M0).
    """
    return where(holes > 0.0, fmax(area - fmax(area - holes, 0.0) * strength, 0.0), 0.0)


@stage
def net_section(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        s, q, p = S[j], Q[j], P[j]
        top, bottom, web = (
            cut(s, job.holes_top, s.t_top),
            cut(s, job.holes_bottom, s.t_bot),
            cut(s, job.holes_web, s.tw),
        )
        strength = 0.9 * s.fu * s.per_fy / job.gamma_M2_over_M0
        p.N_u = fmax(s.A - top - bottom - web, 0.0) * strength * s.fy
        n_net = over(fmax(q.N, 0.0) * q.gamma_M0, p.N_u)
        record(p, Check.net_section.value, n_net)  # (6.7)

        # 6.2.5(4) for each flange, and (5) with half of the web. A shape without flanges is two halves.
        flanged = s.panel[0].count > 0.0
        A_top = where(flanged, s.panel[0].flange[0].A, 0.5 * s.A)
        A_bottom = where(flanged, s.panel[0].flange[1].A, 0.5 * s.A)
        rest = 0.5 * (s.A - A_top - A_bottom)
        top, bottom = where(flanged, top, top + bottom + web), where(flanged, bottom, top + bottom + web)
        web = where(flanged, 0.5 * web, 0.0)
        lost_top = fmax(shortfall(A_top, top, strength), shortfall(A_top + rest, top + web, strength))
        lost_bottom = fmax(
            shortfall(A_bottom, bottom, strength), shortfall(A_bottom + rest, bottom + web, strength)
        )
        # The holes' position across the flange is unknown, so take the longest lever arm.
        left_y = 1.0 - where(q.My > 0.0, lost_bottom, lost_top) * s.h * s.fy * p.per_M_y
        left_z = 1.0 - (lost_top + lost_bottom) * s.y_max * s.fy * p.per_M_z
        weakened = ((left_y < 1.0) & (p.m_y > 0.0)) | ((left_z < 1.0) & (p.m_z > 0.0)) | (n_net > p.n)
        total = fmax(p.n, n_net) + over(p.m_y, left_y) + over(p.m_z, left_z)  # (6.2)
        record(p, Check.net_bending.value, where(weakened & (p.m_y + p.m_z > 0.0), total, 0.0))
