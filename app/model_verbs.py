"""The verbs for a job that has a table of members."""

import dataclasses
import math
from typing import Any

import numpy as np

from slank.catalogue.errors import InputError, suggest
from slank.checks.loads import load_table
from slank.checks.model import as_model, name_of
from slank.files.job import Job, TableFile
from slank.files.members import read_members
from slank.model import optimise_model, screen_model
from slank.outcome import Outcome, worst_first
from slank.report import terminal


def _arguments(job: Job) -> dict[str, Any]:
    assert job.members is not None
    loads, read = job.given_loads, None
    if isinstance(loads, TableFile):
        loads, read = loads.path, loads.options
    members = read_members(job.members.path, **job.members.options)
    return {
        "members": members,
        "loads": loads,
        "settings": job.settings,
        "defaults": job.member_defaults,
        "read": read,
    }


def screen_members(job: Job, run: dict[str, Any]) -> Outcome:
    frame = screen_model(**_arguments(job), **run)
    job.reading = frame.attrs["reading"]
    return worst_first(frame, {"member": "member", "section": "section"}, "members")


def optimise_members(job: Job, run: dict[str, Any]) -> Outcome:
    sections = job.kinds if job.sections or job.spaces else None
    frame = optimise_model(**_arguments(job), sections=sections, limits=job.limits, **run)
    job.reading, tonnage = frame.attrs["reading"], frame.attrs["tonnage"]
    headings = {"member": "member", "group": "group", "section_before": "before", "section": "after"}
    headings |= {"utilisation": "util.", "governing": "governing", "case": "case"}
    totals = ", ".join(
        f"{when} {tonnes:,.2f} t" for when, tonnes in tonnage.items() if not math.isnan(tonnes)
    )
    unsolved = int((~frame["passed"]).sum())
    text = terminal.records(frame.dropna(axis=1, how="all").to_dict("records"), headings)
    text += f"\n\nSteel: {totals or 'unknown'}." + (
        f" {unsolved} members have no section that passes." if unsolved else ""
    )
    return Outcome(
        not unsolved,
        text,
        frame,
        frame.attrs["assumptions"],
        frame.attrs["not_checked"],
        {"tonnage": tonnage},
    )


def one_member(job: Job, name: str | None, run: dict[str, Any]) -> Job:
    """The job cut down to one member: the named one, or else the worst."""
    arguments = _arguments(job)
    model = as_model(arguments["members"], job.settings, job.member_defaults)
    if name is None:
        frame = screen_model(**arguments, **run).dropna(subset="section_class")
        name = str(frame["member"][frame["utilisation"].idxmax()])
    if name not in model:
        raise InputError(f"no member is called {name!r}. {suggest(name, model)}")
    table, item = load_table(job.loads), model[name]
    labels = table.names.get("member")
    rows = (
        np.flatnonzero(np.array([name_of(value) == name for value in labels.values])[labels.codes])
        if labels
        else []
    )
    if not len(rows):
        raise InputError(f"the force table has no rows for member {name!r}")
    own = {"sections": [item.section], "spaces": {}} if item.section else {}
    changes: dict[str, Any] = {
        "given_member": item.member,
        "given_loads": table.take(rows),
        "settings": item.settings,
    }
    return dataclasses.replace(job, members=None, **changes | own)
