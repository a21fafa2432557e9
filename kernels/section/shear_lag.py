"""Shear lag in the flanges of welded sections under My: EN 1993-1-5 3.2 and 3.3.

Both flanges are thinned by the factor of the wider one, which errs on the safe side if they differ.
"""

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import TINY, blend, fmax, fmin, power, where
from slank.kernels.fields import (
    AT_SUPPORT,
    FREE_ENDS,
    HOGGING_ENDS,
    INNER_SPAN,
    PLAIN,
    SIMPLE_SPAN,
    WELDED_I,
    Job,
    Load,
    Loads,
    Pairs,
    Section,
    Sections,
)
from slank.kernels.section.material import E
from slank.kernels.section.patch import is_upright
from slank.kernels.section.welds import is_welded
from slank.kernels.verdict import Check, record


@rule
def elastic_factor(kappa: float, hogging: bool) -> float:
    """beta_1 or beta_2 of Table 3.1."""
    sagging_value = where(kappa <= 0.7, 1.0 + 6.4 * kappa * kappa, 5.9 * kappa)
    middle = 1.0 + 6.0 * (kappa - 1.0 / (2500.0 * fmax(kappa, TINY))) + 1.6 * kappa * kappa
    return where(
        kappa <= 0.02, 1.0, 1.0 / where(hogging, where(kappa <= 0.7, middle, 8.6 * kappa), sagging_value)
    )


@rule
def ultimate_factor(kappa: float, beta: float) -> float:
    """(3.5): beta^kappa, and at least beta."""
    return where(beta < 1.0, fmax(power(beta, kappa), beta), 1.0)


@stage
def lag_properties(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for place in range(3):
        hogging = (place == AT_SUPPORT) | (job.cantilever > 0.0)
        for j in range(LANES):
            s, lag = S[j], S[j].girder.lag[place]
            # An outstand, or half the distance between two webs.
            closed = 0.5 * fmax(s.b_top - s.tw, s.b_bot - s.b_top)
            b_0 = where(s.kind == WELDED_I, 0.5 * (fmax(s.b_top, s.b_bot) - s.tw), closed)
            lag.kappa = where(is_welded(s), b_0 / job.L_e[place], 0.0)
            lag.beta = elastic_factor(lag.kappa, hogging)
            lag.rho = ultimate_factor(lag.kappa, lag.beta)
    for j in range(LANES):
        s, panel = S[j], S[j].panel[0]
        s.girder.web_share_pl = fmin(s.webs.Wpl_y / s.Wpl_y, 1.0)
        s.girder.web_share_el = fmin(panel.count * panel.t_w * panel.h_w**3 / 12.0 * s.per_Iy, 1.0)


@rule
def has_lag(q: Load) -> bool:
    return (q.ends != PLAIN) | (q.Vz != 0.0)


@rule
def has_free_ends(s: Section, q: Load) -> bool:
    """`ends` describes the member's My, which does not bend a section on its side about its own y."""
    return (q.ends == FREE_ENDS) & (s.moment_turn.sin == 0.0)


@stage
def lag_resistance(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """W = rho W + (1 - rho) W_web, for every check that takes M_y,Rk. In class 4 the web is left out."""
    for j in range(LANES):
        s, q, p, girder = S[j], Q[j], P[j], S[j].girder
        simple, span, support = (
            girder.lag[SIMPLE_SPAN].rho,
            girder.lag[INNER_SPAN].rho,
            girder.lag[AT_SUPPORT].rho,
        )
        in_span = (q.ends == HOGGING_ENDS) & (q.My >= 0.0) & is_upright(s)
        rho = where(has_free_ends(s, q), simple, where(in_span, span, support))
        web = where(
            p.section_class < 2.5, girder.web_share_pl, where(p.section_class < 3.5, girder.web_share_el, 0.0)
        )
        p.lag = where(has_lag(q) & (rho < 1.0), 1.0 / blend(rho, 1.0, web), 1.0)
        p.per_M_y *= p.lag


@stage
def lag_stress(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """The stresses of classes 3 and 4 come from the whole flanges, so the share of My is raised here.

    The later interactions take the raised value.
    """
    for j in range(LANES):
        p = P[j]
        iterated = where(p.section_class > 3.5, p.check[Check.stress_plane.value], 0.0)
        added = where(p.section_class > 2.5, p.m_y * (1.0 - 1.0 / p.lag), 0.0)
        record(p, Check.shear_lag.value, where(added > 0.0, fmax(p.u_elastic, iterated) + added, 0.0))
        p.u_elastic += added


@stage
def lag_deflection(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """The span's elastic beta holds all along it."""
    for j in range(LANES):
        s, q, p, girder = S[j], Q[j], P[j], S[j].girder
        beta = where(has_free_ends(s, q), girder.lag[SIMPLE_SPAN].beta, girder.lag[INNER_SPAN].beta)
        p.lag = where(beta < 1.0, 1.0 / blend(beta, 1.0, girder.web_share_el), 1.0)
        p.deflection += (p.lag - 1.0) * q.EI_delta_z * s.per_Iy / E
        record(p, Check.deflection.value, p.deflection / q.allowed_deflection)
