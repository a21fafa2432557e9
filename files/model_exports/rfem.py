"""The tables of RFEM 6, in English. Each has two rows of headings, and a row for every unused number."""

import re

from slank.catalogue.errors import InputError, squash
from slank.files.model_exports.definitions import Definitions, Record
from slank.files.model_exports.structure import (
    CURVED,
    TAPERED,
    Bar,
    Combination,
    Held,
    Material,
    Point,
    Profile,
    Structure,
)
from slank.files.tables.blocks import key
from slank.files.tables.sheets import Sheet

# A heading of each table's lower row, which is filled wherever a number is in use.
_MARKS = {
    "members": "membertype",
    "sections": "sectionname",
    "materials": "materialname",
    "lines": "linetype",
    "nodes": "nodetype",
    "nodalsupports": "assignedtonodesno",
    "loadcases": "analysistype",
    "loadcombinations": "analysistype",
    "resultcombinations": "combinationtype",
    "designsituations": "designsituationtype",
}
_CHECKED = ("beam", "truss", "tension", "compression", "buckling")
# The numbers in the name of a parametric section. They are confirmed against A and I.
_PARAMETRIC = {
    "I": ("I", "h b tw tf"),
    "R_M1": ("bar", "b h"),
    "SQ_M1": ("bar", "h"),
    "CIRCLE_M1": ("rod", "h"),
}
_LONGEST_RANGE = 1_000_000


def _rows(sheets: dict[str, Sheet], name: str) -> dict[str, Record]:
    if name not in sheets:
        return {}
    table = Definitions.under(sheets[name], _MARKS[name], groups=True)
    table.block.rows = [row for row in table.block.rows if row.text(table.column(_MARKS[name]))]
    return table.by(key(next(filter(None, table.block.headings))))


def _numbers(row: Record, heading: str) -> list[str]:
    """The list `1,4-6` written out."""
    found: list[str] = []
    # A spreadsheet with decimal commas reads the list 1,2 as a number.
    for part in re.split(r"[,;.\s]+", row.text(heading)):
        match = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", part)
        if not match or abs((last := int(match[2] or match[1])) - (first := int(match[1]))) > _LONGEST_RANGE:
            row.refuse(heading, f"{row.text(heading)!r:.40} is not a list of numbers")
        step = 1 if last >= first else -1
        found += map(str, range(first, last + step, step))
    return found


def _leading(text: str) -> str:
    """The number of a reference such as `1 - S235 | Isotropic`."""
    return text.partition(" - ")[0].strip()


def _profile(row: Record) -> Profile:
    name = row.text("sectionname")
    series, _, numbers = name.partition("|")[0].strip().partition(" ")
    shape, keys = _PARAMETRIC.get(series, ("", ""))
    sizes = dict(zip(keys.split(), map(float, re.findall(r"\d+(?:\.\d+)?", numbers)), strict=False))
    second = (
        row.required(f"bendingi{axis} bendingi{other}", "second moment") for axis, other in ("yu", "zv")
    )
    return Profile(name, shape, sizes, row.required("axiala", "area"), *second)


def _bars(sheets: dict[str, Sheet]) -> list[Bar]:
    materials = {
        number: Material(row.text("materialname"), squash(row.text("type")) == "steel")
        for number, row in _rows(sheets, "materials").items()
    }
    sections = {
        number: (_profile(row), materials.get(_leading(row.text("material"))))
        for number, row in _rows(sheets, "sections").items()
    }
    lines, bars = _rows(sheets, "lines"), []
    for name, row in _rows(sheets, "members").items():
        start, kind = _leading(row.text("section>starti")), row.text("membertype")
        bar = Bar(name, row.metres("l"), *sections.get(start, (None, None)))
        turn = row.get(next((key(h) for h in row.table.block.headings if h.startswith("β")), "?"))
        bar.level = re.fullmatch(r"-?0*[.,]?0*", turn) is not None
        bar.rotation, bar.tension_only = (0.0 if bar.level else turn), squash(kind) == "tension"
        if line := lines.get(row.get("line>no")):
            bar.nodes = tuple(_numbers(line, "nodesno"))
            bar.problem = CURVED * (squash(line.text("linetype")) != "polyline")
        ends = {_leading(row.get(heading)) for heading in ("section>endj", "section>internalk")} - {"", "--"}
        if squash(row.get("sectiondistribution")) not in ("", "uniform") or ends - {start}:
            bar.problem = TAPERED
        if not squash(kind).startswith(_CHECKED):
            bar.problem = f"its type is {kind}"
        bars.append(bar)
    return bars


def _nodes(sheets: dict[str, Sheet], cases: dict[str, Record]) -> dict[str, Point]:
    """Z points down, unless the self-weight acts against it."""
    up = 1 if any(row.number("z") < 0 for row in cases.values()) else -1
    found = {}
    for name, row in _rows(sheets, "nodes").items():
        x, y, z = (row.metres(f"globalcoordinates>{axis} {axis}") for axis in "xyz")
        found[name] = x, up * y, up * z
    return found


def _supports(sheets: dict[str, Sheet]) -> dict[str, Held] | None:
    """A spring counts as a support."""
    found: dict[str, Held] = {}
    for row in _rows(sheets, "nodalsupports").values():
        x, y, z = (re.search("[1-9]|inf", row.text(f"cu{axis}")) is not None for axis in "xyz")
        found |= dict.fromkeys(_numbers(row, "assignedtonodesno"), (x, y, z))
    return found or None


def _is_linear(row: Record | None) -> bool:
    """The export has only the name of the analysis settings."""
    return (
        row is not None
        and re.search(r"(?<!non)linear", squash(row.get("staticanalysissettings"))) is not None
    )


def _combinations(sheets: dict[str, Sheet], cases: dict[str, Record]) -> list[Combination]:
    situations = {
        name: row.text("designsituationtype") for name, row in _rows(sheets, "designsituations").items()
    }

    def state(row: Record) -> str:
        return "SLS" if situations.get(_leading(row.get("designsituation")), "").startswith("SLS") else "ULS"

    found = []
    for name, row in _rows(sheets, "loadcombinations").items():
        factors: dict[str, float] = {}
        for number in range(1, len(row.table.block.headings)):
            if case := row.get(f"lc{number}>no"):
                factors[case] = factors.get(case, 0.0) + row.required(f"lc{number}>factor")
        linear = _is_linear(row) and all(_is_linear(cases.get(case)) for case in factors)
        found.append(Combination(name, state(row), [factors] * bool(factors), nonlinear=not linear))
    return found + [
        Combination(name, state(row), []) for name, row in _rows(sheets, "resultcombinations").items()
    ]


def read(sheets: list[Sheet]) -> Structure | None:
    named = {squash(sheet.name or ""): sheet for sheet in sheets}
    if "members" not in named or not any("Member Type" in row.texts for row in named["members"].rows[:20]):
        return None
    for needed in ("Sections", "Materials"):
        if squash(needed) not in named:
            raise InputError(f"has no sheet {needed!r}. Export the model's basic objects too.")
    cases = _rows(named, "loadcases")
    structure = Structure("RFEM", _bars(named), _nodes(named, cases), _supports(named), set(cases))
    structure.combinations, structure.angle_axes = _combinations(named, cases), "principal"
    return structure
