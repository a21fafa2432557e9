"""The sheets of the Structural Analysis Format (SAF)."""

import math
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
from slank.files.tables.sheets import Sheet
from slank.inputs.action import Action

# The order of the parameters, from SAF's annex "Supported shapes of parametric cross-section".
_PARAMETRIC = {
    "circle": ("rod", "h"),
    "rectangle": ("bar", "h b"),
    "pipe": ("pipe", "h tw"),
    "isection": ("I", "h b b_bot tf_bot tf tw"),
    "irolled": ("I", "h b tf tw r"),
    "tube": ("box", "h b tw r -"),
    "angle": ("angle", "h b tw r -"),
    "channel": ("channel", "h b tf tw r"),
    "ttee": ("tee", "h b tf tw r"),
}
_KINDS = {"domestic": "A", "offices": "B", "congregation": "C", "shopping": "D", "vehicle<30kn": "F"}
_KINDS |= {"vehicle>30kn": "G", "roofs": "H", "snow": "snow", "wind": "wind", "temperature": "temperature"}
_GROUP_KINDS = {"permanent": "permanent", "accidental": "accidental", "seismic": "accidental", "fire": "fire"}


class _Book:
    def __init__(self, sheets: list[Sheet]) -> None:
        self.sheets = {squash(sheet.name or ""): sheet for sheet in sheets}
        about = self.sheets["model"].rows if "model" in self.sheets else []
        said = [squash(row.text(1)) for row in about if squash(row.text(0)) == "globalcoordinatesystem"]
        match = re.fullmatch(r"(minus)?([xyz])vertical", "".join(said) or "zvertical")
        if not match:
            raise InputError(f"sheet 'Model': unknown global coordinate system {said[0]!r}")
        self.sign, self.vertical = -1 if match[1] else 1, "xyz".index(match[2])

    def rows(self, name: str) -> dict[str, Record]:
        sheet = self.sheets.get(squash(name))
        if sheet is None or all(row.blank for row in sheet.rows):
            return {}
        return Definitions.under(sheet, "name").by("name")

    def axes(self) -> list[str]:
        """The file's axes in slank's order, the vertical one last."""
        return ["xyz"[(self.vertical + step) % 3] for step in (1, 2, 3)]

    def point(self, row: Record) -> Point:
        x, y, z = (row.metres(f"coordinate{axis}") for axis in self.axes())
        return x, self.sign * y, self.sign * z


def _profile(name: str, row: Record) -> Profile:
    shape, keys = _PARAMETRIC.get(squash(row.get("shape")), ("", ""))
    parts, sizes = row.get("parameters").replace(",", ".").split(";"), {}
    if (
        shape
        and len(parts) == len(keys.split())
        and all(re.fullmatch(r"\s*\d+\.?\d*\s*", part) for part in parts)
    ):
        unit = row.unit("parameters", "length")
        sizes = {key: float(part) * unit for key, part in zip(keys.split(), parts, strict=True) if key != "-"}
    second = (row.number(axis, "second moment") for axis in ("iy", "iz"))
    # Only a manufactured section's name says what it is.
    made = squash(row.get("crosssectiontype")) in ("", "manufactured")
    label = row.get("profile") if made and row.get("profile") else f"section {name}"
    return Profile(label, shape if sizes else "", sizes, row.number("a", "area"), *second)


def _bars(book: _Book) -> list[Bar]:
    materials = {
        name: Material(row.get("quality") or name, squash(row.text("type")) == "steel")
        for name, row in book.rows("StructuralMaterial").items()
    }
    sections = {
        name: (_profile(name, row), materials.get(row.text("material")))
        for name, row in book.rows("StructuralCrossSection").items()
    }
    bars, ribs = [], book.rows("StructuralCurveMemberRib")
    for name, row in (book.rows("StructuralCurveMember") | ribs).items():
        bar = Bar(
            name, row.number("length", "length") / 1e3, *sections.get(row.text("crosssection"), (None, None))
        )
        bar.nodes = tuple(node.strip() for node in row.text("nodes").split(";"))
        x, y, z = (row.number(f"coordinate{axis}") for axis in book.axes())
        system, angle = squash(row.get("lcs")), row.number("lcsrotation")
        bar.rotation = str((system, round(x, 3) + 0.0, round(y, 3) + 0.0, round(z, 3) + 0.0, angle))
        bar.level = system == "zbyvector" and not angle and book.sign * z > math.hypot(x, y)
        # The format does not say which side a positive moment stretches.
        bar.mirrored, bar.tension_only = True, squash(row.get("behaviourinanalysis")) == "tensiononly"
        if {squash(part) for part in row.get("segments").split(";")} - {"line", ""}:
            bar.problem = CURVED
        if row.get("arbitrarydefinition") or name in ribs:
            bar.problem = "it is a rib of a slab" if name in ribs else TAPERED
        bars.append(bar)
    return bars


def _supports(book: _Book) -> dict[str, Held] | None:
    found: dict[str, Held] = {}
    for row in book.rows("StructuralPointSupport").values():
        x, y, z = (squash(row.text(f"u{axis}")) != "free" for axis in book.axes())
        found[row.get("node")] = x, y, z
    return found or None


def _actions(book: _Book) -> list[Action]:
    """An imposed load of unknown kind has the highest psi."""
    groups, found = book.rows("StructuralLoadGroup"), []
    for name, row in book.rows("StructuralLoadCase").items():
        group = groups.get(row.get("loadgroup"))
        family = squash(group.get("loadgrouptype") if group else row.get("actiontype"))
        kind = _GROUP_KINDS.get(family) or _KINDS.get(squash(group.get("loadtype") if group else ""), "E")
        exclusive = group and family not in _GROUP_KINDS and squash(group.get("relation")) == "exclusive"
        found.append(Action(name, kind, group=row.get("loadgroup") if exclusive else None))
    return found


def _add_combination(structure: Structure, name: str, row: Record) -> None:
    category, standard = squash(row.text("category")), squash(row.get("nationalstandard"))
    national, factors = category.startswith("according"), dict[str, float]()
    for number in range(1, len(row.table.block.headings)):
        if case := row.get(f"loadcasename{number}"):
            multiplier = row.number(f"multiplier{number}")
            factor = 1.0 if national else row.required(f"loadfactor{number}")
            factors[case] = factors.get(case, 0.0) + factor * (1.0 if math.isnan(multiplier) else multiplier)
    state = (
        "SLS" if category.startswith("sls") or (national and re.search("sls|service", standard)) else "ULS"
    )
    # The load groups split an envelope into many sums, and its factors are not those of any one.
    whole = not national and squash(row.get("type")) != "envelope"
    found = Combination(name, state, [factors] * whole, squash(row.get("type")) == "nonlinear")
    if national and standard.startswith("en"):
        if unknown := factors.keys() - structure.load_cases:
            row.refuse("name", f"the load case {min(unknown)!r} is not in the sheet StructuralLoadCase")
        found.multipliers = factors
    structure.combinations.append(found)


def read(sheets: list[Sheet]) -> Structure | None:
    if not any(squash(sheet.name or "") == "structuralcurvemember" for sheet in sheets):
        return None
    book = _Book(sheets)
    for needed in ("StructuralCrossSection", "StructuralMaterial"):
        if squash(needed) not in book.sheets:
            raise InputError(f"has no sheet {needed!r}")
    nodes = {name: book.point(row) for name, row in book.rows("StructuralPointConnection").items()}
    actions = _actions(book)
    structure = Structure("SAF", _bars(book), nodes, _supports(book), {a.name for a in actions}, actions)
    for name, row in book.rows("StructuralLoadCombination").items():
        _add_combination(structure, name, row)
    return structure
