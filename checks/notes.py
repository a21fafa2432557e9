"""What a result assumed, and what lies outside it."""

from collections.abc import Sequence

from slank.catalogue.i_and_hat import Hat
from slank.catalogue.shapes import Section
from slank.catalogue.steels import Steel, fits
from slank.checks.job import diagram_use
from slank.checks.loads import LoadTable
from slank.checks.member import Member
from slank.checks.opening_names import opening_notes
from slank.checks.problem import Problem, needs_both_signs

UNCONVERGED = "The class 4 stress plane did not converge; its first step was used."
NOT_CHECKED = (
    "joints, bearings, stiffeners and the strength of welds",
    "fatigue, brittle fracture and vibration",
    "warping torsion and shear lag",
)


def _product_notes(steel: Steel, sections: Sequence[Section]) -> list[str]:
    """What the sections say of themselves, and which of them are not made of such a steel."""
    notes = list(dict.fromkeys(note for section in sections for note in section.notes))
    misfits: dict[str, str] = {}
    for section in sections:
        if section.product_standard and not fits(steel, section.product_standard):
            misfits.setdefault(section.product_standard, section.name)
    return notes + [
        f"WARNING: {steel.grade} is not a steel to {standard}, which sections such as {name} are made to."
        for standard, name in misfits.items()
    ]


def _ltb_notes(table: LoadTable, member: Member) -> list[str]:
    notes = []
    if "x" not in table.full:
        covered = table.flag("My_shape") | table.given("x") | table.given("M_cr") | table.given("C1")
        if (~covered & ~table.flag("limit_state") & (table.get("My") != 0)).any():
            notes.append(
                "Rows without a diagram are under uniform moment, on which load height has no effect."
            )
    if table.any_given("C1") and (table.given("C1") & ~table.given("C2")).any():
        notes.append("A C1 without C2 is taken to include the height of the load.")
    if (table.any_given("x") or table.any_flag("My_shape")) and not diagram_use(member)["ltb_from_diagram"]:
        notes.append("L_LT is not the span between restraints: LTB takes uniform moment and no load height.")
    return notes


def assumptions(problem: Problem, sections: Sequence[Section]) -> list[str]:
    table, member, settings, notes = problem.table, problem.member, problem.settings, []
    steel, (gamma_M0, gamma_M1) = settings.grade, settings.partial_factors
    source = "Table 3.1" if settings.fy_from == "table 3.1" else steel.standard
    by_thickness = "" if source == "given" else f" to {source} by the thickest plate"
    notes.append(
        f"{steel.grade}{by_thickness}; {settings.annex} annex, "
        f"gamma_M0 = {gamma_M0:g}, gamma_M1 = {gamma_M1:g}."
    )
    notes += _product_notes(steel, sections)
    if not steel.confirmed:
        notes.append(
            f"The strengths of {steel.grade} rest on one source: compare them with {steel.standard}."
        )
    if settings.national_annex.gamma_0 and not (table.given("dk_combination") | table.given("gamma_0")).all():
        notes.append("gamma_0 = 1 for rows without dk_combination or gamma_0, as for combinations 1 and 2.")
    if member.buckling_lengths["L_LT"]:
        notes += _ltb_notes(table, member)
    if table.any_given("x"):
        notes.append(
            "A peak between stations is inferred from the shear. A point load needs a station under it."
        )
    if table.any_flag("envelope"):
        notes.append("Envelope rows combine their extremes in every way, under uniform moment.")
    if "sagging" in table.unconfirmed:
        notes.append("The table's sign of My is unconfirmed: the worse one is taken for load height.")
    if table.any_given("theta"):
        notes.append("In fire the steel has one temperature throughout, and gamma_M,fi = 1.")
    if problem.pipelines.torsion:
        notes.append("Torsion is St Venant's alone, and does not enter the member checks.")
    if table.any_flag("limit_state"):
        checked = "Deflection takes the gross stiffness and leaves out shear in the solid web."
        notes.append(
            checked if member.deflection_limit else "SLS rows are not checked: there is no deflection_limit."
        )
    if member.self_weight:
        notes.append(
            f"Self-weight is added with a factor of {member.self_weight_factor:g}, or 1 in SLS and as relief."
        )
    if needs_both_signs(sections):
        notes.append(
            "6.3.3 is extended to sections that are not doubly symmetric, with the torsional-flexural chi."
        )
    if settings.ignore_negligible_buckling:
        notes.append("Buckling is ignored where 6.3.1.2(4) or 6.3.2.2(4) allows it.")
    return notes + opening_notes(member, settings)


def not_checked(problem: Problem, sections: Sequence[Section]) -> list[str]:
    found, member = list(NOT_CHECKED), problem.member
    hats = [isinstance(section, Hat) for section in sections]
    if any(hats):
        ledge = (
            "torsion from one-sided ledge loads"
            if member.ledge
            else "hats' outstands under floor units (no ledge load)"
        )
        found.append(ledge)
    if member.ledge and not all(hats):
        found.append("the ledge load on sections other than hats")
    if problem.table.any_flag("limit_state") and problem.table.flag("limit_state").all():
        found.append("strength and stability, since every load row is SLS")
    if not member.bearing:
        found.append("patch loads")
    if not problem.table.any_given("theta"):
        found.append("fire")
    if not member.holes:
        found.append("fastener holes")
    if not member.deflection_limit:
        found.append("deflection")
    if not member.self_weight:
        found.append("self-weight beyond what the loads hold")
    return found
