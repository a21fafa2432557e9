"""Where a space leaves the weld to slank: which webs may need more than the least throat."""

from collections.abc import Sequence

import numpy as np

from slank.checks.fabrication.sites import envelope
from slank.checks.planning.problem import Problem
from slank.kernels import fields
from slank.kernels.engine.lanes import Floats, read
from slank.kernels.section.material import ROOT3
from slank.kernels.section.welds import per_weld_strength
from slank.optimise.boxes import Axes, all_webs


def _most_throat(problem: Problem, axes: Axes, h: Floats, tw: Floats, heaviest: float) -> Floats:
    """An upper bound on the throat that `welds` asks of any flanges on these webs."""
    most, job, count = (
        envelope(problem),
        read(fields.Job, iter(problem.job.tolist())),
        1 + (axes.kind == fields.HAT),
    )
    gamma_M0, gamma_M1 = problem.settings.partial_factors
    if most["across"] or problem.member.ledge or (most["hot"] and job.stiffener_spacing):
        return np.full(len(h), np.inf)
    V = (most["V.given"] + heaviest * most["V.weight"]) / count
    h_w = np.maximum(h - axes.t_top[-1] - axes.t_bot.max(initial=axes.t_top[-1]), 1e-9)
    # S / I of a flange is at most 1 / h_w if the two are equal, and else that of a rectangle.
    flow = V / h_w * (1.5 if len(axes.bottom) or len(axes.t_bot) else 1.0)
    if job.stiffener_spacing:
        # The full flow counts beyond V_bw, which is at least that of the web without stiffeners.
        weakest, strongest = job.steel[-1].fy, job.steel[0].fy
        V_bw = np.minimum(h_w * weakest, 0.83 * 86.4 * tw * np.sqrt(235 * weakest)) * tw / ROOT3
        flow = np.maximum(flow, (V > V_bw) * 1.2 * strongest * tw / ROOT3 * max(1.0, gamma_M0 / gamma_M1))
    per_strength = max(per_weld_strength(step.fy, step.fu, job) for step in job.steel)
    found: Floats = flow * per_strength * (job.largest_gamma_M0 if most["hot"] else 1.0) * count / 2 / job.cap
    return found


def thicker_welds(
    problems: Sequence[Problem], axes: Axes, throats: Sequence[float], heaviest: float
) -> Floats:
    """Rows of (h, tw, a), for every throat but the first, where the one before it may not hold."""
    h, tw, a = all_webs(axes._replace(a=np.array(throats[1:]))).T
    before = np.array(throats)[np.searchsorted(throats, a) - 1]
    needed = np.max([_most_throat(problem, axes, h, tw, heaviest) for problem in problems], axis=0)
    found: Floats = np.stack([h, tw, a], axis=1)[needed * (1 + 1e-9) > before]
    return found
