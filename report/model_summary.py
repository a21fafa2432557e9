"""What the terminal and the report both say of a model."""

from typing import TYPE_CHECKING

from slank.catalogue.shapes import Section
from slank.checks.grid import check
from slank.checks.planning.problem import Inputs
from slank.models.model_members import listed

if TYPE_CHECKING:
    import pandas as pd

_PREFIX = "not verified: "
MOST_REASONS = 20


def were_checked(frame: "pd.DataFrame") -> "pd.Series[bool]":
    """False for the members that met no check at all."""
    return frame["section_class"].notna() | ~frame["governing"].str.startswith(_PREFIX)


def not_verified(frame: "pd.DataFrame") -> list[str]:
    """A line for each reason, with its members."""
    groups = frame[~were_checked(frame)].groupby("governing", sort=False)["member"]
    lines = [f"{listed(names)}: {str(reason).removeprefix(_PREFIX)}." for reason, names in groups]
    more = f"... and {len(lines) - MOST_REASONS:,} more reasons; --out FILE saves them all."
    return lines[:MOST_REASONS] + [more] * (len(lines) > MOST_REASONS)


def worst_way(section: Section, ways: list[Inputs]) -> Inputs:
    """Of the ways in which a member is checked."""
    return ways[0] if len(ways) == 1 else max(ways, key=lambda way: check(section, *way).utilisation.max())
