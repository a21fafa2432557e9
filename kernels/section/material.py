"""Yield strength by thickness, and the gross resistances that follow from it."""

import math

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import TINY, fmax, fmin, sqrt, where
from slank.kernels.fields import PLATES, STEEL_STEPS, Job, Loads, Pairs, Plate, Section, Sections
from slank.kernels.verdict import Check

E = 210_000.0
G = 81_000.0
ROOT3 = math.sqrt(3.0)


@rule
def plate_ratio(plate: Plate, epsilon: float) -> float:
    """c / (t epsilon), less a rounding error so that a plate exactly at a limit meets it."""
    return plate.c / fmax(plate.t * epsilon, TINY) * (1.0 - 1e-12)


@rule
def web_share(A: float, A_flanges: float) -> float:
    """a of 6.2.9.1(5)."""
    return fmin(fmax(1.0 - A_flanges / A, 0.0), 0.5)


@rule
def strengths(job: Job, t: float) -> tuple[float, float]:
    """f_y and f_u of a plate."""
    fy, fu = job.steel[STEEL_STEPS - 1].fy, job.steel[STEEL_STEPS - 1].fu
    for i in range(STEEL_STEPS - 2, -1, -1):
        thinner = t <= job.steel[i].t_max
        fy, fu = where(thinner, job.steel[i].fy, fy), where(thinner, job.steel[i].fu, fu)
    return fy, fu


@rule
def set_strengths(s: Section, job: Job) -> None:
    """By the thickest plate."""
    s.fy, s.fu = strengths(job, s.t_max)


@rule
def set_gross_resistances(s: Section, job: Job) -> None:
    fy = s.fy
    s.unverified = where(s.t_max > job.steel[STEEL_STEPS - 1].t_max, Check.too_thick.value, 0.0)
    s.per_fy = 1.0 / fy
    s.epsilon = sqrt(235.0 * s.per_fy)
    s.eta = where(job.eta > 0.0, job.eta, where(fy <= 460.0, 1.2, 1.0))  # EN 1993-1-5 5.1(2)
    s.per_A = 1.0 / s.A
    s.per_Iy = 1.0 / s.Iy
    s.per_Iz = 1.0 / s.Iz
    s.per_N_pl = s.per_A * s.per_fy
    s.per_Mpl_y = s.per_fy / s.Wpl_y
    s.per_Mpl_z = s.per_fy / s.Wpl_z
    s.per_Mel_y = s.per_fy / s.Wel_y
    s.per_Mel_z = s.per_fy / s.Wel_z
    s.per_Vpl_y = ROOT3 * s.per_fy / s.Av_y  # (6.18)
    s.per_Vpl_z = ROOT3 * s.per_fy / fmax(s.Av_z, s.eta * s.A_w)
    s.a_w = web_share(s.A, s.panel[0].flange[0].A + s.panel[0].flange[1].A)
    s.slenderness_over_class_3 = s.angle_ratio / s.epsilon
    s.per_V_outstand_y = s.per_V_outstand_z = 0.0


@rule
def set_plate_ratios(s: Section, i: int) -> None:
    internal, outstand = plate_ratio(s.internal[i], s.epsilon), plate_ratio(s.outstand[i], s.epsilon)
    s.internal_ratio[i] = internal
    s.outstand_ratio[i] = outstand
    s.per_internal_ratio[i] = 1.0 / fmax(internal, 1.0)
    s.per_outstand_ratio[i] = 1.0 / fmax(outstand, 1.0)
    # EN 1993-1-5 5.1(2) with k_tau = 0.66 for a free edge; tau peaks at 1.5 times its mean.
    weakest = where(outstand > 21.0, 1.5 * (outstand / 21.0) ** 2, 0.0)
    # A single angle's legs are oblique to these axes, so each counts for both directions.
    along_y = (s.panel[1].count == 0.0) & (s.outstand[i].dy != 0.0)
    s.per_V_outstand_y = fmax(s.per_V_outstand_y, where(along_y, weakest * s.per_Vpl_y, 0.0))
    along_z = s.outstand[i].dz != 0.0
    s.per_V_outstand_z = fmax(s.per_V_outstand_z, where(along_z, weakest * s.per_Vpl_z, 0.0))
    worst = fmax(fmax(internal / 42.0, outstand / 14.0), s.slenderness_over_class_3)  # Table 5.2
    s.slenderness_over_class_3, s.slender = worst, where(worst > 1.0, 1.0, 0.0)


@stage
def material(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        set_strengths(S[j], job)
        set_gross_resistances(S[j], job)
    for i in range(PLATES):
        for j in range(LANES):
            set_plate_ratios(S[j], i)
