"""The public names."""

from slank.catalogue.angles import Angle, DoubleAngle
from slank.catalogue.boxes import RHS, WeldedBox
from slank.catalogue.errors import Infeasible, InputError
from slank.catalogue.flanged import Channel, TaperedI, Tee
from slank.catalogue.i_and_hat import Hat, RolledI, WeldedI
from slank.catalogue.polygon import Polygon
from slank.catalogue.rounds import CHS, RectangularBar, RoundBar
from slank.catalogue.shapes import Section
from slank.catalogue.tables import families, section, sections
from slank.checks.beams import LineLoad, beam_loads
from slank.checks.explain import Explanation, explain
from slank.checks.grid import check
from slank.checks.limits_of_load import critical_temperature, load_factor
from slank.checks.member import Bearing, Holes, Ledge, Member
from slank.checks.openings import Opening
from slank.checks.results import CheckResult
from slank.checks.settings import Settings
from slank.files.loads import read_loads
from slank.files.members import read_members
from slank.files.section_tables import read_sections
from slank.model import optimise_model, screen, screen_model
from slank.optimise.design import Design
from slank.optimise.limits import Limits
from slank.optimise.minimisation import minimise
from slank.optimise.selection import select
from slank.optimise.spaces import HatSpace, WeldedISpace
from slank.optimise.studies import depth_front, study
from slank.report.charts import plot_depth_front, plot_study, plot_utilisation
from slank.report.drawing import plot_section
from slank.report.interaction import plot_interaction
from slank.report.moments import plot_moments
from slank.reporting import write_report

__all__ = [
    "CHS",
    "RHS",
    "Angle",
    "Bearing",
    "Channel",
    "CheckResult",
    "Design",
    "DoubleAngle",
    "Explanation",
    "Hat",
    "HatSpace",
    "Holes",
    "Infeasible",
    "InputError",
    "Ledge",
    "Limits",
    "LineLoad",
    "Member",
    "Opening",
    "Polygon",
    "RectangularBar",
    "RolledI",
    "RoundBar",
    "Section",
    "Settings",
    "TaperedI",
    "Tee",
    "WeldedBox",
    "WeldedI",
    "WeldedISpace",
    "beam_loads",
    "check",
    "critical_temperature",
    "depth_front",
    "explain",
    "families",
    "load_factor",
    "minimise",
    "optimise_model",
    "plot_depth_front",
    "plot_interaction",
    "plot_moments",
    "plot_section",
    "plot_study",
    "plot_utilisation",
    "read_loads",
    "read_members",
    "read_sections",
    "screen",
    "screen_model",
    "section",
    "sections",
    "select",
    "study",
    "write_report",
]
