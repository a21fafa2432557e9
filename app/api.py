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
from slank.checks.explain import Explanation, explain
from slank.checks.fabrication.girder import Girder, girder
from slank.checks.grid import check
from slank.checks.limits_of_load import critical_temperature, load_factor
from slank.checks.results import CheckResult
from slank.files.loads import read_loads
from slank.files.member_tables import read_members
from slank.files.section_tables import read_sections
from slank.files.superposed import Superposed
from slank.inputs.action import Action, Stage
from slank.inputs.combinations import combinations
from slank.inputs.line_load import LineLoad, beam_loads
from slank.inputs.member import Bearing, Holes, Ledge, Member
from slank.inputs.opening import Opening
from slank.inputs.prices import Prices
from slank.inputs.project import Project
from slank.inputs.settings import Settings
from slank.models.reading import AnalysisModel, read_model
from slank.models.redesign import Redesign, redesign
from slank.models.whole_model import optimise_model, screen, screen_model
from slank.optimise.design import Design
from slank.optimise.limits import Limits
from slank.optimise.minimisation import minimise
from slank.optimise.selection import select
from slank.optimise.spaces import HatSpace, WeldedISpace
from slank.optimise.studies import depth_front, study
from slank.report.charts import plot_depth_front, plot_study, plot_utilisation
from slank.report.drawing import plot_section
from slank.report.elevation import plot_elevation
from slank.report.interaction_diagram import plot_interaction
from slank.report.model_drawing import plot_model
from slank.report.moments import plot_moments
from slank.reporting import write_report
from slank.runtime.display import ShownInNotebook
from slank.verbs.compile_verb import compile_kernels

__all__ = [
    "CHS",
    "RHS",
    "Action",
    "AnalysisModel",
    "Angle",
    "Bearing",
    "Channel",
    "CheckResult",
    "Design",
    "DoubleAngle",
    "Explanation",
    "Girder",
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
    "Prices",
    "Project",
    "RectangularBar",
    "Redesign",
    "RolledI",
    "RoundBar",
    "Section",
    "Settings",
    "Stage",
    "Superposed",
    "TaperedI",
    "Tee",
    "WeldedBox",
    "WeldedI",
    "WeldedISpace",
    "beam_loads",
    "check",
    "combinations",
    "compile_kernels",
    "critical_temperature",
    "depth_front",
    "explain",
    "families",
    "girder",
    "load_factor",
    "minimise",
    "optimise_model",
    "plot_depth_front",
    "plot_elevation",
    "plot_interaction",
    "plot_model",
    "plot_moments",
    "plot_section",
    "plot_study",
    "plot_utilisation",
    "read_loads",
    "read_members",
    "read_model",
    "read_sections",
    "redesign",
    "screen",
    "screen_model",
    "section",
    "sections",
    "select",
    "study",
    "write_report",
]


def _as_html(result: CheckResult | Design | Explanation) -> str:
    from slank.report.notebook import as_html  # only Jupyter pays for importing the templates

    return as_html(result)


ShownInNotebook.render = _as_html
