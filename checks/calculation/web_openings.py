"""Web openings in a calculation: the names of their checks, and their assumptions."""

from slank.inputs.member import Member
from slank.inputs.opening import LEAST_RADIUS
from slank.inputs.panels import panels_in_openings
from slank.inputs.settings import Settings
from slank.kernels.verdict import Check

DESCRIPTIONS = {
    Check.opening_shear: ("Shear at an opening", "1-13 8.2", "Vz / V_o,pl,Rd"),
    Check.opening_bending: ("Bending at an opening", "1-13 8.3.1", "My / M_o,Rd, plus N and Mz"),
    Check.vierendeel: ("Vierendeel bending", "1-13 8.4", "Vz / V_vier,Rd"),
    Check.opening_web_buckling: ("Web beside an opening", "1-13 8.5", "N_w / N_w,Rd"),
    Check.end_post: ("End post at an opening", "1-13 8.8.1", "Vz / N_ep,Rd"),
    Check.tee_buckling: ("Buckling of the T", "1-13 8.3.2", "N_T / N_b,Rd + (0.4 M_T + M_add) / M_T,Rd"),
}
REASONS = {
    Check.opening_section: "web openings have rules only in upright rolled and welded I sections",
    Check.opening_spacing: "the web openings are closely spaced, for which there is no rule here",
    Check.opening_slender_web: "a web with openings may have h_w/t_w up to 121 epsilon",
    Check.opening_size: "a web opening is too high or too long, or leaves too shallow a T",
    Check.opening_near_end: "a web opening is too near the end of the member",
    Check.opening_near_load: "a web opening is too near a concentrated load",
    Check.opening_action: "web openings have no rules for fire, torsion, patch loads or elastic design",
    Check.opening_column: "web openings have no rules for a column: the compression is over 0.04 N_cr",
}
RESEARCH = (
    "research_openings is on: Vierendeel bending follows a research proposal (NTNU master's thesis, 2021), "
    "with plastic effective T's and credit for the corner radius. It is in no standard."
)


def opening_notes(member: Member, settings: Settings, deflection: bool) -> list[str]:
    notes = [RESEARCH] if settings.research_openings else []
    if not member.openings:
        return notes
    notes += [
        "Web openings follow the 2021 draft of EN 1993-1-13, not the published standard.",
        "Openings are unstiffened and clear of stiffeners, fastener holes and concentrated loads that the "
        "rows do not show. A row without a diagram or station acts at every opening, with its own Vz.",
    ]
    if crossing := panels_in_openings(member):
        notes.append(
            f"WARNING: counted from the start, the stiffener at x = {round(crossing[0], 3):g} m crosses "
            "an opening. "
            "The web counts on stiffeners at this spacing, so place them beside it."
        )
    if any(opening.rectangular and not opening.r_o for opening in member.openings):
        notes.append(f"The corners of openings are cut to a radius of at least {LEAST_RADIUS:g} mm.")
    if member.buckling_lengths["L_LT"]:
        notes.append("LTB takes the I_T and the resistance at the weakest opening along the whole member.")
    if deflection:
        notes.append("The bending and shear deformation of each opening is added to the deflection.")
    return notes
