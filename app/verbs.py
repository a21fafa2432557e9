"""What each verb of the command line does."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from slank.catalogue import tables
from slank.catalogue.errors import Infeasible, InputError, suggest
from slank.catalogue.shapes import Section, geometry
from slank.checks import grid
from slank.checks.explain import explain as explain_pair
from slank.checks.problem import loads_for
from slank.checks.scheduler import Scheduler
from slank.files.job import Job, read_job
from slank.optimise.design import Design
from slank.optimise.minimisation import minimise
from slank.optimise.selection import select
from slank.optimise.spaces import Space
from slank.outcome import WORST, Outcome, present, tally, worst_first
from slank.report import terminal

PASSES, FAILS, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_PROPERTIES = ("mass", "A", "Iy", "Iz", "Wel_y", "Wel_z", "Wpl_y", "Wpl_z", "It", "Iw")


def _sections_of(job: Job) -> list[Section]:
    if not job.sections:
        raise InputError('the job names no sections. Add sections = ["IPE 300"] above its first table.')
    return job.sections


def _designs(job: Job, run: dict[str, Any]) -> dict[str, Design | Infeasible]:
    designs: dict[str, Design | Infeasible] = {}
    arguments, common = (job.loads, job.member, job.settings), {"limits": job.limits, **run}
    for kind, choice in job.kinds.items():
        try:
            if isinstance(choice, Space):
                designs[kind] = minimise(choice, *arguments, **common, **job.search)
            else:
                designs[kind] = select(
                    choice, *arguments, **common, alternatives=job.search.get("alternatives", 5)
                )
        except Infeasible as error:
            designs[kind] = error
    return designs


def optimise(job: Job, run: dict[str, Any], **_: Any) -> Outcome:
    if job.members:
        from slank.model_verbs import optimise_members

        return optimise_members(job, run)
    designs, rows, details = _designs(job, run), [], {}
    for kind, found in designs.items():
        if isinstance(found, Infeasible):
            rows.append({"kind": kind, "feasible": False, "note": str(found)})
            continue
        counts = {name: getattr(found, name) for name in ("lower_bound", "candidates", "seconds")}
        rows.append(
            {
                "kind": kind,
                "feasible": True,
                **found.to_dict(),
                "saving": terminal.savings(designs)[kind],
                **counts,
            }
        )
        details[kind] = {
            "removed": found.removed,
            "alternatives": [other.to_dict() for other in found.alternatives],
            "refined": found.refined and found.refined.to_dict(),
        }
    feasible = [found for found in designs.values() if isinstance(found, Design)]
    assumptions = [note for found in feasible for note in found.assumptions]
    not_checked = [note for found in feasible for note in found.not_checked]
    return Outcome(
        bool(feasible), terminal.comparison(designs), rows, assumptions, not_checked, {"searches": details}
    )


def check(job: Job, run: dict[str, Any], **_: Any) -> Outcome:
    if job.members:
        return screen(job, run)
    result = grid.check(_sections_of(job), job.loads, job.member, job.settings, **run)
    frame = result.to_pandas()
    worst = frame if len(frame) <= terminal.MOST_ROWS else frame.nlargest(terminal.MOST_ROWS, "utilisation")
    headings = {"section": "section", "member": "member", "section_class": "class", **WORST}
    shown = "" if worst is frame else f" The worst {len(worst)} are shown; --out FILE saves them all."
    text = terminal.records(worst.to_dict("records"), headings)
    text += "\n\n" + terminal.paragraph(tally(result.passed, "pairs") + shown)
    return Outcome(bool(result.passed.all()), text, frame, result.assumptions, result.not_checked)


def screen(job: Job, run: dict[str, Any], **_: Any) -> Outcome:
    if job.members:
        from slank.model_verbs import screen_members

        return screen_members(job, run)
    frame = grid.screen_sections(_sections_of(job), job.loads, job.member, job.settings, Scheduler(**run))
    return worst_first(frame, {"section": "section", "mass": "kg/m", "section_class": "class"}, "sections")


def study(job: Job, run: dict[str, Any], out: Path | None, **_: Any) -> Outcome:
    from slank.optimise.studies import study as run_study

    if not job.vary:
        raise InputError("a study needs a [vary] table, such as span = [6, 8, 10]")
    journal = out if out and out.suffix.lower() == ".parquet" else None
    frame = run_study(
        job.kinds, job.loads, job.member, job.settings, vary=job.vary, limits=job.limits, out=journal, **run
    )
    headings = {name: name for name in job.vary} | {
        "section": "section",
        "mass": "kg/m",
        "utilisation": "util.",
    }
    rows = frame.assign(section=frame["section"].fillna("no " + frame["kind"] + " passes")).to_dict("records")
    text = terminal.records(rows, headings | {"governing": "governing"})
    notes = frame.attrs["assumptions"], frame.attrs["not_checked"]
    return Outcome(bool(frame["feasible"].any()), text, frame, *notes, saved=bool(journal))


def explain(
    job: Job, run: dict[str, Any], section: str | None, case: str | None, member: str | None, **_: Any
) -> Outcome:
    if job.members:
        from slank.model_verbs import one_member

        job = one_member(job, member, run)
    elif member is not None:
        raise InputError("--member needs a job with a table of members")
    chosen: str | Section | None = section or (
        job.sections[0] if len(job.sections) == 1 and not job.spaces else None
    )
    if chosen is None:
        designs = list(_designs(job, run).values())
        best = [found for found in designs if isinstance(found, Design)]
        if not best:
            raise Infeasible(" ".join(map(str, designs)))
        chosen = min(best, key=lambda found: found.area).section
    table = loads_for(job.loads, job.member)
    if case is not None:
        names = table.labels("case").astype(str)
        if case not in names:
            raise InputError(
                f"no load case is called {case!r}. {suggest(case, set(names[:10_000].tolist()))}"
            )
        table = table.take(np.flatnonzero(names == case))
    found = explain_pair(chosen, table, job.member, job.settings)
    rows = [{"group": group, **line._asdict()} for group, lines in found.groups.items() for line in lines]
    rows += [{"group": "Checks", "symbol": name, "value": value} for name, value in found.checks.items()]
    about = {"section": found.section.name, "case": found.case, "utilisation": found.utilisation}
    extra = about | {"governing": found.governing, "values": dict(found)}
    return Outcome(found.passed, repr(found), rows, found.assumptions, found.not_checked, extra)


def sections(names: list[str] | None) -> Outcome:
    listed = tables.sections(*names or ())
    geometry(listed)
    rows = [
        {"section": s.name, **s.dimensions, **{name: getattr(s, name) for name in _PROPERTIES}}
        for s in listed
    ]
    if names:
        headings = {
            "section": "section",
            "mass": "kg/m",
            "h": "h",
            "b": "b",
            "tw": "tw",
            "tf": "tf",
            "A": "A, mm2",
        }
        shown = [
            row | {key: f"{value:g}" for key, value in s.dimensions.items()}
            for row, s in zip(rows, listed, strict=True)
        ]
        text = terminal.records(shown, headings | {"Iy": "Iy, mm4", "Wpl_y": "Wpl_y, mm3"}, len(rows))
        return Outcome(True, text, rows)
    families = {name: tables.sections(name) for name in tables.families()}
    summary = [[name, len(found), found[0].name, found[-1].name] for name, found in families.items()]
    text = terminal.table([["family", "sections", "from", "to"], *summary])
    return Outcome(True, f"{text}\n\n`slank sections IPE` lists a family.", rows)


VERBS: dict[str, Callable[..., Outcome]] = {
    verb.__name__: verb for verb in (optimise, check, screen, study, explain)
}


@contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    from distributed import Client

    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: {error}") from None
    with client:
        yield client


def _run_job(
    verb: str, path: Path, workers: int | None, scheduler: str | None, **options: Any
) -> tuple[Outcome, list[str]]:
    job = read_job(path)
    with _cluster(scheduler) as client:
        try:
            outcome = VERBS[verb](job, {"workers": workers, "client": client}, **options)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    heading = [terminal.paragraph(job.title)]
    if job.reading:
        from slank.files.loads import describe_reading

        heading.append("\n".join(map(terminal.paragraph, describe_reading(job.reading))))
        outcome.extra["reading"] = job.reading
    return outcome, heading


def run(verb: str, json: bool, out: Path | None, **options: Any) -> int:
    """Run a verb, print its outcome, and return the exit status."""
    try:
        if out:
            from slank.files.writers import check_writable

            check_writable(out)
        if verb == "sections":
            outcome, heading = sections(**options), list[str]()
        else:
            outcome, heading = _run_job(verb, options.pop("job"), out=out, **options)
        present(outcome, heading, json, out)
    except (InputError, Infeasible) as error:
        print(f"slank: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILS
    except KeyboardInterrupt:
        print("slank: interrupted", file=sys.stderr)
        return INTERRUPTED
    return PASSES if outcome.passed else FAILS
