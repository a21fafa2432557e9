"""The report of each verb, for a job with one member."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from slank.catalogue import tables
from slank.catalogue.errors import Infeasible
from slank.catalogue.shapes import Section
from slank.checks.planning.problem import loads_for
from slank.checks.results import CheckResult
from slank.files.job import Job
from slank.optimise.design import Design
from slank.optimise.studies import Study, as_grid, study_loads
from slank.report import runners_up
from slank.report.calculation import Calculation, verdict
from slank.report.charts import plot_study, plot_utilisation, varied
from slank.report.drawing import plot_section
from slank.report.inputs import Inputs, heading_of, input_blocks
from slank.report.parts import Block, Heading, Page, Picture, Text, part_of, records
from slank.report.terminal import cell, savings

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS, MOST_POINTS, MOST_DRAWINGS = 50, 200, 6
_PROPERTIES = {"mass": "kg/m", "A": "A, mm2", "Iy": "I_y, mm4", "Iz": "I_z, mm4", "Wel_y": "W_el,y, mm3"}
_PROPERTIES |= {"Wpl_y": "W_pl,y, mm3", "Wpl_z": "W_pl,z, mm3", "It": "I_T, mm4", "Iw": "I_w, mm6"}


def inputs_of(job: Job) -> Inputs:
    return Inputs(loads_for(job.loads, job.member, job.settings), job.member, job.settings)


def explain_page(section: Section, inputs: Inputs) -> Page:
    calculation = Calculation(section, inputs)
    blocks = [Heading("Inputs"), *input_blocks(inputs, rows=calculation.rows), *calculation.blocks()]
    return Page("Member calculation", verdict(calculation.worst), calculation.worst.passed, blocks)


def _sections_page(
    kind: str, sections: list[Section], rows: list[dict[str, Any]], inputs: Inputs, charts: list[Block]
) -> Page:
    """`rows` has each section's worst load. The calculation is shown for one section."""
    cap, utilisation = inputs.settings.max_utilisation, [row["utilisation"] for row in rows]
    passing = [i for i, value in enumerate(utilisation) if value <= cap]
    nearest = sorted(range(len(rows)), key=lambda i: abs(utilisation[i] - cap))
    chosen = min(passing, key=lambda i: rows[i]["mass"], default=nearest[0])
    calculation = Calculation(sections[chosen], inputs)
    summary, heading = verdict(calculation.worst), "Calculation"
    if len(rows) > 1:
        heading = "The lightest that passes" if passing else "The nearest miss"
        summary = (
            f"{len(passing):,} of {len(rows):,} sections pass every load. {heading} is {sections[chosen]}."
        )
    order = sorted(list(dict.fromkeys([chosen, *nearest]))[:MOST_ROWS], key=lambda i: -utilisation[i])
    shown = [rows[i] | {"case": str(rows[i]["case"])} for i in order]
    table = records(
        shown, runners_up.HEADINGS, cap, part_of(len(shown), len(rows), "sections: those nearest the limit")
    )
    table.marked = order.index(chosen)
    blocks = [
        Heading("Results"),
        table,
        *charts,
        Heading("Inputs"),
        *input_blocks(inputs, rows=calculation.rows),
    ]
    blocks += calculation.blocks(heading)
    return Page(kind, summary, len(passing) == len(rows), blocks)


def worst_rows(result: CheckResult) -> list[dict[str, Any]]:
    """Each section's worst load."""
    loads, rows = result.utilisation.argmax(axis=1), []
    part = result._part((np.arange(len(loads)), loads))
    for i, (section, j) in enumerate(zip(result.sections, loads, strict=True)):
        worst = {name: getattr(part, name)[i] for name in ("utilisation", "governing")}
        about = {"section": section.name, "mass": section.mass, "case": str(result._inputs.loads.case(j))}
        rows.append(about | worst | {"section_class": int(part.section_class[i])})
    return rows


def check_page(result: CheckResult) -> Page:
    rows = worst_rows(result)
    charts: list[Block] = [Picture(plot_utilisation(result))] if len(rows) > 1 else []
    return _sections_page("Check of sections", result.sections, rows, result._inputs, charts)


def screen_page(job: Job, frame: "pd.DataFrame") -> Page:
    rows: list[Any] = frame.to_dict("records")
    return _sections_page("Screening of sections", job.sections, rows, inputs_of(job), [])


def optimise_page(job: Job, designs: Mapping[str, Design | Infeasible]) -> Page:
    inputs, saved = inputs_of(job).for_search(), savings(designs)
    rows = [
        {"kind": kind, **runners_up.row_of(found), "saving": f"{100 * saved[kind]:.1f} %"}
        if isinstance(found, Design)
        else {"kind": kind, "section": "none passes"}
        for kind, found in designs.items()
    ]
    headings = {"kind": "Kind", "section": "Section", "mass": "kg/m"} | (
        {"saving": "Saving"} if len(saved) > 1 else {}
    )
    table = records(rows, headings | runners_up.HEADINGS, job.settings.max_utilisation)
    feasible = {kind: found for kind, found in designs.items() if isinstance(found, Design)}
    nearest = [found.nearest for found in designs.values() if isinstance(found, Infeasible) and found.nearest]
    calculation, summary = None, "No candidate passes."
    if feasible:
        best = min(feasible, key=lambda kind: feasible[kind].area)
        calculation, table.marked = Calculation(feasible[best].section, inputs), list(designs).index(best)
        proof = "The lightest" if all(found.proven for found in feasible.values()) else "The lightest found"
        summary = f"{proof} weighs {feasible[best].mass:.1f} kg/m. {verdict(calculation.worst)}"
    elif nearest:
        calculation = Calculation(min(nearest, key=lambda miss: miss.utilisation).section, inputs)
    blocks: list[Block] = [Heading("The lightest of each kind"), table, Heading("Inputs")]
    blocks += input_blocks(inputs, job.limits, calculation and calculation.rows)
    if calculation:
        blocks += calculation.blocks("Calculation" if feasible else "The nearest miss")
    blocks.append(Heading("Runners-up, and what fails the next lighter"))
    for kind, choice in job.kinds.items():
        blocks += runners_up.search_blocks(kind, choice, designs[kind], inputs, job.limits)
    return Page("Choice of section", summary, bool(feasible), blocks)


def study_page(job: Job, frame: "pd.DataFrame") -> Page:
    parameters, feasible = varied(frame), frame[frame["feasible"]]
    rows: list[Any] = frame.head(MOST_POINTS).fillna({"section": "none passes"}).to_dict("records")
    headings = {name: heading_of(name) for name in parameters} | {"kind": "Kind"} | runners_up.HEADINGS
    headings |= {"steel": "steel"} if "steel" in parameters else {}
    cap = 1.0 if "max_utilisation" in parameters else job.settings.max_utilisation
    blocks: list[Block] = [Heading("Results"), *([Picture(plot_study(frame))] if len(feasible) else [])]
    blocks.append(records(rows, headings, cap, part_of(len(rows), len(frame), "results")))
    loads = study_loads(job.loads, job.member)
    values = as_grid(job.vary)
    # Show one calculation: take the lightest design at each point, then the heaviest of those.
    lightest = feasible.sort_values("mass", kind="stable").drop_duplicates("point")
    shown = (lightest if len(lightest) else frame).iloc[-1]
    table, member, settings, limits = Study(
        job.kinds, loads, job.member, job.settings, job.limits, values
    ).inputs(int(shown["point"]))
    inputs = Inputs(loads_for(table, member), member, settings).for_search()
    blocks.append(Heading(f"Inputs at {', '.join(f'{name} = {cell(shown[name])}' for name in parameters)}"))
    if len(feasible):
        blocks.append(Text("This is the point that needs the heaviest section. It is worked through below."))
    blocks += [*input_blocks(inputs, limits), *(runners_up.candidates(*item) for item in job.kinds.items())]
    if len(feasible):
        choice = job.kinds[shown["kind"]]
        named = {section.name: section for section in choice} if isinstance(choice, list) else {}
        blocks += Calculation(
            named.get(shown["section"]) or tables.section(shown["section"]), inputs
        ).blocks()
    summary = (
        f"A section passes in {len(feasible):,} of {len(frame):,} searches, over {', '.join(parameters)}."
    )
    return Page("Parametric study", summary, bool(len(feasible)), blocks)


def sections_page(sections: list[Section]) -> Page:
    rows = [{"section": s.name} | {name: getattr(s, name) for name in _PROPERTIES} for s in sections]
    blocks: list[Block] = [Heading("Properties"), records(rows, {"section": "Section"} | _PROPERTIES)]
    sizes = [
        {"section": section.name} | {k: f"{v:g}" for k, v in section.dimensions.items()}
        for section in sections
    ]
    headings = {name: name for row in sizes for name in row} | {"section": "Section"}
    blocks += [Heading("Dimensions, mm"), records(sizes, headings)]
    if len(sections) <= MOST_DRAWINGS:
        blocks += [Picture(plot_section(section)) for section in sections]
    return Page("Section properties", "Gross properties. No resistance is checked here.", None, blocks)
