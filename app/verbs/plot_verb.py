"""`slank plot`: one picture of a job."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from slank.catalogue.errors import Infeasible, InputError
from slank.checks import grid
from slank.checks.explain import explain
from slank.checks.planning.problem import member_for
from slank.files.job import Job
from slank.optimise.studies import depth_front
from slank.report import charts, images, terminal
from slank.report.drawing import plot_section
from slank.report.elevation import plot_elevation
from slank.report.interaction_diagram import plot_interaction
from slank.report.moments import plot_moments
from slank.report.objectives import WORDS
from slank.verbs import job_verbs
from slank.verbs.outcome import Outcome

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _draw(job: Job, run: dict[str, Any], kind: str, quantity: str | None = None, **choices: Any) -> "Figure":
    if kind == "study":
        y = str(quantity or WORDS[job.objective].column)
        return charts.plot_study(job_verbs.study(job, run).found, y=y, currency=job.prices.currency)
    if quantity:
        raise InputError("--quantity goes with slank plot study")
    if kind == "model":
        from slank.verbs.model_verbs import draw_model

        if given := [name for name, value in choices.items() if value is not None]:
            raise InputError(f"slank plot model shows every member's worst load. Leave out --{given[0]}.")
        return draw_model(job, run)
    if kind == "elevation":
        if choices.get("case") is not None:
            raise InputError("an elevation shows the stiffeners for all load cases. Leave out --case.")
        return plot_elevation(*job_verbs.subject(job, run, **choices))
    if kind == "depth":
        front = depth_front(job.kinds, job.loads, job.member, job.settings, limits=job.limits, **run)
        if front.empty:
            raise Infeasible("No candidate passes at any depth.")
        return charts.plot_depth_front(front)
    if kind == "heatmap":
        return charts.plot_utilisation(
            grid.check(job_verbs.sections_of(job), job.loads, job.member, job.settings, **run)
        )
    section, table, member, settings = job_verbs.subject(job, run, **choices)
    if kind == "interaction":
        return plot_interaction(section, table, member, settings)
    service = table.flag("limit_state")
    if kind != "moments" and not service.all():  # a deflection has no stresses to draw
        table = table.take(np.flatnonzero(~service))
        member = member_for(table, member)
    found = explain(section, table, member, settings)
    return (
        plot_moments(found)
        if kind == "moments"
        else plot_section(found, "shear" if kind == "shear" else "stress")
    )


def plot(job: Job, run: dict[str, Any], out: Path, **choices: Any) -> Outcome:
    images.save(_draw(job, run, **choices), out)
    return Outcome(True, terminal.paragraph(f"Wrote {out}."), [], saved=True)
