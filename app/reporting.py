"""From a verb's outcome to its report, for the command line and for Python."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from slank.catalogue import tables
from slank.catalogue.errors import InputError, suggest
from slank.checks.explain import Explanation
from slank.checks.results import CheckResult
from slank.files.job import Job, TableFile, label_of
from slank.inputs.line_load import LineLoad
from slank.inputs.member import Member
from slank.inputs.prices import Prices, as_prices
from slank.inputs.project import Project
from slank.inputs.settings import Settings
from slank.models.reading import AnalysisModel
from slank.optimise.limits import Limits, as_limits
from slank.optimise.objective import check_objective
from slank.optimise.studies import Kinds, as_grid, as_kinds
from slank.runtime.paths import FilePath, as_path, check_target
from slank.verbs.outcome import Outcome

SUFFIXES = (".html", ".htm")


def save_report(
    verb: str, job: Job | None, outcome: Outcome, title: str, path: Path, project: Project | None = None
) -> None:
    from slank.files.tables.reading import describe_reading
    from slank.report import pages
    from slank.report.inputs import Inputs, line_load, scope_blocks
    from slank.report.rendering import write_page
    from slank.verbs.model_verbs import members_page

    found = outcome.found
    if isinstance(found, CheckResult):
        page = pages.check_page(found)
    elif verb == "explain":
        section, *inputs = found
        prices = job.prices if job and not job.is_model and not outcome.partial else None
        page = pages.explain_page(section, Inputs(*inputs), prices)
    elif job is None:
        page = pages.sections_page(found)
    elif job.is_model:
        page = members_page(job, found)
    else:
        makers: dict[str, Any] = {"optimise": pages.optimise_page, "screen": pages.screen_page}
        page = makers.get(verb, pages.study_page)(job, found)
    if verb != "sections":
        reading = describe_reading(job.reading) if job and job.reading else []
        made = []
        if job and isinstance(job.given_loads, LineLoad):
            made = line_load(job.given_loads, job.vary if verb == "study" else ())
        page.blocks += scope_blocks([*made, *outcome.assumptions], outcome.not_checked, reading)
    write_page(page, title, project or (job.project if job else Project()), path)


def _as_table(table: Any) -> Any:
    return TableFile(as_path(table), {}) if isinstance(table, str | os.PathLike) else table


def write_report(
    path: FilePath,
    what: str | Explanation | CheckResult,
    sections: Kinds | None = None,
    loads: Any = None,
    member: Any = None,
    settings: Settings | None = None,
    *,
    title: str | None = None,
    project: Project | None = None,
    limits: Limits | None = None,
    vary: dict[str, Any] | None = None,
    objective: str = "area",
    prices: Prices | None = None,
    workers: int | None = None,
    client: Any = None,
) -> bool:
    """Write a self-contained HTML report, and return whether its result passes.

    `what` is a result of `explain` or `check`, or else a verb to run on the arguments that follow:
    "explain", "check", "screen", "optimise", "study" or "sections". `sections` may hold spaces, and
    `member` may be a table of members, or a model from `read_model`. `objective` and `prices` are those of
    `minimise`. `project` fills the head of each page.
    """
    from slank.verbs import job_verbs

    target, job = as_path(path), None
    check_target(target, SUFFIXES, "a report")
    if not isinstance(project, Project | None):
        raise InputError(f"project must be a slank.Project, not {project!r:.60}")
    if isinstance(what, Explanation):
        found = (what.section, *what._inputs)
        verb, outcome = (
            "explain",
            Outcome(what.passed, "", [], what.assumptions, what.not_checked, found=found),
        )
    elif isinstance(what, CheckResult):
        passed = bool(what.passed.all())
        verb, outcome = "check", Outcome(passed, "", [], what.assumptions, what.not_checked, found=what)
    elif not isinstance(what, str):
        raise InputError(
            f"a {type(what).__name__} does not hold its inputs. Name the verb and give them, as in "
            'write_report(path, "optimise", sections, loads, member, settings).'
        )
    elif what == "sections":
        verb, outcome = what, job_verbs.properties(tables.as_sections(cast(Any, sections)))
    elif what in job_verbs.VERBS:
        if not isinstance(settings, Settings | None):
            raise InputError(f"settings must be a slank.Settings, not {settings!r:.60}")
        if member is None or (loads is None and not isinstance(member, AnalysisModel)):
            raise InputError(f"the report of {what} needs loads and a member")
        kinds, single = {} if sections is None else as_kinds(sections), isinstance(member, Member)
        if not isinstance(sections, Mapping):
            kinds = {label_of(kind) if isinstance(kind, list) else name: kind for name, kind in kinds.items()}
        check_objective(objective)
        job = Job(
            search={"objective": objective},
            prices=as_prices(prices),
            settings=settings or Settings(),
            limits=as_limits(limits),
            given_loads=_as_table(loads),
            given_member=member if single else None,
            members=None if single else _as_table(member),
            given_kinds=kinds,
            vary=as_grid(vary) if vary else {},  # a generator would be exhausted by the study
        )
        verb, outcome = what, job_verbs.VERBS[what](job, {"workers": workers, "client": client})
    else:
        raise InputError(f"unknown report {what!r}. {suggest(what, [*job_verbs.VERBS, 'sections'])}")
    save_report(verb, job, outcome, target.stem if title is None else title, target, project)
    return outcome.passed
