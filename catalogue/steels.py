"""Steel grades, with yield strength by thickness."""

import math
import re
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from slank.catalogue.errors import InputError, suggest

# Toughness and delivery letters that do not change the strength: S355J2+N, S355NL, S690QL1.
_GRADE = re.compile(r"(S\d{3})(?:J[R02]|K2)?(?:([NMQ])(?:L1?)?)?([HW])?(?:\+(?:N|AR|M))?")


@dataclass(frozen=True)
class Steel:
    """Minimum strengths `fy` and `fu` in MPa for each thickness up to `t_max` mm."""

    grade: str
    standard: str
    t_max: tuple[float, ...]
    fy: tuple[float, ...]
    fu: tuple[float, ...] = ()
    confirmed: bool = True


@cache
def _rows(source: str) -> list[dict[str, Any]]:
    return list(tomllib.loads(files("slank.catalogue").joinpath("data/steels.toml").read_text())[source])


@cache
def _made_to(grade: str) -> set[str]:
    return {
        row["standard"][:8]
        for source in ("product", "table_3_1")
        for row in _rows(source)
        if row["grade"] == grade
    }


def fits(steel: Steel, product_standard: str) -> bool:
    """Whether "EN 10025", "EN 10210" or "EN 10219" has this grade. A bare yield strength fits all."""
    return steel.standard == "given" or product_standard in _made_to(steel.grade)


@cache
def _grades(source: str) -> dict[str, Steel]:
    grades: dict[str, Steel] = {}
    for row in _rows(source):
        strengths = (tuple(map(float, row[key])) for key in ("t_max", "fy", "fu"))
        t_max, fy, fu = strengths
        grades.setdefault(
            row["grade"], Steel(row["grade"], row["standard"], t_max, fy, fu, row.get("confirmed", True))
        )
    return grades


def find_steel(steel: str | float, table_3_1: bool = False) -> Steel:
    """A grade from its product standard or from Table 3.1, or one yield strength for every thickness."""
    if not isinstance(steel, str):
        if not 100 <= steel <= 700:
            raise InputError(f"steel = {steel:g} must be a grade, or a yield strength of 100 to 700 MPa")
        return Steel(f"fy = {steel:g} MPa", "given", (math.inf,), (steel,))
    grades = _grades("table_3_1" if table_3_1 else "product")
    match = _GRADE.fullmatch(re.sub(r"\s", "", steel).upper())
    name = "".join(match.groups("")) if match else ""
    if name not in grades:
        where = " in Table 3.1" if table_3_1 else ""
        raise InputError(f"unknown steel {steel!r}{where}. {suggest(steel, grades)}")
    return grades[name]
