"""The calculation for one section: its cases, a bar for each check, and the governing case step by step."""

import numpy as np

from slank.catalogue.shapes import Section
from slank.checks.calculation.names import DESCRIPTIONS
from slank.checks.explain import Explanation, Line, explain, figure
from slank.checks.grid import check
from slank.checks.planning.batches import rows_of_diagram
from slank.checks.planning.problem import member_for
from slank.inputs.load_table import deflection_limits
from slank.kernels.engine.lanes import Ints
from slank.report.beams import result_blocks
from slank.report.drawing import plot_section, stressed_state
from slank.report.highest_checks import highest_checks
from slank.report.inputs import Inputs
from slank.report.moments import plot_moments
from slank.report.parts import Bar, Block, Formula, Heading, Picture, Steps, Table, describe_check, records

MOST_CASES = 12


def _is_service(found: Explanation) -> bool:
    return bool(found.problem.table.flag("limit_state").all())


class Calculation:
    """A section's worst cases, the worst first. `rows` are their load rows."""

    def __init__(self, section: Section, inputs: Inputs) -> None:
        table, member, settings = inputs
        self.section, self.inputs = section, inputs
        utilisation, service = check(section, *inputs).utilisation[0], table.flag("limit_state")
        unchecked = service & (deflection_limits(table, member) == 0) & (utilisation == 0)
        left = np.where(unchecked, -1.0, utilisation)
        groups: list[Ints] = []
        while left.max() >= 0:
            groups.append(rows_of_diagram(table, int(left.argmax())))
            left[groups[-1]] = -1.0
            if len(groups) >= MOST_CASES:  # add further cases only for a limit state not yet shown
                left[np.isin(service, [service[rows[0]] for rows in groups])] = -1.0
        self.cases = [
            explain(section, part, member_for(part, member), settings) for part in map(table.take, groups)
        ]
        self.worst, self.rows = self.cases[0], np.concatenate(groups)
        self.complete = np.count_nonzero(~unchecked[self.rows]) == np.count_nonzero(~unchecked)

    def blocks(self, heading: str = "Calculation") -> list[Block]:
        found: list[Block] = [Heading(f"{heading}: {self.section.name}"), Heading("Checks", 3)]
        found.append(check_bars(self.cases))
        if len(self.cases) > 1:
            rows = [
                {"case": str(case.case), "utilisation": case.utilisation, "governing": case.governing}
                | {"x": station(case), "class": None if _is_service(case) else case["section_class"]}
                for case in self.cases
            ]
            headings = {"case": "Case", "x": "x, m", "class": "Class", "governing": "Governing check"}
            cap = self.inputs.settings.max_utilisation
            found.append(Heading("Load cases" if self.complete else "The worst load cases", 3))
            found.append(records(rows, headings | {"utilisation": "Utilisation"}, cap))
        if beams := self.inputs.loads.beams:
            found += result_blocks(beams, self.section)
        strength = next((case for case in self.cases if not _is_service(case)), self.worst)
        found += case_blocks(self.worst, "Governing case", drawing=strength is self.worst)
        if strength is not self.worst:
            found += case_blocks(strength, "Worst case for strength", drawing=True)
        return found


def station(found: Explanation) -> float | None:
    table = found.problem.table
    return float(table.numbers["x"][found.row]) if table.given("x")[found.row] else None


def verdict(found: Explanation) -> str:
    title, clause, _ = describe_check(found.governing)
    cap = found.problem.settings.max_utilisation
    against = f" against a limit of {cap:g}" if cap < 1 else ""
    outcome = f"{'passes' if found.passed else 'FAILS'}: utilisation {figure(found.utilisation)}{against}"
    where = f"{title}{f', {clause}' if clause else ''}, in case {found.case}"
    return f"{found.section.name} {outcome} ({where})."


def check_bars(cases: list[Explanation]) -> Table:
    """Each check where it is highest, along the member and among the cases."""
    highest: dict[str, tuple[float, Explanation]] = {}
    for case in cases:
        for name, value in highest_checks(case).items():
            if name not in highest or value > highest[name][0]:
                highest[name] = (value, case)
    names, rows = [check.name for check in DESCRIPTIONS if check.name in highest], []
    for name in names:
        (title, clause, ratio), (value, case) = describe_check(name), highest[name]
        rows.append(
            [title, clause, Formula(ratio), str(case.case), Bar(value, case.problem.settings.max_utilisation)]
        )
    caption = "The highest of each check along the member, in the cases shown. The tick marks the limit."
    marked = names.index(cases[0].governing) if cases[0].governing in names else None
    return Table(["Check", "Clause", "Ratio", "Case", "Utilisation"], rows, caption, marked)


def _drawing(found: Explanation) -> Picture:
    sizes = ", ".join(f"{name} {value:g}" for name, value in found.section.dimensions.items())
    caption = f"Dimensions in mm{': ' if sizes else ''}{sizes}. The cross marks the centroid."
    if (state := stressed_state(found)) is not None:
        caption += (
            " Class 4: the stresses are those of the effective section under these forces."
            if state.p.section_class == 4
            else " The stresses are elastic. In class 1 and 2 they may exceed the yield strength."
        )
    if found.problem.member.openings:
        caption += " The web is drawn solid."
    return Picture(plot_section(found), caption)


def case_blocks(found: Explanation, heading: str, *, drawing: bool) -> list[Block]:
    at = "" if (x := station(found)) is None else f", at x = {x:g} m"
    blocks: list[Block] = [Heading(f"{heading}: {found.case}{at}", 3)]
    if drawing:
        blocks.append(_drawing(found))
    table = found.problem.table
    bent = any(table.get(name).any() for name in table.numbers if name.startswith(("My", "Mz")))
    if bent or found.problem.member.self_weight:
        blocks.append(Picture(plot_moments(found)))
    ratios = [
        Line(title, found.checks[name], "", clause, ratio)
        for name in found.checks
        for title, clause, ratio in [describe_check(name)]
    ]
    caption = "Each group of steps is taken where it is most utilised along the member."
    return [*blocks, Steps(found.groups | ({"Utilisation": ratios} if ratios else {}), caption)]
