"""The public names."""

from slank.catalogue.errors import Infeasible, InputError
from slank.catalogue.shapes import Hat, RolledI, Section, WeldedI
from slank.catalogue.tables import families, section, sections
from slank.checks.beams import LineLoad, beam_loads
from slank.checks.explain import Explanation, explain
from slank.checks.grid import check
from slank.checks.member import Ledge, Member
from slank.checks.openings import Opening
from slank.checks.results import CheckResult
from slank.checks.settings import Settings
from slank.files.loads import read_loads
from slank.files.members import read_members
from slank.model import optimise_model, screen, screen_model
from slank.optimise.design import Design
from slank.optimise.limits import Limits
from slank.optimise.minimisation import minimise
from slank.optimise.selection import select
from slank.optimise.spaces import HatSpace, WeldedISpace
from slank.optimise.studies import depth_front, study

__all__ = [
    "CheckResult",
    "Design",
    "Explanation",
    "Hat",
    "HatSpace",
    "Infeasible",
    "InputError",
    "Ledge",
    "Limits",
    "LineLoad",
    "Member",
    "Opening",
    "RolledI",
    "Section",
    "Settings",
    "WeldedI",
    "WeldedISpace",
    "beam_loads",
    "check",
    "depth_front",
    "explain",
    "families",
    "minimise",
    "optimise_model",
    "read_loads",
    "read_members",
    "screen",
    "screen_model",
    "section",
    "sections",
    "select",
    "study",
]
