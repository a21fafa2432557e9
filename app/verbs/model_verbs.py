"""The verbs for a job that has a table of members."""

import dataclasses
import json
import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from slank.catalogue.errors import InputError, suggest
from slank.catalogue.tables import i_sections
from slank.checks.planning.problem import loads_for
from slank.files.job import Job, TableFile
from slank.files.loads import iter_loads
from slank.files.member_tables import read_members
from slank.files.superposed import Superposed
from slank.inputs.columns import name_of
from slank.inputs.load_table import LoadTable, load_table
from slank.inputs.superposition.load_cases import superposed
from slank.models.screening import Model, as_model, by_member
from slank.models.whole_model import optimise_model, screen_model
from slank.report import terminal
from slank.report.inputs import Inputs
from slank.report.parts import Page
from slank.verbs.outcome import Outcome, worst_first


def _members(job: Job) -> Any:
    given = job.members
    if not isinstance(given, TableFile):
        return given
    members = read_members(given.path, **given.options)
    job.notes += members.attrs["notes"]
    return members


def _arguments(job: Job) -> dict[str, Any]:
    loads, read = job.given_loads, None
    if job.combinations is not None:
        loads = job.loads
    elif isinstance(loads, TableFile):
        read, loads = loads.options, loads.path
    return {
        "members": _members(job),
        "loads": loads,
        "settings": job.settings,
        "defaults": job.member_defaults,
        "read": read,
    }


def _loads_of(job: Job, names: Sequence[str]) -> LoadTable:
    """A table that holds the rows of some members. A file is streamed, and no other rows are kept."""
    if not isinstance(job.given_loads, TableFile):
        return load_table(job.given_loads)
    import pyarrow as pa
    import pyarrow.compute as pc

    pieces, origin, done = [], [], 0
    for piece in iter_loads(job.given_loads.path, **job.given_loads.options):
        if "member" not in piece.column_names:
            raise InputError("the loads of a model need a column 'member'")
        wanted = [value for value in piece["member"].unique().to_pylist() if name_of(value) in names]
        rows = np.flatnonzero(pc.is_in(piece["member"], pa.array(wanted, pa.string())).to_numpy())
        pieces.append(piece.take(rows))
        origin.append(rows + done)
        done, job.reading = done + len(piece), json.loads(piece.schema.metadata[b"reading"])
    if not sum(map(len, pieces)):
        raise InputError(f"the force table has no rows for member {names[0]!r}")
    table = pa.concat_tables(pieces, promote_options="default")
    return load_table(table, origin=np.concatenate(origin), reading=job.reading)


def _inputs(job: Job, model: Model, names: Sequence[str]) -> dict[str, Inputs]:
    loads = job.given_loads if job.combinations is None else job.loads
    table, combiner = (
        (loads.table(), loads.combiner) if isinstance(loads, Superposed) else (_loads_of(job, names), None)
    )
    found = {
        item.name: Inputs(
            loads_for(superposed(own, combiner), item.member, item.settings), item.member, item.settings
        )
        for item, own in by_member(model, table)
        if item.name in names
    }
    if bare := [name for name in names if name not in found]:
        raise InputError(f"the force table has no rows for member {bare[0]!r}")
    return found


def _candidates(job: Job) -> dict[str, Any]:
    """The sections to search. By default a model gets rolled I sections only, no welded ones."""
    return job.given_kinds or {"rolled": i_sections()}


def members_page(job: Job, frame: Any) -> Page:
    from slank.report import model_pages

    model = as_model(_members(job), job.settings, job.member_defaults)
    fetch = partial(_inputs, job, model)
    if "tonnage" in frame.attrs:

        def searched(names: Sequence[str]) -> dict[str, Inputs]:
            return {name: inputs.for_search() for name, inputs in fetch(names).items()}

        return model_pages.optimise_page(frame, model, searched, _candidates(job), job.limits)
    return model_pages.screen_page(frame, model, fetch)


def screen_members(job: Job, run: dict[str, Any]) -> Outcome:
    frame = screen_model(**_arguments(job), **run)
    job.reading = frame.attrs["reading"] or job.reading
    return worst_first(frame, {"member": "member", "section": "section"}, "members")


def optimise_members(job: Job, run: dict[str, Any]) -> Outcome:
    frame = optimise_model(**_arguments(job), sections=_candidates(job), limits=job.limits, **run)
    job.reading, tonnage = frame.attrs["reading"] or job.reading, frame.attrs["tonnage"]
    headings = {"member": "member", "group": "group", "section_before": "before", "section": "after"}
    headings |= {"utilisation": "util.", "governing": "governing", "case": "case"}
    totals = ", ".join(
        f"{when} {tonnes:,.2f} t" for when, tonnes in tonnage.items() if not math.isnan(tonnes)
    )
    unsolved = int((~frame["passed"]).sum())
    text = terminal.first_rows(frame.dropna(axis=1, how="all"), headings)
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
        found=frame,
    )


def one_member(job: Job, name: str | None, run: dict[str, Any]) -> Job:
    """The job cut down to one member: the named one, or else the worst."""
    arguments = _arguments(job)
    model = as_model(arguments["members"], job.settings, job.member_defaults)
    if name is None:
        frame = screen_model(**arguments, **run).dropna(subset="section_class")
        name = str(frame["member"].iloc[frame["utilisation"].argmax()])
    if name not in model:
        raise InputError(f"no member is called {name!r}. {suggest(name, model)}")
    (table, member, settings), section = _inputs(job, model, [name])[name], model[name].section
    job.title = f"{job.title}, member {name}"
    kinds: dict[str, Any] = {"given": [section]} if section else _candidates(job)
    return dataclasses.replace(
        job,
        members=None,
        given_member=member,
        given_loads=table,
        settings=settings,
        given_kinds=kinds,
        combinations=None,
    )
