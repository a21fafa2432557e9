"""slank finds the lightest steel section that satisfies Eurocode 3.

Names are imported on first use, so that `slank --help` does not wait for numba.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

_HOMES = {
    "catalogue.errors": ["Infeasible", "InputError"],
    "catalogue.shapes": ["Hat", "RolledI", "Section", "WeldedI"],
    "catalogue.tables": ["families", "section", "sections"],
    "checks.explain": ["Explanation", "explain"],
    "checks.grid": ["check", "screen"],
    "checks.member": ["Ledge", "Member"],
    "checks.results": ["CheckResult"],
    "checks.settings": ["Settings"],
    "checks.beams": ["LineLoad", "beam_loads"],
    "optimise.design": ["Design"],
    "optimise.limits": ["Limits"],
    "optimise.minimisation": ["minimise"],
    "optimise.selection": ["select"],
    "optimise.spaces": ["HatSpace", "WeldedISpace"],
    "optimise.studies": ["depth_front", "study"],
    "files.loads": ["read_loads"],
    "files.members": ["read_members"],
}
_MODULE_OF = {name: module for module, names in _HOMES.items() for name in names}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'slank' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"slank.{_MODULE_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(_MODULE_OF)
