"""Splits a load table into batches of like rows. No row, and no diagram, is in two."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from slank.checks.curves import beyond_diagram, one_row_diagrams
from slank.checks.load_lanes import LaneBuilder, Lanes
from slank.checks.loads import LoadTable, Mask
from slank.checks.member import Member
from slank.kernels.lanes import Floats, Ints


@dataclass
class Batch:
    """Rows of concurrent forces without a diagram. `rows` picks them from the whole table."""

    rows: Any

    def lanes(self, table: LoadTable, builder: LaneBuilder, mass: Floats | float) -> list[Lanes]:
        """The lanes for this batch's own `table`. `mass` in kg/m matters only with self-weight."""
        return [builder.forces(table)]


class DiagramBatch(Batch):
    """Rows that each hold a whole diagram."""

    def lanes(self, table: LoadTable, builder: LaneBuilder, mass: Floats | float) -> list[Lanes]:
        member = builder.pipelines.member
        diagrams, filled = one_row_diagrams(table, member, mass, member.self_weight_factor)
        found = [builder.segments(diagrams, filled, section=True)]
        if "My" in table.numbers or "Mz" in table.numbers:
            plain, rows = beyond_diagram(table)
            if plain.size:
                extra = DiagramBatch(rows).lanes(plain, builder, np.broadcast_to(mass, table.size)[rows])[0]
                found.append(replace(extra, owner=rows[extra.owner]))
        return found


class DeflectionBatch(Batch):
    """Serviceability rows, each a whole diagram or a uniform moment."""

    def lanes(self, table: LoadTable, builder: LaneBuilder, mass: Floats | float) -> list[Lanes]:
        return [builder.deflections(one_row_diagrams(table, builder.pipelines.member, mass, 1.0)[0])]


def _chunks(mask: Mask, size: int) -> Iterator[Any]:
    if mask.all():
        yield from (slice(start, min(start + size, len(mask))) for start in range(0, len(mask), size))
    else:
        rows = np.flatnonzero(mask)
        yield from (rows[start : start + size] for start in range(0, len(rows), size))


def rows_of_diagram(table: LoadTable, row: int) -> Ints:
    """The rows, in order, that have to be checked together with `row`."""
    return np.array([row])


def split(table: LoadTable, member: Member, size: int) -> list[Batch]:
    """Batches of about `size` lanes."""
    table.refuse(table.given("x"), "x", "is a station, which slank does not check")
    table.refuse(table.flag("envelope"), "envelope", "envelopes are not checked")
    service = table.flag("limit_state")
    # Self-weight and fixed ends give even a uniform moment a diagram to work with.
    always = bool(member.self_weight) or member.support == "cantilever" or (member.k_z, member.k_w) != (1, 1)
    drawn = table.flag("My_shape") | table.flag("Mz_shape") | always
    per_row = len(member.edges) - 1
    batches = [Batch(rows) for rows in _chunks(~service & ~drawn, size)]
    batches += [DiagramBatch(rows) for rows in _chunks(~service & drawn, max(min(size, 8192) // per_row, 1))]
    if member.deflection_limit:
        batches += [DeflectionBatch(rows) for rows in _chunks(service, size)]
    return batches
