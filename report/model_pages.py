"""The reports of a whole model. They lead with the worst members, and their size is bounded."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from slank.catalogue import tables
from slank.catalogue.errors import Infeasible
from slank.catalogue.shapes import Section
from slank.models.member_table import Model
from slank.optimise.design import Design
from slank.optimise.limits import Limits
from slank.optimise.minimisation import lightest, space_problems
from slank.optimise.selection import Shortlist
from slank.optimise.spaces import Space
from slank.report import runners_up
from slank.report.calculation import Calculation
from slank.report.inputs import Inputs, input_blocks
from slank.report.model_drawing import lines_of, plot_model
from slank.report.model_summary import not_verified, were_checked, worst_way
from slank.report.parts import (
    Block,
    Facts,
    Heading,
    Notes,
    Page,
    Picture,
    Table,
    Text,
    describe_check,
    part_of,
    records,
)
from slank.report.terminal import cell
from slank.runtime.scheduler import Scheduler

if TYPE_CHECKING:
    import pandas as pd

MOST_MEMBERS, MOST_UNITS, MOST_COUNTED = 50, 10, 6
# Reads the loads of a few members, in each way that they are checked.
Fetch = Callable[[Sequence[str]], dict[str, list[Inputs]]]
Kinds = dict[str, Space | list[Section]]
_WORST = {"governing": "Governing check", "case": "Case", "x": "x, m", "utilisation": "Utilisation"}


def _members(frame: "pd.DataFrame", model: Model, headings: dict[str, str]) -> Table:
    frame = frame[were_checked(frame)]
    rows: list[Any] = frame.head(MOST_MEMBERS).to_dict("records")
    for row in rows:
        item = model[row["member"]]
        row |= {"length": item.member.length, "steel": item.settings.grade.grade}
        row["case"] = None if (case := cell(row["case"])) == "-" else case
    cap = next(iter(model.values())).settings.max_utilisation
    # A generated combination has its factors in its name.
    factors = "factors" in frame and any(
        isinstance(own, str) and own not in str(case)
        for case, own in zip(frame["case"], frame["factors"], strict=True)
    )
    headings = headings | _WORST | ({"factors": "Factors"} if factors else {})
    return records(rows, headings, cap, part_of(len(rows), len(frame), "members; --out saves them all"))


def _overview(frame: "pd.DataFrame") -> Facts:
    utilisation, failed = frame["utilisation"], ~frame["passed"]
    checked = ~frame["governing"].str.startswith("not verified")
    spread = {
        "fail": failed & checked,
        "not verified": ~checked,
        "pass, above 0.9": ~failed & (utilisation > 0.9),
        "pass, 0.5 to 0.9": ~failed & utilisation.between(0.5, 0.9),
        "pass, below 0.5": ~failed & (utilisation < 0.5),
    }
    counts = frame["governing"][checked].value_counts().head(MOST_COUNTED)
    return Facts(
        {
            "Members that": {name: f"{rows.sum():,}" for name, rows in spread.items()},
            "Commonest governing checks": {describe_check(str(k))[0]: f"{n:,}" for k, n in counts.items()},
        }
    )


def leading_blocks(frame: "pd.DataFrame", members: Any, cap: float) -> list[Block]:
    """The warnings, the drawing, and the members that were not checked."""
    blocks: list[Block] = [Text(note) for note in frame.attrs["assumptions"] if note.startswith("WARNING")]
    if lines_of(members):
        blocks.append(Picture(plot_model(members, frame, max_utilisation=cap), "The members by utilisation."))
    return blocks + ([Heading("Not verified"), Notes(reasons)] if (reasons := not_verified(frame)) else [])


def _worked(name: str, section: Section, ways: list[Inputs], limits: Limits | None = None) -> list[Block]:
    inputs = worst_way(section, ways)
    calculation = Calculation(section, inputs)
    blocks = [
        *calculation.summary(f"The most utilised member, {name}"),
        Heading(f"Inputs of {name}"),
        *input_blocks(inputs, limits, calculation.rows),
    ]
    return blocks + calculation.blocks(f"Calculation of {name}")


def screen_page(frame: "pd.DataFrame", model: Model, fetch: Fetch) -> Page:
    ranked = frame.sort_values("utilisation", ascending=False, kind="stable")
    headings = {
        "member": "Member",
        "section": "Section",
        "steel": "Steel",
        "length": "L, m",
        "section_class": "Class",
    }
    blocks: list[Block] = [Heading("The worst members"), _members(ranked, model, headings), _overview(frame)]
    for name in ranked.dropna(subset="section_class")["member"].head(1):
        section = model[name].section
        assert section is not None
        blocks += _worked(name, section, fetch([name])[name])
    failed = int((~frame["passed"]).sum())
    summary = f"{failed:,} of {len(frame):,} members FAIL or are not verified."
    return Page(
        "Screening of a model", summary if failed else f"All {len(frame):,} members pass.", not failed, blocks
    )


def _ranked(
    kinds: Kinds, members: list[Inputs], limits: Limits
) -> list[tuple[Design, Space | list[Section]]]:
    """The two lightest of each kind that pass on all `members`, the lightest first."""
    found = []
    for choice in kinds.values():
        with suppress(Infeasible):
            if isinstance(choice, Space):
                problems = [p for inputs in members for p in space_problems(choice, *inputs, limits)]
                best = lightest(choice, problems, limits, Scheduler(1), alternatives=1)
            else:
                shortlist = Shortlist(choice, limits)
                best = shortlist.lightest([p for inputs in members for p in shortlist.problems(*inputs)], 1)
            found += [(design, choice) for design in (best, *best.alternatives)]
    return sorted(found, key=lambda pair: (round(pair[0].area, 6), pair[0].utilisation))


def _runners_up(solved: "pd.DataFrame", fetch: Fetch, kinds: Kinds, limits: Limits) -> Table:
    """For the heaviest members and groups: the next lighter, the choice and the runner-up."""
    pairs = zip(solved["member"], solved["group"].isna(), solved["group"], strict=True)
    units = solved.assign(unit=[name if alone else f"group {group}" for name, alone, group in pairs]).groupby(
        "unit"
    )
    heaviest = units["kg"].sum().nlargest(MOST_UNITS).index
    names = {unit: list(units.get_group(unit)["member"]) for unit in heaviest}
    loaded, rows = fetch([name for listed in names.values() for name in listed]), []
    for unit, listed in names.items():
        members = [way for name in listed for way in loaded[name]]
        (best, choice), *others = _ranked(kinds, members, limits)
        lighter = list(runners_up.next_lighter(choice, best.section))[:1]
        own = [runners_up.trial(section, members, limits) | {"role": "next lighter"} for section in lighter]
        own.append(runners_up.row_of(best) | {"role": "chosen"})
        own += [runners_up.row_of(design) | {"role": "runner-up"} for design, _ in others[:1]]
        rows += [row | {"unit": "" if number else unit} for number, row in enumerate(own)]
    caption = part_of(len(names), len(units), "members and groups, the heaviest first")
    cap = next(iter(loaded.values()))[0].settings.max_utilisation
    return records(rows, {"unit": "For", "role": ""} | runners_up.HEADINGS, cap, caption)


def optimise_page(frame: "pd.DataFrame", model: Model, fetch: Fetch, kinds: Kinds, limits: Limits) -> Page:
    ranked = frame.sort_values("utilisation", ascending=False, kind="stable")
    headings = {
        "member": "Member",
        "group": "Group",
        "section_before": "Before",
        "section": "After",
        "kg": "kg",
    }
    blocks: list[Block] = [
        Heading("New sections, the most utilised first"),
        _members(ranked, model, headings),
    ]
    blocks += [runners_up.candidates(*item) for item in kinds.items()]
    if len(solved := ranked[ranked["passed"]]):
        blocks += [
            Heading("Runners-up, and what fails the next lighter"),
            _runners_up(solved, fetch, kinds, limits),
        ]
        name, chosen = solved.iloc[0][["member", "section"]]
        named = {s.name: s for choice in kinds.values() if isinstance(choice, list) for s in choice}
        blocks += _worked(name, named.get(chosen) or tables.section(chosen), fetch([name])[name], limits)
    totals = [f"{t:,.2f} t {when}" for when, t in frame.attrs["tonnage"].items() if not math.isnan(t)]
    summary = f"{len(solved):,} of {len(frame):,} members have a section that passes."
    summary += f" Steel: {', '.join(totals)}." if totals else ""
    return Page("Resizing of a model", summary, len(solved) == len(frame), blocks)
