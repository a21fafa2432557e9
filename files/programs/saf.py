"""The Structural Analysis Format (SAF), which SCIA and other programs write."""

import math
from collections import defaultdict

from slank.catalogue.errors import InputError, squash
from slank.files.programs.program import Columns, Part, Program
from slank.files.tables.reading import Options, Reading
from slank.files.tables.sheets import Sheet


def _check_axes(sheets: list[Sheet], options: Options, reading: Reading) -> None:
    for sheet in sheets:
        for row in sheet.rows[:50]:
            if squash(row.text(0)) == "lcsofcrosssection" and (axes := row.text(1)):
                reading.note(f"The model's LCS of cross-section is {axes}.")
                if not squash(axes).removeprefix("minus").startswith("z") and "My" not in options.columns:
                    raise InputError(
                        f"{sheet.place(row.number)}: with the axes {axes}, the strong-axis moment may be Mz. "
                        "Say which with columns, for My, Mz, Vy and Vz."
                    )


def _read_rows(part: Part) -> Columns:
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
    part.single_cases(case for case, own in zip(cases, part.labels("combination"), strict=True) if not own)
    # An envelope lists each real combination only where it governs, so those rows do not form a diagram.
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


SAF = Program(
    "SAF",
    {"member": "member 1dmember", "rib": "memberrib", "case": "loadcase", "combination": "loadcombination"}
    | {"key": "combinationkey", "x": "sectionat", "index": "index", "N": "n", "Vy": "vy", "Vz": "vz"}
    | {"T": "mx", "My": "my", "Mz": "mz"},
    extras="resulton resultfor",
    unconfirmed=("sagging",),
    marks=("member 1dmember", "sectionat", "n vz my"),
    aliases=("scia",),
    check_file=_check_axes,
    read_rows=_read_rows,
)
