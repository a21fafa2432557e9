"""The tables of SAP2000 and ETABS. A table is known by its title, since a sheet's name is cut short."""

import itertools
import math
from collections import defaultdict

from slank.catalogue.errors import InputError, squash
from slank.files.model_exports.definitions import Definitions, Record
from slank.files.model_exports.structure import (
    CURVED,
    TAPERED,
    Bar,
    Combination,
    Factors,
    Held,
    Material,
    Point,
    Profile,
    Structure,
)
from slank.files.programs.sap2000_etabs import is_title
from slank.files.tables.sheets import Sheet
from slank.inputs.action import Action

_MEMBER, _SECTION, _JOINT = "uniquename frame", "name sectionname", "uniquename joint"
_NAMES = f"{_MEMBER} {_SECTION} {_JOINT} comboname case loadpat material"
_SHAPES = {"i/wideflange": "I", "box/tube": "box", "tube": "box", "pipe": "pipe", "channel": "channel"}
_SHAPES |= {
    "angle": "angle",
    "tee": "tee",
    "rectangular": "bar",
    "plate": "bar",
    "circle": "rod",
    "rod": "rod",
}
_SIZES = {
    "h": "t3 totaldepth outsidediameter diameter depth",
    "b": "t2 topflangewidth totalwidth flangewidth width",
    "tf": "tf topflangethickness flangethickness",
    "tw": "tw webthickness wallthickness",
    "b_bot": "t2b bottomflangewidth",
    "tf_bot": "tfb bottomflangethickness",
    "r": "filletradius cornerradius",
}
_KINDS = {"dead": "permanent", "superdead": "permanent", "wind": "wind", "snow": "snow"}
_KINDS |= {"temperature": "temperature", "quake": "accidental", "seismic": "accidental"}
MOST_SUMS = 10_000  # of one combination, which multiplies the alternatives of its envelopes


class _Tables:
    def __init__(self, sheets: list[Sheet]) -> None:
        self.sheets: dict[str, tuple[Sheet, int]] = {}
        for sheet in sheets:
            filled = [index for index, row in enumerate(sheet.rows[:20]) if not row.blank]
            for title, header in itertools.pairwise(filled):
                if is_title(line := sheet.rows[title].line):
                    self.sheets[squash(line[6:])] = sheet, header
                    break

    def all(self, *starts: str) -> list[Definitions]:
        """Those whose title starts so."""
        wanted = tuple(map(squash, starts))
        return [
            Definitions(*at, names=_NAMES) for title, at in self.sheets.items() if title.startswith(wanted)
        ]

    def by(self, heading: str, *starts: str) -> dict[str, Record]:
        return {name: record for table in self.all(*starts) for name, record in table.by(heading).items()}


def _materials(tables: _Tables) -> dict[str, Material]:
    steels = tables.by("material", "Material Properties - Steel Data", "Material Properties 03a")
    general = tables.by("material", "Material Properties - General", "Material Properties 01")
    found = {name: Material(name, squash(row.text("type")) == "steel") for name, row in general.items()}
    return found | {
        name: Material(name, True, row.number("fy", "stress"), row.number("fu", "stress"))
        for name, row in steels.items()
    }


def _profiles(tables: _Tables) -> dict[str, tuple[Profile, str]]:
    """Each with its material.

    ETABS has the properties in one table, and the dimensions in one for each shape.
    """
    main = "Frame Section Property Definitions - "
    found, summary = {}, tables.by(_SECTION, main + "Summary", "Frame Section Properties 01")
    shaped = {
        name: (row, title.removeprefix(squash(main + "Steel")))
        for title in tables.sheets
        if title.startswith(squash(main + "Steel"))
        for name, row in Definitions(*tables.sheets[title], names=_NAMES).by(_SECTION).items()
    }
    for name in summary | shaped:
        sized, shape = shaped.get(name) or (summary[name], squash(summary[name].get("shape")))
        row, sizes = (
            summary.get(name, sized),
            {key: sized.number(own, "length") for key, own in _SIZES.items()},
        )
        profile = Profile(
            sized.get("sectinfile sectioninfile") or name,
            "tapered" if shape == "nonprismatic" else _SHAPES.get(shape.removeprefix("steel"), ""),
            {key: value for key, value in sizes.items() if value > 0},
            row.number("area", "area"),
            row.number("i33", "second moment"),
            row.number("i22", "second moment"),
        )
        found[name] = profile, row.get("material")
    return found


def _bars(tables: _Tables, notes: list[str]) -> list[Bar]:
    lines = [f"{kind} Object Connectivity" for kind in ("Beam", "Column", "Brace")]
    placed = tables.by(_MEMBER, "Connectivity - Frame", *lines)
    assigned = tables.by(_MEMBER, "Frame Assignments - Section Properties")
    assigned |= tables.by(_MEMBER, "Frame Section Assignments", "Frame Assignments - Summary")
    turned = tables.by(_MEMBER, "Frame Local Axes Assignments 1", "Frame Assignments - Local Axes")
    inserted = tables.by(_MEMBER, "Frame Insertion Point Assignments", "Frame Assignments - Insertion Point")
    replaced = tables.by(_MEMBER, "Frame Assignments - Material Overwrite")
    profiles, materials, bars, redesigned = _profiles(tables), _materials(tables), [], 0
    if not profiles or not materials:
        missing = "materials" if profiles else "frame sections"
        raise InputError(f"has no table of {missing}. Export the model's definitions too.")
    for name in assigned | placed:
        line, row = placed.get(name), assigned.get(name)
        section = row.text("analsect analysissection sectionproperty") if row else ""
        profile, material = profiles.get(section, (None, ""))
        for own in filter(None, (row, replaced.get(name))):
            if (given := own.get("matprop material materialoverwrite")) not in ("", "Default", "None"):
                material = given
        redesigned += bool(row and row.get("designsect designsection") not in ("", "N/A", "N.A.", section))
        angles = [own.number("angle axisangle") for own in (turned.get(name), row) if own]
        angle = next((angle % 360 for angle in angles if not math.isnan(angle)), 0.0)
        advanced = name in turned and turned[name].get("advanceaxes") == "Yes"
        lengths = [own.number("length", "length") / 1e3 for own in (line, row) if own]
        bar = Bar(name, next((x for x in lengths if x > 0), math.nan), profile, materials.get(material))
        bar.rotation, bar.level = (name if advanced else angle), not (angle or advanced)
        bar.mirrored = name in inserted and "Yes" in (
            inserted[name].get("mirror2"),
            inserted[name].get("mirror3"),
        )
        if line:
            bar.nodes = line.text("jointi uniquepti"), line.text("jointj uniqueptj")
            bar.problem = CURVED * (
                line.get("iscurved") == "Yes" or line.get("curvetype") not in ("", "Straight")
            )
        if (profile and profile.shape == "tapered") or (
            row and squash(row.get("sectiontype shape")) == "nonprismatic"
        ):
            bar.problem = TAPERED
        bars.append(bar)
    if redesigned:
        notes.append(
            f"The analysis section is checked, not the design section, which differs in {redesigned:,} "
            "members."
        )
    return bars


def _nodes(tables: _Tables) -> dict[str, Point]:
    rows = tables.by(_JOINT, "Joint Coordinates", "Point Object Connectivity")
    return {
        name: (row.metres("globalx x xorr"), row.metres("globaly y"), row.metres("globalz z"))
        for name, row in rows.items()
    }


def _supports(tables: _Tables) -> dict[str, Held] | None:
    """None also where springs may carry the model."""
    rows = tables.by(_JOINT, "Joint Restraint Assignments", "Joint Assignments - Restraints")
    return {
        name: (row.text("u1 ux") == "Yes", row.text("u2 uy") == "Yes", row.text("u3 uz") == "Yes")
        for name, row in rows.items()
    } or None


def _load_cases(tables: _Tables) -> tuple[dict[str, bool], list[Action]]:
    """Whether each is linear and static, and the kinds of those that are.

    An unknown kind has the highest psi.
    """
    rows = tables.by("case name", "Load Case Definitions - Summary")
    if (own := tables.sheets.get(squash("Load Case Definitions"))) is not None:
        rows |= Definitions(*own, names=_NAMES).by("case")
    linear = {name: squash(row.text("type")) in ("linstatic", "linearstatic") for name, row in rows.items()}
    patterns = tables.by("name loadpat", "Load Pattern Definitions")
    types = defaultdict(
        set, {name: {row.get("designtype")} for name, row in rows.items() if row.get("designtype")}
    )
    for table in tables.all("Load Case Definitions - Linear Static"):
        name = ""
        for row in table:
            name, pattern = row.text("name") or name, patterns.get(row.get("loadname"))
            linear[name] = True
            types[name].add(pattern.get("type designtype") if pattern else "")
    kinds = {name: {_KINDS.get(squash(word), "E") for word in types[name]} for name in linear if linear[name]}
    actions = [
        Action(name, own.pop() if len(own) == 1 else "E") for name, own in kinds.items() if any(types[name])
    ]
    return linear, actions


def _combinations(tables: _Tables, linear: dict[str, bool]) -> list[Combination]:
    terms: dict[str, list[Record]] = {}
    for table in tables.all("Combination Definitions", "Load Combination Definitions"):
        name = ""
        for row in table:
            if not (name := row.text("comboname name") or name):
                row.refuse("comboname name", "is empty")
            terms.setdefault(name, []).append(row)

    def sums(name: str, within: tuple[str, ...]) -> list[Factors]:
        parts = []
        for row in terms[name]:
            case, factor = row.text("casename loadname"), row.required("scalefactor sf")
            if case in within:
                row.refuse("casename loadname", f"the combination {case!r} holds itself")
            static = linear.get(case, squash(row.get("casetype")) in ("", "linearstatic"))
            own = sums(case, (*within, case)) if case in terms else [{case: 1.0}] * static
            parts.append([{key: factor * value for key, value in one.items()} for one in own])
        kind = squash(terms[name][0].text("combotype type"))
        if not all(parts) or kind not in ("linearadd", "envelope"):
            return []
        if kind == "envelope":
            return [one for part in parts for one in part]
        if math.prod(map(len, parts)) > MOST_SUMS:
            return []
        return [
            {case: sum(one.get(case, 0.0) for one in choice) for one in choice for case in one}
            for choice in itertools.product(*parts)
        ]

    return [
        Combination(
            name, "SLS" if squash(rows[0].get("steeldesign")) == "deflection" else "ULS", sums(name, (name,))
        )
        for name, rows in terms.items()
    ]


def read(sheets: list[Sheet]) -> Structure | None:
    tables, notes = _Tables(sheets), list[str]()
    etabs = tables.all("Frame Assignments - Summary", "Frame Assignments - Section Properties")
    if not etabs and not tables.all("Frame Section Assignments"):
        return None
    linear, actions = _load_cases(tables)
    return Structure(
        "ETABS" if etabs else "SAP2000",
        _bars(tables, notes),
        _nodes(tables),
        _supports(tables),
        set(linear),
        actions,
        _combinations(tables, linear),
        notes=notes,
    )
