"""Robot, whose first column holds the member, the node or point, and the case."""

import math
import re

from slank.catalogue.errors import squash
from slank.files.programs.program import ENDS_ONLY, Columns, Part, Program, member_ends
from slank.files.tables import blocks, units
from slank.files.tables.blocks import Block
from slank.inputs.lookalikes import latin

# Robot's first heading in any language: member, node or point (with its unit), and case.
_LAYOUT = re.compile(r"([^\W\d]+)/([^\W\d]+)(?:[\[(](\w+)[\])])?/([^\W\d]+)")
# The languages in which that heading alone identifies Robot.
_KNOWN_HEADING = re.compile(r"(member|bar|barra)/(node|nó|point|ponto)(\((\w+)\))?/(case|caso)")
_NODE = re.compile(r"([^/]+?)\s*/\s*(\d+)\s*/\s*(.+)")
# Robot's words in its languages, without accents.
_ORIGIN, _END = "orig|debut|anfang|pocz|ini[cz]io|begin", "end|fin|extrem|estrem|koniec|eind"
_POINT_WORD = re.compile("point|ponto|punto?|punkt")
_NODE_WORD = re.compile(r"no|node|n(oe|œ)ud|knoten|nud?o|nodo|wezel|knoop")
_CASE_WORD = re.compile(r"cas[eo]?|(last)?fall|przypadek|(belasting)?geval")
_END_POINT = r"((?:origin|end)[^/]*|[^\W\d][^/=]*?)"
_DISTANCE = r"(?:(?:\+/-)?[^/]*x\s*=\s*)?(\d[\d.,]*)\s*(?:\([^/]*\))?"
_POINT = re.compile(rf"([^/]+?)\s*/\s*(?:{_END_POINT}|{_DISTANCE})\s*/\s*([^/]+|\D.*)", re.I)


def _confirms(header: list[str], above: list[str]) -> bool:
    names = {units.split_heading(heading)[0] for heading in header}
    # A table with any of slank's own names that Robot lacks is the user's, unless it has Robot's FX.
    own = {blocks.key(name) for name in names} & {"n", "vy", "vz", "x", "member", "case"}
    pattern = _LAYOUT if "FX" in names or (names & {"FZ", "MY"} and not own) else _KNOWN_HEADING
    return any(pattern.fullmatch(squash(heading)) for heading in header)


def known_by_layout_only(block: Block) -> bool:
    """Whether the first heading has Robot's form, but in words that slank does not know."""
    return not any(_KNOWN_HEADING.fullmatch(squash(heading)) for heading in block.headings)


def _rewrite_header(block: Block) -> None:
    """Put the first heading into English."""
    found = {
        column: match
        for column, heading in enumerate(block.headings)
        if (match := _LAYOUT.fullmatch(squash(heading)))
    }
    column = max(found, key=lambda column: bool(_KNOWN_HEADING.fullmatch(found[column][0])))
    match = found[column]
    first, place = latin(match[1]), latin(match[2])
    if any(word.fullmatch(first) for word in (_NODE_WORD, _POINT_WORD, _CASE_WORD)) or _CASE_WORD.fullmatch(
        place
    ):
        problem = "is not in the order member, node or point, case. Sort the table that way in Robot."
        block.refuse(None, column, problem)
    by_node = not (match[3] or _POINT_WORD.fullmatch(place))
    block.headings[column] = "Member/Node/Case" if by_node else "Member/Point/Case"
    block.units[column] = match[3] or ""


def _read_rows(part: Part) -> Columns:
    block, column = part.block, part.sources["key"].column
    by_node, keys = "Node" in block.headings[column], []
    for row in block.rows:
        if not (match := (_NODE if by_node else _POINT).fullmatch(row.text(column)[:300])):
            block.refuse(row, column, f"{row.text(column)!r:.40} is not a member, a position and a case")
        keys.append(match.groups())
    members, cases = [key[0] for key in keys], [" ".join(key[-1].split()) for key in keys]
    if by_node and len(set(zip(members, cases, strict=True))) == len(keys):
        places: Columns = {}
        part.reading.note("The table has forces at one node of each member: those elsewhere are not in it.")
    elif by_node:
        places = {"x_rel": member_ends(part, members, cases, [key[1] for key in keys])}
    else:
        places = _points(part, keys)
    # ULS+ and ULS- are the bounds of automatic combinations. CQC and SRSS results have no sign.
    unsigned = [
        bool(re.search(r"\b(CQC|SRSS)\b", case, re.I)) and "(C)" not in case.upper() for case in cases
    ]
    if any(re.search(r"\(C\).*(CQC|SRSS)", case) for case in cases):
        part.reading.note(
            "Combinations that hold a spectral case are taken with the signs that they are listed with."
        )
    bounds = [re.fullmatch(r"((?:[^\W\d_]|:){3,})([+-])", case) for case in cases]
    envelope = [
        {"+": "max", "-": "min"}[m[2]] if m else "max" * u for m, u in zip(bounds, unsigned, strict=True)
    ]
    cases = [match[1] if match else case for match, case in zip(bounds, cases, strict=True)]
    return {"member": members, "case": cases, "envelope": envelope, "unsigned": unsigned, **places}


def _points(part: Part, keys: list[tuple[str, ...]]) -> Columns:
    """The row marked `end` has no distance, so it has x_rel = 1 and no x."""
    block, column = part.block, part.sources["key"].column
    ends = []
    for row, (_, word, *_) in zip(block.rows, keys, strict=True):
        match = re.match(f"({_ORIGIN})|{_END}", latin(word or ""), re.I)
        if word and not match:
            block.refuse(
                row, column, f"{word!r} is not a known point. Write it as origin, end or a distance."
            )
        ends.append(float(not match[1]) if match else math.nan)
    if all(key[1] for key in keys):
        part.reading.note(ENDS_ONLY)
        return {"x_rel": ends}
    if (factor := units.factor(block.units[column], "length")) is None:
        block.refuse(None, column, "gives no unit for the points. Write it as Member/Point (m)/Case.")
    part.reading.units["x"] = block.units[column]
    x = []
    for row, key, end in zip(block.rows, keys, ends, strict=True):
        if not key[1] and not re.fullmatch(r"\d+([.,]\d+)?", key[2]):
            block.refuse(row, column, f"{key[2]!r} is not a distance")
        x.append(float(key[2].replace(",", ".")) * factor if not key[1] else math.nan if end else 0.0)
    return {"x": x, "x_rel": [1.0 if end == 1 else math.nan for end in ends]} if 1.0 in ends else {"x": x}


ROBOT = Program(
    "Robot",
    {"key": "member/node/case member/point/case", "N": "fx", "Vy": "fy", "Vz": "fz", "T": "mx"}
    | {"My": "my", "Mz": "mz"},
    tension="negative",
    marks=("fx fz my",),
    confirms=_confirms,
    rewrite_header=_rewrite_header,
    read_rows=_read_rows,
)
