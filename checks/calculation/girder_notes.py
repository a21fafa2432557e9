"""What a result assumed about welds, stiffeners and ledges, and which of them it leaves out."""

from collections.abc import Sequence

from slank.catalogue.boxes import WeldedBox
from slank.catalogue.i_and_hat import Hat, WeldedI
from slank.catalogue.shapes import Section
from slank.checks.planning.problem import Problem
from slank.kernels.section.welds import LEAST_DUCTILITY

HANDLING = 250  # h_w / t_w
LEAST_THROAT = 3.0


def takes_flats(section: Section) -> bool:
    return isinstance(section, WeldedI) and not section.is_turned


def _welded(sections: Sequence[Section]) -> list[WeldedI | Hat | WeldedBox]:
    return [section for section in sections if isinstance(section, WeldedI | Hat | WeldedBox)]


def _web_slenderness(section: Section) -> float:
    size = section.kernel_input()
    return (size["h"] - size["t_top"] - size["t_bot"]) / size["tw"]


def girder_notes(problem: Problem, sections: Sequence[Section]) -> list[str]:
    table, settings, welded, notes = problem.table, problem.settings, _welded(sections), []
    if any(not section.a for section in welded):
        notes.append("The web-to-flange welds are not checked where a = 0.")
    if any(0 < section.a < LEAST_THROAT for section in welded):
        notes.append(f"WARNING: a fillet weld needs a throat of {LEAST_THROAT:g} mm or more.")
    if any(section.a for section in welded) and not (settings.grade.fu or settings.fu):
        notes.append(f"The welds take f_u = {LEAST_DUCTILITY:g} f_y, since fu is not given.")
    if any(_web_slenderness(section) > HANDLING for section in welded):
        notes.append(
            f"WARNING: a web beyond h_w/t_w = {HANDLING} is hard to weld flat and to handle, and may breathe "
            f"under repeated load. To rule it out, set max_web_slenderness = {HANDLING} in the limits."
        )
    if any(map(takes_flats, sections)) and not table.beams:
        notes.append("With section forces only, stiffeners take the largest shear as each end's reaction.")
    if any(map(takes_flats, sections)):
        notes.append("Stiffeners are fitted to bear on the flanges. A force that pulls on one needs a joint.")
        if table.beams and problem.member.bearing:
            notes.append(
                "With a bearing, the web alone carries the point loads, and gets no stiffener there."
            )
    if welded and not table.beams:
        if table.sample.numbers.keys() & {"Vz", "Vy", "My_shape", "x"}:
            notes.append("Shear lag takes the member as one span.")
        elif not problem.member.self_weight:
            notes.append("A moment without a shear or a diagram is uniform, and has no shear lag.")
    if problem.pipelines.one_sided and any(isinstance(section, Hat) for section in sections):
        notes.append(
            "The torque of the uneven ledge load is taken at its largest all along. The supports must hold "
            "it, and the box needs diaphragms there."
        )
    return notes


def unchecked_details(problem: Problem, sections: Sequence[Section]) -> list[str]:
    welded, found = _welded(sections), ["joints and bearings"]
    if not all(map(takes_flats, sections)):
        found.append("stiffeners, except on welded I" if any(map(takes_flats, sections)) else "stiffeners")
        if problem.member.panel_length() or problem.member.end_post == "rigid":
            found[-1] += ", though the web's resistance counts on those that the member states"
    if welded and problem.member.openings:
        found.append("welds, stiffeners and the tees' shear lag at openings")
    if any(not section.a for section in welded):
        found.append("the strength of welds")
    if any(
        isinstance(section, Hat | WeldedBox) and problem.table.sample.numbers.keys() & {"Mz", "Mz_shape"}
        for section in welded
    ):
        found.append("shear lag under Mz")
    elif any(section.is_turned and not isinstance(section, WeldedI) for section in welded):
        found.append("shear lag of turned sections")
    if len(welded) < len(sections):
        found.append("shear lag of sections that are not welded" if welded else "shear lag")
    return found
