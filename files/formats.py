"""The programs' tables: how each is recognised, what its columns are called, and its signs."""

import re
from dataclasses import dataclass

from slank.catalogue.errors import InputError, squash, suggest
from slank.files.tables import units
from slank.files.tables.blocks import key


@dataclass(frozen=True)
class Format:
    name: str
    # For each of slank's columns, and each that the reader needs on the way, the spellings (see `key`).
    headings: dict[str, str]
    # A header has a heading from each of these.
    marks: tuple[str, ...] = ()
    # Columns that belong to the table but say nothing that slank needs.
    extras: str = ""
    tension: str = "positive"
    sagging: str = "positive"
    unconfirmed: tuple[str, ...] = ()


GENERIC = Format(
    "generic",
    {
        "member": "memberid membername memberno beam bar frame element",
        "case": "loadcase casename lc l/c combination loadcombination combo comb",
        "x": "station position",
    },
)
_CSI = {"x": "station", "case": "outputcase loadcase/combo", "type": "casetype", "step": "steptype"}
_CSI |= {"number": "stepnumber stepnum", "N": "p", "Vz": "v2", "Vy": "v3", "T": "t", "Mz": "m2", "My": "m3"}
_CSI_MARKS = ("station", "outputcase loadcase/combo", "p v2 m3")
_CSI_EXTRAS = "frameelem elemstation element location steplabel beam column brace label"
SAP2000 = Format("SAP2000", {"member": "frame"} | _CSI, ("frame", *_CSI_MARKS), _CSI_EXTRAS)
ETABS = Format(
    "ETABS",
    {"member": "uniquename", "story": "story", "label": "beam column brace label"} | _CSI,
    ("uniquename story", *_CSI_MARKS),
    _CSI_EXTRAS,
)
RFEM = Format(
    "RFEM",
    {"member": "memberno", "x": "x", "N": "n", "Vy": "vy/vu vy", "Vz": "vz/vv vz", "T": "mt"}
    | {"My": "my/mu my", "Mz": "mz/mv mz", "tag": "component"},
    ("x", "n my my/mu"),
    "no flags section(material)|membercomment",
)
ROBOT = Format(
    "Robot",
    {"key": "member/node/case member/point/case", "N": "fx", "Vy": "fy", "Vz": "fz", "T": "mx"}
    | {"My": "my", "Mz": "mz"},
    ("fx fz my",),
    tension="negative",
)
_STAAD = {
    "member": "beam",
    "case": "l/c",
    "N": "fx",
    "Vz": "fy",
    "Vy": "fz",
    "T": "mx",
    "Mz": "my",
    "My": "mz",
}
# The signs are those at the start node.
STAAD = Format(
    "STAAD",
    _STAAD | {"node": "node"},
    ("beam", "l/c", "node", "fx fy"),
    tension="negative",
    sagging="negative",
)
FEM_DESIGN = Format(
    "FEM-Design",
    {"member": "id", "x": "x", "case": "case comb", "N": "n", "Vy": "ty", "Vz": "tz", "T": "mt mttot mtsv"}
    | {"My": "my", "Mz": "mz"},
    ("id", "x", "ty tz"),
    "b mtw mtsv mttot",
    unconfirmed=("tension", "sagging"),
)
SAF = Format(
    "SAF",
    {"member": "member 1dmember", "rib": "memberrib", "case": "loadcase", "combination": "loadcombination"}
    | {"key": "combinationkey", "x": "sectionat", "index": "index", "N": "n", "Vy": "vy", "Vz": "vz"}
    | {"T": "mx", "My": "my", "Mz": "mz"},
    ("member 1dmember", "sectionat", "n vz my"),
    "resulton resultfor",
    unconfirmed=("sagging",),
)
PROGRAMS = (SAP2000, ETABS, RFEM, ROBOT, STAAD, FEM_DESIGN, SAF)
HEADINGS = {
    word for form in (GENERIC, *PROGRAMS) for words in form.headings.values() for word in words.split()
}
_NAMES = {squash(form.name): form for form in (GENERIC, *PROGRAMS)}
_NAMES |= {"slank": GENERIC, "sap": SAP2000, "rstab": RFEM, "staadpro": STAAD, "scia": SAF}
# Robot's first heading in any language: member, node or point (with its unit), and case.
ROBOT_LAYOUT = re.compile(r"([^\W\d]+)/([^\W\d]+)(?:[\[(](\w+)[\])])?/([^\W\d]+)")
# The languages in which that heading alone is proof.
ROBOT_KEY = re.compile(r"(member|bar|barra)/(node|nó|point|ponto)(\((\w+)\))?/(case|caso)")


def named(name: str) -> Format:
    if squash(str(name)) not in _NAMES:
        known = [form.name for form in (GENERIC, *PROGRAMS)]
        raise InputError(f"unknown format {name!r}. {suggest(name, known)}")
    return _NAMES[squash(name)]


def _has_force_units(row: list[str]) -> bool:
    return any(units.quantity_of(units.split_heading(cell)[1]) in ("force", "moment") for cell in row)


def _is_robot(header: list[str]) -> bool:
    names = {units.split_heading(heading)[0] for heading in header}
    # A table with any of slank's own names that Robot lacks is the user's, unless it has Robot's FX.
    own = {key(name) for name in names} & {"n", "vy", "vz", "x", "member", "case"}
    pattern = ROBOT_LAYOUT if "FX" in names or (names & {"FZ", "MY"} and not own) else ROBOT_KEY
    return any(pattern.fullmatch(squash(heading)) for heading in header)


def recognise(header: list[str], above: list[str]) -> Format | None:
    """The program whose header this is. RFEM's has two rows."""
    keys = {key(heading) for heading in header}
    for form in PROGRAMS:
        if not all(keys.intersection(mark.split()) for mark in form.marks):
            continue
        if form is ROBOT and not _is_robot(header):
            continue
        if form is RFEM and not (_has_force_units(above) and keys & {"no", "nr"} and not header[0]):
            continue
        return form
    return None
