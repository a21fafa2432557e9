"""Boils the loads down to the few numbers that the search's bounds compare with."""

import numpy as np

from slank.catalogue.shapes import DENSITY
from slank.checks.planning.job_values import JOB
from slank.checks.planning.row_diagrams import GRAVITY
from slank.inputs.line_load import UNIT_LINE_LOAD
from slank.kernels.bounds import Demand
from slank.kernels.member import buckling, deflection
from slank.kernels.section import resistance
from slank.kernels.section.material import E
from slank.optimise.judge import Judge


def demand(judge: Judge | None) -> Demand:
    """Without a judge, a demand that nothing fails."""
    largest = dict.fromkeys(("N", "My", "Mz", "Vz", "V_b", "My_relief", "Iy", "Iz"), 0.0)
    if judge is None:
        return Demand(
            **largest, stiffener_spacing=0.0, rigid_end_post=True, eta=1.2, t_max=np.ones(1), fy=np.ones(1)
        )

    def at_least(name: str, value: float) -> None:
        largest[name] = max(largest[name], float(value))

    for number, _, sets in judge.all_lanes(0.0):
        job, member = judge.problems[number].job, judge.problems[number].member
        for lanes in sets:
            if resistance.resistance in lanes.stages:
                # Self-weight only ever adds to a shear, so it is left out of Vz.
                for name in ("N", "My", "Mz", "Vz"):
                    at_least(name, np.abs(lanes.field(name) * lanes.field("gamma_M0")).max() / judge.cap)
                if number == 0:  # the bound holds one spacing and end post
                    at_least("V_b", np.abs(lanes.field("Vz") * lanes.field("gamma_M1")).max() / judge.cap)
                own = (
                    max(map(abs, UNIT_LINE_LOAD[member.support]))
                    * job[JOB["length"]] ** 2
                    * GRAVITY
                    * DENSITY
                )
                at_least(
                    "My_relief", own * member.self_weight_factor * lanes.field("gamma_M0").max() / judge.cap
                )
            if buckling.column_buckling in lanes.stages:
                for name, length in (("Iy", "Lcr_y"), ("Iz", "Lcr_z")):
                    at_least(name, -lanes.field("N").min() * job[JOB[length]] ** 2 / buckling.PI2_E)
            # Self-weight can cancel an upward deflection, so it leaves no bound.
            if deflection.deflection in lanes.stages and not member.self_weight:
                stiffness = lanes.field("EI_delta_z") / lanes.field("allowed_deflection")
                at_least("Iy", stiffness.max() / (E * judge.cap))
    job, steels = judge.problems[0].job, [problem.settings.grade for problem in judge.problems]
    spacing, rigid = float(job[JOB["stiffener_spacing"]]), bool(job[JOB["rigid_end_post"]])
    # A group may mix steels; the bounds then take the strongest.
    t_max, fy = np.array(steels[0].t_max), np.array(steels[0].fy)
    if len(set(steels)) > 1:
        t_max, fy, largest["V_b"] = np.ones(1), np.array([max(steel.fy[0] for steel in steels)]), 0.0
    return Demand(**largest, stiffener_spacing=spacing, rigid_end_post=rigid, eta=1.2, t_max=t_max, fy=fy)
