"""STAAD.Pro's table of beam end forces."""

from slank.files.programs.program import Columns, Part, Program, member_ends


def _filled_down(labels: list[str]) -> list[str]:
    last = ""
    return [last := label or last for label in labels]


def _read_rows(part: Part) -> Columns:
    """End actions, which at the far end have the opposite sign for the same internal force."""
    if "positive" in part.reading.signs.values():
        part.block.refuse(None, None, "STAAD's signs differ between the ends. Leave out tension and sagging.")
    members, cases = _filled_down(part.labels("member")), _filled_down(part.labels("case"))
    ends = member_ends(part, members, cases, part.labels("node"))
    part.reading.note("The signs are those at the start node. At the end node they are reversed.")
    return {"member": members, "case": cases, "x_rel": ends, "sign": [1 - 2 * end for end in ends]}


# The signs are those at the start node.
STAAD = Program(
    "STAAD",
    {"member": "beam", "case": "l/c", "N": "fx", "Vz": "fy", "Vy": "fz", "T": "mx", "Mz": "my", "My": "mz"}
    | {"node": "node"},
    tension="negative",
    sagging="negative",
    marks=("beam", "l/c", "node", "fx fy"),
    aliases=("staadpro",),
    read_rows=_read_rows,
)
