"""Reduces the loads to the few numbers that the bounds of `kernels/bounds/plastic.py` compare with."""

import numpy as np

from slank.catalogue.shapes import DENSITY
from slank.checks.planning.job_values import JOB
from slank.checks.planning.lane_sets import Lanes
from slank.kernels import fields
from slank.kernels.bounds.layouts import Demand
from slank.kernels.engine.lanes import Floats, pack
from slank.kernels.member import buckling, deflection
from slank.kernels.section import resistance
from slank.kernels.section.material import E
from slank.optimise.judge import Judge
from slank.optimise.limits import Limits
from slank.optimise.probes import NUDGE

_OF_WEBS = ("stiffener_spacing", "rigid_end_post")


def _largest(judge: Judge, number: int, lanes: Lanes) -> dict[str, Floats]:
    """What each lane asks for, by the fields of `Demand`."""
    job, found = judge.problems[number].job, {}
    if resistance.resistance in lanes.stages:
        found = {
            name: np.abs(lanes.field(name) * lanes.field("gamma_M0")) for name in ("N", "My", "Mz", "Vz")
        }
        # `Demand` has the stiffeners of the first problem only, so others with different ones give no V_b.
        if all(job[JOB[name]] == judge.problems[0].job[JOB[name]] for name in _OF_WEBS):
            found["V_b"] = np.abs(lanes.field("Vz") * lanes.field("gamma_M1"))
    if deflection.deflection in lanes.stages:
        found["Iy"] = lanes.field("EI_delta_z") / lanes.field("allowed_deflection") / E
    found = {name: values / judge.cap for name, values in found.items()}
    if buckling.column_buckling in lanes.stages:
        for name, length in (("Iy_column", "Lcr_y"), ("Iz", "Lcr_z")):
            found[name] = -lanes.field("N") * job[JOB[length]] ** 2 / buckling.PI2_E
    return found


def demand(judge: Judge | None, limits: Limits) -> Floats:
    """The values of `Demand`. Without a judge, only the limits discard anything.

    The largest moment and deflection are convex in the area, so their tangents at zero area are lower bounds.
    A shear counts without self-weight, and only where that does not relieve it.
    """
    values = {f"limits.{name}": value for name, value in vars(limits.for_kernel()).items()}
    if judge is None:
        return pack(Demand, values | {f"steel.{i}.fy": 1.0 for i in range(fields.STEEL_STEPS)})
    for number, problem in enumerate(judge.problems):
        for batch in range(len(problem.batches)):
            unloaded = problem.lanes(batch, 0.0)
            weighed = problem.lanes(batch, NUDGE * DENSITY) if problem.member.self_weight else unloaded
            for k, lanes in enumerate(unloaded):
                heavier = _largest(judge, number, weighed[k]) if weighed is not unloaded and k == 0 else {}
                for name, asked in _largest(judge, number, lanes).items():
                    if name in ("Vz", "V_b") and name in heavier:
                        asked = np.where(heavier[name] < asked, 0.0, asked)
                    # Only the first set of a batch holds the peaks.
                    grows = name in ("My", "Iy") and weighed is not unloaded
                    if asked[lane := int(asked.argmax())] <= values.get(name, 0.0) or (grows and k > 0):
                        continue
                    values[name] = asked[lane]
                    if name in ("My", "Iy"):
                        rise = heavier[name][lane] - asked[lane] if grows else 0.0
                        # 1e-13 covers rounding, which must not make the slope too steep.
                        values[f"{name}_per_area"] = (rise - grows * 1e-13 * asked[lane]) / NUDGE
    job, steels = judge.problems[0].job, {problem.settings.grade for problem in judge.problems}
    copied = [f"steel.{i}.{part}" for i in range(fields.STEEL_STEPS) for part in ("t_max", "fy")]
    values |= {name: job[JOB[name]] for name in (*_OF_WEBS, *copied)}
    if len(steels) > 1:  # a group may mix steels, and the bounds then take the strongest
        strongest = max(steel.fy[0] for steel in steels)
        values |= {"V_b": 0.0} | {f"steel.{i}.fy": strongest for i in range(fields.STEEL_STEPS)}
    return pack(Demand, values)
