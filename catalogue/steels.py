"""Steel grades, with yield strength by thickness."""

import bisect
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
# These exist only with a delivery letter. Without one, the name stands for the weakest of them.
_BARE = ("S420", "S460", "S690")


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


def _is_named(row: dict[str, Any], grade: str) -> bool:
    return bool(row["grade"].startswith(grade) if grade in _BARE else row["grade"] == grade)


@cache
def _made_to(grade: str) -> set[str]:
    return {
        row["standard"][:8]
        for source in ("product", "table_3_1")
        for row in _rows(source)
        if _is_named(row, grade)
    }


def fits(steel: Steel, product_standard: str) -> bool:
    """Whether "EN 10025", "EN 10210" or "EN 10219" has this grade. A bare yield strength fits all."""
    return steel.standard == "given" or product_standard in _made_to(steel.grade)


def _least_steps(rows: list[dict[str, Any]]) -> list[tuple[float, float, float]]:
    """(t_max, fy, fu): the least strengths that any of the rows has at that thickness, or a lower one."""
    ends: dict[tuple[float, float], float] = {}
    fy = fu = math.inf
    for t in sorted({t for row in rows for t in row["t_max"]}):
        for row in rows:
            if (step := bisect.bisect_left(row["t_max"], t)) < len(row["t_max"]):
                fy, fu = min(fy, row["fy"][step]), min(fu, row["fu"][step])
        ends[fy, fu] = t
    return [(float(t), float(fy), float(fu)) for (fy, fu), t in ends.items()]


def _weakest(grade: str, rows: list[dict[str, Any]]) -> Steel:
    steps = _least_steps(rows)
    t_max, fy, fu = zip(*steps, strict=True)
    standards = ", ".join(sorted({row["standard"][:8] for row in rows}))
    confirmed = steps == _least_steps([row for row in rows if row.get("confirmed", True)])
    return Steel(grade, f"its weakest grade in {standards}", t_max, fy, fu, confirmed)


@cache
def _grades(source: str) -> dict[str, Steel]:
    grades: dict[str, Steel] = {}
    for row in _rows(source):
        strengths = (tuple(map(float, row[key])) for key in ("t_max", "fy", "fu"))
        t_max, fy, fu = strengths
        grades.setdefault(
            row["grade"], Steel(row["grade"], row["standard"], t_max, fy, fu, row.get("confirmed", True))
        )
    for grade in _BARE:
        if rows := [row for row in _rows(source) if _is_named(row, grade)]:
            grades[grade] = _weakest(grade, rows)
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
    # S460J2 and S460+N name particular steels, which the tables do not hold.
    if name not in grades or (match and name in _BARE and match[0] != name):
        where = " in Table 3.1" if table_3_1 else ""
        raise InputError(f"unknown steel {steel!r}{where}. {suggest(steel, grades)}")
    return grades[name]
