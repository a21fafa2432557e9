"""The layout of a force table: what its columns are called, and its signs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Format:
    name: str
    # The space-separated spellings (see `blocks.key`) of each column that is read.
    headings: dict[str, str]
    # Columns that belong to the table but that slank does not need.
    extras: str = ""
    tension: str = "positive"
    sagging: str = "positive"
    # Which of "tension" and "sagging" the user is asked to confirm.
    unconfirmed: tuple[str, ...] = ()


GENERIC = Format(
    "generic",
    {
        "member": "memberid membername memberno beam bar frame element",
        "case": "loadcase casename lc l/c combination loadcombination combo comb",
        "x": "station position",
    },
)
