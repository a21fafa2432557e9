"""What is peculiar to each program's rows. A reader drops rows from the block, and names the rest."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from slank.catalogue.errors import squash
from slank.files import formats
from slank.files.tables import blocks, units
from slank.files.tables.blocks import Block
from slank.files.tables.headings import Source
from slank.files.tables.numerals import Numerals, is_number
from slank.files.tables.reading import Reading
from slank.files.tables.sheets import Row
from slank.inputs.lookalikes import latin

Columns = dict[str, list[Any]]
LOAD_CASES = "The table holds single load cases, which are taken as design forces as they stand, unfactored."
ENDS_ONLY = "The table has forces at the ends only: a larger moment in the span is not in it."
FEM_TITLE = re.compile(
    r"bars, internal forces,? ?(.*?) ?[-\u2013] load (case|comb)\.?: ?(.+?)( - selected objects)?", re.I
)


@dataclass
class Part:
    """One table of a program's file."""

    block: Block
    sources: dict[str, Source]
    numerals: Numerals
    reading: Reading

    def column(self, name: str) -> int | None:
        return self.sources[name].column if name in self.sources else None

    def labels(self, name: str) -> list[str]:
        return self.block.labels(self.column(name))

    def drop(self, unwanted: Callable[[Row], bool], reason: str) -> None:
        self.block.drop(unwanted, reason, self.reading.set_aside)

    def numbers(self, name: str) -> list[float]:
        return self.block.numbers(self.sources[name].column, self.numerals, name)


def _filled_down(labels: list[str]) -> list[str]:
    last = ""
    return [last := label or last for label in labels]


def _ends(part: Part, members: list[str], cases: list[str], nodes: list[str]) -> list[float]:
    """0 for the first node of each member and 1 for the second."""
    groups = defaultdict(list)
    order: dict[str, list[str]] = {}
    for index, group in enumerate(zip(members, cases, strict=True)):
        groups[group].append(index)
    ends = [0.0] * len(members)
    for (member, case), rows in groups.items():
        pair = [nodes[index] for index in rows]
        if len(rows) != 2 or pair[0] == pair[1] or order.setdefault(member, pair) != pair:
            problem = (
                f"member {member!r}, case {case!r} needs one row for its start node, then one for its end"
            )
            part.block.refuse(part.block.rows[rows[-1]], None, problem)
        ends[rows[1]] = 1.0
    part.reading.note(
        ENDS_ONLY, "A member's first row is taken as its start: the table must not be re-sorted."
    )
    return ends


def csi(part: Part) -> Columns:
    """SAP2000 and ETABS."""
    kind, step = part.column("type"), part.column("step")

    def is_mode(row: Row) -> bool:
        shapes = ("linmodeigen", "linmodritz", "linmodal", "linbuckling")
        return squash(row.text(step)) == "mode" or squash(row.text(kind)) in shapes

    part.drop(is_mode, "mode shape")
    members = part.labels("member")
    if "member" not in part.sources:  # labels repeat from storey to storey
        pairs = zip(part.labels("story"), part.labels("label"), strict=True)
        members = [f"{story}/{label}" if story and label else "" for story, label in pairs]
    cases, envelope = [], []
    for case, word, number in zip(
        part.labels("case"), part.labels("step"), part.labels("number"), strict=True
    ):
        if step is None and (older := re.fullmatch(r"(.+) (max|min)", case, re.I)):
            case, word = older.groups()
        bound = word.lower()[:3] if word.lower().startswith(("max", "min")) else ""
        envelope.append(bound)
        # Each step of a case is a diagram of its own.
        cases.append(" ".join(filter(None, (case, "" if bound else word, number))) if case else "")
    kinds = [squash(label) for label in part.labels("type")]
    if "linstatic" in kinds:
        part.reading.note(LOAD_CASES)
    return {
        "member": members,
        "case": cases,
        "envelope": envelope,
        "unsigned": ["respspec" in k for k in kinds],
    }


_RFEM_MEMBER = re.compile(r"(member|stab|barre|barra|pret|prut|asta|staaf)(n[or°]?)?")
_RFEM_GROUP = re.compile(
    r"se[ctz]+ion|cross|querschnitt|przekroj|prurez|set(no|of|$)|satz|ensemble|conjunto|zbior"
)


def _rfem_member(block: Block, above: list[str], start: int) -> int:
    """The member's column. In a table by section or by member set, their number comes first."""
    x = [blocks.key(heading) for heading in block.headings].index("x")
    numbered = {column: squash(latin(text)) for column, text in enumerate(above[:x]) if text}
    if named := [column for column, text in numbered.items() if _RFEM_MEMBER.fullmatch(text)]:
        return named[0]
    if len(numbered) > 2:  # in any language, the node comes last and the member before it
        return list(numbered)[-2]
    if _RFEM_GROUP.search(numbered.get(start, "")):
        block.refuse(
            block.titles[-1], None, f"the rows go by {above[start]!r}, and no column names the member"
        )
    return start


def rfem_header(block: Block) -> None:
    """Complete the lower header row from the upper, which holds the units and the member's heading."""
    above = block.titles[-1].texts
    stated = {units.quantity_of(unit): unit for unit in (units.split_heading(text)[1] for text in above)}
    start = next(column for column, text in enumerate(above) if text)
    block.headings[start] = "No."
    block.headings[_rfem_member(block, above, start)] = "Member No."
    for column, heading in enumerate(block.headings):
        quantity = "force" if re.match(r"n$|v_?[yz]", heading, re.I) else "moment"
        if re.match(r"n$|[vm]_?[yzt]", heading, re.I):
            block.units[column] = block.units[column] or stated.get(quantity, "")
            if not block.headings[column - 1]:
                block.headings[column - 1] = "Component"


def rfem(part: Part) -> Columns:
    block, member, x, tag = part.block, part.column("member"), part.column("x"), part.column("tag")
    # The first column also holds the words "Extremes" and "Total".
    lead = next(column for column, heading in enumerate(block.headings) if heading)
    grouped = lead != member
    if grouped:  # each section starts with its number and name
        part.drop(lambda row: is_number(row.cell(lead)) and sum(map(is_number, row.cells)) == 1, "title")
    footer = next(
        (row.number for row in block.rows if not is_number(row.cell(x)) and "max/min" in row.line.lower()),
        math.inf,
    )
    totals = {
        row.number + step for row in block.rows if _is_word(row, lead) and not row.text(x) for step in (0, 1)
    }
    # The closing list repeats rows of the members, so it may stay and go as duplicates.
    part.drop(
        lambda row: not row.text(x) and (row.number in totals or row.number >= footer or _is_caption(row)),
        "total, not concurrent",
    )
    members, in_extremes, bounds = part.labels("member"), False, False
    for index, row in enumerate(block.rows):
        after = members[index + 1] if index + 1 < len(members) else ""
        if grouped:  # the extremes of a section come from any of its members
            in_extremes = bool(row.text(tag)) and (in_extremes or _is_word(row, lead))
        elif _is_word(row, member) and row.text(tag) and is_number(after):
            members[index], in_extremes = after, True  # "Extremes" stands where the number should
        elif members[index] and (index == 0 or members[index] != members[index - 1]):
            in_extremes = False
        if index and not (grouped and in_extremes):
            members[index] = members[index] or members[index - 1]
        bounds |= bool(row.text(tag)) and not in_extremes and row.number < footer
    # In an envelope every row is tagged with its leading component, the maximum before the minimum.
    envelope, seen = [], defaultdict[tuple[str, str], int](int)
    for name, word in zip(members, part.labels("tag"), strict=True):
        envelope.append(("max", "min")[seen[name, word] % 2] if bounds else "")
        seen[name, word] += 1
    tags = zip(members, part.labels("tag"), strict=True)
    if principal := dict.fromkeys(name for name, word in tags if squash(word) in ("mu", "mv", "vu", "vv")):
        part.reading.note(f"Forces are about the principal axes u and v in member {', '.join(principal)}.")
    case = _rfem_case(part)
    return {"member": members, "case": [case] * len(members), "envelope": envelope}


def _is_word(row: Row, column: int | None) -> bool:
    return bool(row.text(column)) and not is_number(row.cell(column))


def _is_caption(row: Row) -> bool:
    return not any(map(is_number, row.cells))


def _rfem_case(part: Part) -> str:
    sheet = part.block.sheet
    for name in (sheet.name or "", sheet.path.stem):
        if match := re.match(r"(?!sheet|rfem|rstab)([A-Z]{2,3}\d+)(?![^\W_])", name, re.I):
            if match[1].upper().startswith("LC"):
                part.reading.note(LOAD_CASES)
            return match[1]
    part.reading.note("RFEM names the case only in the name of the file or sheet, which is taken whole.")
    return sheet.name or sheet.path.stem


_NODE = re.compile(r"([^/]+?)\s*/\s*(\d+)\s*/\s*(.+)")
# Robot's words in its languages, without accents.
_ORIGIN, _END = "orig|debut|anfang|pocz|ini[cz]io|begin", "end|fin|extrem|estrem|koniec|eind"
_POINT_WORD = re.compile("point|ponto|punto?|punkt")
_NODE_WORD = re.compile(r"no|node|n(oe|œ)ud|knoten|nud?o|nodo|wezel|knoop")
_CASE_WORD = re.compile(r"cas[eo]?|(last)?fall|przypadek|(belasting)?geval")
_END_POINT = r"((?:origin|end)[^/]*|[^\W\d][^/=]*?)"
_DISTANCE = r"(?:(?:\+/-)?[^/]*x\s*=\s*)?(\d[\d.,]*)\s*(?:\([^/]*\))?"
_POINT = re.compile(rf"([^/]+?)\s*/\s*(?:{_END_POINT}|{_DISTANCE})\s*/\s*([^/]+|\D.*)", re.I)


def is_robot_by_layout(form: formats.Format, block: Block) -> bool:
    known = any(formats.ROBOT_KEY.fullmatch(squash(heading)) for heading in block.headings)
    return form is formats.ROBOT and not known


def robot_header(block: Block) -> None:
    """Put the first heading into English."""
    found = {
        column: match
        for column, heading in enumerate(block.headings)
        if (match := formats.ROBOT_LAYOUT.fullmatch(squash(heading)))
    }
    column = max(found, key=lambda column: bool(formats.ROBOT_KEY.fullmatch(found[column][0])))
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


def robot(part: Part) -> Columns:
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
        places = {"x_rel": _ends(part, members, cases, [key[1] for key in keys])}
    else:
        places = _robot_points(part, keys)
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


def _robot_points(part: Part, keys: list[tuple[str, ...]]) -> Columns:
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


def staad(part: Part) -> Columns:
    """End actions, which at the far end have the opposite sign for the same internal force."""
    if "positive" in part.reading.signs.values():
        part.block.refuse(None, None, "STAAD's signs differ between the ends. Leave out tension and sagging.")
    members, cases = _filled_down(part.labels("member")), _filled_down(part.labels("case"))
    ends = _ends(part, members, cases, part.labels("node"))
    part.reading.note("The signs are those at the start node. At the end node they are reversed.")
    return {"member": members, "case": cases, "x_rel": ends, "sign": [1 - 2 * end for end in ends]}


def fem_design(part: Part) -> Columns:
    block = part.block
    title = FEM_TITLE.fullmatch(block.titles[-1].line) if block.titles else None
    titles = {}
    for row in block.rows:
        if not is_number(row.cell(part.column("x"))) and (match := FEM_TITLE.fullmatch(row.line)):
            title = match
        else:
            titles[row.number] = title
    block.rows = [row for row in block.rows if row.number in titles]
    cases, kinds = [], []
    for row, case in zip(block.rows, part.labels("case"), strict=True):
        if not (title := titles[row.number]) and not case:
            block.refuse(
                row, None, "has no case: the title 'Bars, Internal forces, ... - Load case: ...' is missing"
            )
        cases.append(case or (title[3] if title else ""))
        kinds.append(title[1] if title else "")
        if title and title[2].lower() == "case":
            part.reading.note(LOAD_CASES)
    for kind in dict.fromkeys(kinds):
        if kind and not kind.lower().startswith("ultimate"):
            part.reading.note(f"The results of type {kind!r} are taken as ultimate design forces.")
    return {"member": part.labels("member"), "case": cases, "kind": kinds}


def saf(part: Part) -> Columns:
    block = part.block
    if "index" in part.sources:  # it orders the two sides of a jump
        order = dict(zip((row.number for row in block.rows), part.numbers("index"), strict=True))
        if not any(map(math.isnan, order.values())):
            names = {
                row.number: (row.text(part.column("member")), row.text(part.column("rib")))
                for row in block.rows
            }
            rank = {name: place for place, name in enumerate(dict.fromkeys(names.values()))}
            block.rows.sort(key=lambda row: (rank[names[row.number]], order[row.number]))
    members = [name or rib for name, rib in zip(part.labels("member"), part.labels("rib"), strict=True)]
    names_ = zip(part.labels("combination"), part.labels("case"), strict=True)
    cases, keys = [combination or case for combination, case in names_], part.labels("key")
    if not all(part.labels("combination")):
        part.reading.note(LOAD_CASES)
    # An envelope lists each real combination only where it governs, and that is no diagram.
    stations = defaultdict(set)
    for member, case, key, x in zip(members, cases, keys, part.numbers("x"), strict=True):
        stations[member, case, key].add(x)
        stations[member, case, ""].add(x)
    rows = list(zip(members, cases, keys, strict=True))
    alone = [stations[member, case, key] != stations[member, case, ""] for member, case, key in rows]
    if any(alone):
        part.reading.note(
            "Combinations that are listed at only some stations are taken row by row, without x."
        )
    part.reading.note(
        "My is taken as the strong-axis moment. SAF's forces are in member axes, not principal axes."
    )
    return {
        "member": members,
        "case": [f"{case}: {key}" if key else case for _, case, key in rows],
        "alone": alone,
    }


HEADERS = {"RFEM": rfem_header, "Robot": robot_header}
READERS = {"SAP2000": csi, "ETABS": csi, "RFEM": rfem, "Robot": robot, "STAAD": staad}
READERS |= {"FEM-Design": fem_design, "SAF": saf}
