"""A slow scalar Eurocode 3 check, written from the formulas as the standard prints them.

It shares no code with the kernels; only gross section properties come from slank. Units are N and mm,
tension is positive, positive My stretches the bottom and positive Mz the +y side.

To add a limit state, write a function of a `Case` that returns utilisations by name, and list it in `RULES`.
"""

from typing import NamedTuple

from naive import cross_section, extras, fire, girder, member, webs
from naive.case import Case

RULES = (cross_section.checks, webs.checks, member.checks, fire.checks, extras.patch, extras.holes)
RULES += (girder.welds, girder.can_be_stiffened)


class Result(NamedTuple):
    utilisation: float
    section_class: int
    checks: dict[str, float]


def check(section, row, beam, settings) -> Result:
    """One section under one row of forces in kN and kNm, with uniform moment."""
    case = Case(section, row, beam, settings)
    found = {name: value for rule in RULES for name, value in rule(case).items() if value > 0}
    return Result(max(found.values(), default=0.0), case.section_class, found)
