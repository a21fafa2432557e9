"""FEM-Design, which names the case in the title above each table."""

import re

from slank.files.programs.program import Columns, Part, Program
from slank.files.tables.numerals import is_number
from slank.files.tables.sheets import Row

FORCES_TITLE = re.compile(r"bars, internal forces", re.I)
_ANY_TITLE = re.compile(r"[a-z][^,]*, .* - load (case|comb)|max\. of load comb", re.I)
_CASE_TITLE = re.compile(
    r"bars, internal forces,? ?(.*?) ?[-\u2013] load (case|comb)\.?: ?(.+?)( - selected objects)?", re.I
)


def is_other_title(row: Row, line: str) -> bool:
    """Whether the row, whose text starts with `line`, is the title of results other than bar forces."""
    return (
        bool(_ANY_TITLE.match(line))
        and not _CASE_TITLE.fullmatch(line)
        and not any(map(is_number, row.cells))
    )


def _read_rows(part: Part) -> Columns:
    block = part.block
    title = _CASE_TITLE.fullmatch(block.titles[-1].line) if block.titles else None
    titles = {}
    for row in block.rows:
        if not is_number(row.cell(part.column("x"))) and (match := _CASE_TITLE.fullmatch(row.line)):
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
            part.single_cases(cases[-1:])
    for kind in dict.fromkeys(kinds):
        if kind and not kind.lower().startswith("ultimate"):
            part.reading.note(f"The results of type {kind!r} are taken as ultimate design forces.")
    return {"member": part.labels("member"), "case": cases, "kind": kinds}


FEM_DESIGN = Program(
    "FEM-Design",
    {"member": "id", "x": "x", "case": "case comb", "N": "n", "Vy": "ty", "Vz": "tz", "T": "mt mttot mtsv"}
    | {"My": "my", "Mz": "mz"},
    extras="b mtw mtsv mttot",
    unconfirmed=("tension", "sagging"),
    marks=("id", "x", "ty tz"),
    read_rows=_read_rows,
    may_lose_points=True,
)
