"""RFEM and RSTAB, whose header has two rows."""

import math
import re
from collections import defaultdict

from slank.catalogue.errors import squash
from slank.files.programs.program import Columns, Part, Program
from slank.files.tables import blocks, units
from slank.files.tables.blocks import Block
from slank.files.tables.numerals import is_number
from slank.files.tables.sheets import Row
from slank.inputs.lookalikes import latin

_MEMBER_WORD = re.compile(r"(member|stab|barre|barra|pret|prut|asta|staaf)(n[or°]?)?")
_GROUP_WORD = re.compile(
    r"se[ctz]+ion|cross|querschnitt|przekroj|prurez|set(no|of|$)|satz|ensemble|conjunto|zbior"
)


def _has_force_units(row: list[str]) -> bool:
    return any(units.quantity_of(units.split_heading(cell)[1]) in ("force", "moment") for cell in row)


def _confirms(header: list[str], above: list[str]) -> bool:
    numbered = any(blocks.key(heading) in ("no", "nr") for heading in header)
    # The first heading may be merged over both rows.
    return _has_force_units(above) and numbered and header[0] in ("", above[0])


def _member_column(block: Block, above: list[str], start: int) -> int:
    """The member's column. In a table by section or by member set, their number comes first."""
    x = [blocks.key(heading) for heading in block.headings].index("x")
    numbered = {column: squash(latin(text)) for column, text in enumerate(above[:x]) if text}
    if named := [column for column, text in numbered.items() if _MEMBER_WORD.fullmatch(text)]:
        return named[0]
    if len(numbered) > 2:  # in any language, the node comes last and the member before it
        return list(numbered)[-2]
    if _GROUP_WORD.search(numbered.get(start, "")):
        block.refuse(
            block.titles[-1], None, f"the rows go by {above[start]!r}, and no column names the member"
        )
    return start


def _rewrite_header(block: Block) -> None:
    """Complete the lower header row from the upper, which holds the units and the member's heading."""
    above = block.titles[-1].texts
    stated = {units.quantity_of(unit): unit for unit in (units.split_heading(text)[1] for text in above)}
    start = next(column for column, text in enumerate(above) if text)
    block.headings[start] = "No."
    block.headings[_member_column(block, above, start)] = "Member No."
    for column, heading in enumerate(block.headings):
        quantity = "force" if re.match(r"n$|v_?[yz]", heading, re.I) else "moment"
        if re.match(r"n$|[vm]_?[yzt]", heading, re.I):
            block.units[column] = block.units[column] or stated.get(quantity, "")
            if not block.headings[column - 1]:
                block.headings[column - 1] = "Component"


def _read_rows(part: Part) -> Columns:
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
    # The closing list repeats rows of the members, so its rows are dropped later as duplicates.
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
    case = _case_name(part)
    return {"member": members, "case": [case] * len(members), "envelope": envelope}


def _is_word(row: Row, column: int | None) -> bool:
    return bool(row.text(column)) and not is_number(row.cell(column))


def _is_caption(row: Row) -> bool:
    return not any(map(is_number, row.cells))


def _case_name(part: Part) -> str:
    sheet = part.block.sheet
    for name in (sheet.name or "", sheet.path.stem):
        if match := re.match(r"(?!sheet|rfem|rstab)([A-Z]{2,3}\d+)(?![^\W_])", name, re.I):
            if match[1].upper().startswith("LC"):
                part.single_cases([match[1]])
            return match[1]
    part.reading.note("RFEM names the case only in the name of the file or sheet, which is taken whole.")
    return sheet.name or sheet.path.stem


RFEM = Program(
    "RFEM",
    {"member": "memberno", "x": "x", "N": "n", "Vy": "vy/vu vy", "Vz": "vz/vv vz", "T": "mt"}
    | {"My": "my/mu my", "Mz": "mz/mv mz", "tag": "component"},
    extras="no flags section(material)|membercomment",
    marks=("x", "n my my/mu"),
    confirms=_confirms,
    aliases=("rstab",),
    rewrite_header=_rewrite_header,
    read_rows=_read_rows,
)
