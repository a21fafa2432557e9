"""The lanes of rows that each hold a whole diagram. `kernels/diagrams/rows.py` completes them.

`mass`, in kg/m, is for self-weight: one for all rows or one for each. With None, the lanes serve any section.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slank.catalogue.shapes import DENSITY
from slank.checks.planning import row_diagrams
from slank.checks.planning.job_values import JOB
from slank.checks.planning.lane_sets import Lanes
from slank.checks.planning.load_lanes import LaneBuilder, is_hot
from slank.checks.planning.pipelines import Stages
from slank.checks.planning.row_diagrams import (
    END,
    START,
    extremes,
    mirrored,
    root_at_end,
    row_diagram,
    set_My,
    set_parts,
)
from slank.inputs.columns import POINT
from slank.inputs.load_table import LoadTable, Mask
from slank.kernels import fields
from slank.kernels.diagrams import rows as kernels
from slank.kernels.diagrams import segments
from slank.kernels.diagrams.integrals import fitted_integrals
from slank.kernels.diagrams.moment_factors import UNIFORM
from slank.kernels.diagrams.spans import CLOSE
from slank.kernels.drivers import complete
from slank.kernels.engine.lanes import Floats, Ints, new_blocks, rows
from slank.kernels.member.twist_mesh import mesh_critical_moment

Mass = Floats | float | None
_FACTORS = {"A_0": segments.A_0, "A_1": segments.A_1, "B": segments.B, "beta": segments.BETA}


class Choice(NamedTuple):
    """For each lane: its row, its segment, whether its ends are exchanged, and whether it takes a lesser
    sign.
    """

    row: Ints
    segment: Ints
    turned: Mask
    other_My: Mask
    other_Mz: Mask

    def take(self, lanes: Ints) -> "Choice":
        return Choice._make(values[lanes] for values in self)


class Undrawn(NamedTuple):
    """Lanes with the fields of `RowLoad`, the stages that complete them, and the layout that those fill."""

    lanes: Lanes
    drawing: Stages
    layout: type

    def drawn(self, builder: LaneBuilder, mass: Mass) -> Lanes:
        """Without a `mass`, the driver completes one block at a time, which then stays in the cache."""
        lanes, weighs = self.lanes, bool(builder.pipelines.member.self_weight)
        lanes = replace(lanes, common=np.zeros(len(rows(self.layout))))
        drawing = (kernels.add_self_weight, *self.drawing) if weighs else self.drawing
        if mass is None and weighs:
            return replace(lanes, stages=(*drawing, *lanes.stages), weighing=len(drawing))
        if mass is None:
            return replace(lanes, once=drawing)
        areas, blocks = np.ravel(mass) / DENSITY, lanes.whole()
        complete(
            drawing,
            blocks,
            builder.job,
            (areas[lanes.owner] if len(areas) > 1 else areas) if weighs else None,
        )
        return replace(lanes, blocks=blocks, common=None)


def _new_lanes(owner: Ints) -> Lanes:
    return Lanes(new_blocks(fields.RowLoad, len(owner)), len(owner), owner, ())


def _orientations(parts: Floats, builder: LaneBuilder) -> tuple[Ints, Mask]:
    """Rows, and whether to exchange their ends so that the fixed one is the start. In doubt, both ways."""
    member, row = builder.pipelines.member, np.arange(parts.shape[1])
    turned = np.zeros(len(row), bool)
    if member.support == "cantilever":
        low, high = extremes(parts)
        turned = root_at_end(parts)
        doubt = np.abs(np.abs(parts[START]) - np.abs(parts[END])) <= CLOSE * np.maximum(high, -low)
    elif builder.job[JOB["either_end"]]:
        doubt = ~turned
    else:
        return row, turned
    doubt &= parts[START] != parts[END]
    return np.concatenate([row, row[doubt]]), np.concatenate([turned, ~turned[doubt]])


def _about_z(table: LoadTable, z: Floats, builder: LaneBuilder) -> Floats:
    """The columns of `segments.summarise_Mz` for each row."""
    member, found = builder.pipelines.member, np.empty((table.size, segments.SPREAD + 1))
    if table.any_flag("Mz_shape"):
        curve, edges = row_diagrams.as_curve(z, member), 1e3 * np.array(member.edges)
        starts = 3 * np.arange(table.size + 1)
        segments.summarise_Mz(curve, starts, edges, builder.job, new_blocks(fields.Span), found)
    else:
        found[:, segments.LEAST] = found[:, segments.MOST] = z[START]
        found[:, segments.A_0 : segments.BETA] = np.abs(z[START])[:, None] * UNIFORM[:3]
        found[:, segments.BETA :] = UNIFORM[3], fields.NO_LOAD
    if "Vy" in table.numbers:
        found[~table.flag("Mz_shape") & (table.get("Vy") != 0), segments.SPREAD] = fields.FROM_SHEAR
    return found


def _with_ends(table: LoadTable, y: Floats, builder: LaneBuilder) -> LoadTable:
    if not builder.pipelines.welded:
        return table
    plain = ~table.flag("My_shape") & ~table.flag("limit_state") & (not builder.pipelines.member.self_weight)
    # Only the peak is checked, so it stands for the ends' moments too.
    peak = np.abs(y[: END + 1]).max(axis=0)
    fixed = np.maximum(np.abs(y[START]), np.abs(y[END])) > CLOSE * peak
    return builder.with_ends(table, y[START], y[END], peak, plain, fixed)


class RowLanes:
    """The strength lanes of one batch."""

    def __init__(self, table: LoadTable, builder: LaneBuilder, mass: Mass) -> None:
        if "Vz" in table.numbers:
            unknown = 1.0 * (~table.flag("My_shape") & (table.get("Vz") != 0))
            table = LoadTable(table.size, table.numbers | {"My_unknown": unknown}, table.names, table.origin)
        self.table, self.builder, self.mass, self.member = table, builder, mass, builder.pipelines.member
        self.y, self.z = row_diagram(table, "My"), row_diagram(table, "Mz")
        self.table = _with_ends(table, self.y, builder)
        self.about_z = _about_z(table, self.z, builder)

    def all(self) -> list[Lanes]:
        """A lane for each segment, at the peaks of both moments.

        Then those that unsymmetric sections need.
        """
        (row, turned), count = _orientations(self.y, self.builder), len(self.member.edges) - 1
        no = np.zeros(count * len(row), bool)
        choice = Choice(
            np.tile(row, count), np.repeat(np.arange(count), len(row)), np.tile(turned, count), no, no
        )
        found = [self._segments(choice)]
        if self.builder.both_signs:
            found += [
                self._segments(other)
                for other in self._other_signs(choice, found[0].drawn(self.builder, 0.0))
            ]
            found += self._least_moments(row, turned)
        if "C1" in self.table.numbers:
            self.builder.ask_for_C2(found[0].drawn(self.builder, 0.0), self.table)
        return [lanes.drawn(self.builder, self.mass) for lanes in found]

    def _forces(self, row: Ints, turned: Mask) -> Lanes:
        lanes, table, member = _new_lanes(row), self.table, self.member
        factor = 1.0 if is_hot(table) else member.self_weight_factor
        set_My(lanes, mirrored(self.y[:, row], turned), member, factor)
        set_parts(lanes, "row_z", mirrored(self.z[:, row], turned))
        lanes.set("Vy", row_diagrams.peak_shear(self.z, member)[row])
        for name in table.numbers.keys() & {"N", "T", "F"}:
            lanes.set(name, (1e6 if name == "T" else 1e3) * table.get(name)[row])
        return lanes

    def _segments(self, choice: Choice) -> Undrawn:
        table, builder, member = self.table, self.builder, self.member
        lanes = self._forces(choice.row, choice.turned)
        edges, about_z = np.array(member.edges) / member.length, self.about_z[choice.row].T
        least, most = about_z[segments.LEAST], about_z[segments.MOST]
        values = {
            "segment_start": edges[choice.segment],
            "segment_end": edges[choice.segment + 1],
            "other_My": choice.other_My,
            "reversed": choice.other_My | choice.other_Mz,
            "Mz": np.where((most >= -least) != choice.other_Mz, most, least),
            "about_z.peak": np.maximum(most, -least),
            **{f"about_z.factor.{name}": about_z[column] for name, column in _FACTORS.items()},
            "spread_z": about_z[segments.SPREAD],
            "unknown_y": table.get("My_unknown")[choice.row],
            "peaks": 1.0,
        }
        for name, column in values.items():
            lanes.set(name, column)
        drawing: Stages = (kernels.draw_parabolas,)
        if not member.on_forks:
            drawing = (kernels.draw_at_nodes, fitted_integrals)
        elif table.get("My_shape")[0] == POINT or member.held_flange:
            drawing = (kernels.draw_at_nodes,)
        curved = bool(member.self_weight) or not member.on_forks or table.any_flag("My_shape")
        stages = builder.segment_stages(
            table, curved and bool(builder.job[JOB["ltb_from_diagram"]]), section=True
        )
        if kernels.draw_parabolas in drawing and mesh_critical_moment in stages:
            at = stages.index(mesh_critical_moment)
            stages = (*stages[:at], kernels.sample_for_mesh, *stages[at:])
        lanes.stages = stages
        two_diagrams = table.any_flag("My_shape") and table.any_flag("Mz_shape")
        lanes.peaks_meet = not (two_diagrams or builder.pipelines.families)
        return Undrawn(lanes, (*drawing, *builder.set_row_values(lanes, table)), builder.load_layout)

    def _other_signs(self, choice: Choice, peaks: Lanes) -> list[Choice]:
        """The segments again, with the lesser sign of My, of Mz and of both, where these may occur."""
        in_y = peaks.field("spread") > 1 + 1e-9
        if self.member.self_weight:
            in_y |= (self.member.support == "fixed") | (peaks.field("My") * peaks.field("weight.middle") < 0)
        least, most = self.about_z[choice.row, segments.LEAST], self.about_z[choice.row, segments.MOST]
        in_z = np.minimum(-least, most) > 1e-9 * np.maximum(-least, most)
        way, lane = np.nonzero([in_y, in_z, in_y & in_z])
        return [choice.take(lane)._replace(other_My=way != 1, other_Mz=way != 0)] if len(lane) else []

    def _least_moments(self, row: Ints, turned: Mask) -> list[Undrawn]:
        """The cross-section where My or Mz is least.

        There it no longer offsets the shift moment of class 4.
        """
        varies = [(parts[:END] != parts[END]).any(0) for parts in (self.y, self.z)]
        varies[0] |= bool(self.member.self_weight)
        about_z, lane = np.nonzero((np.array(varies) & (self.table.get("N") < 0))[:, row])
        if not len(lane):
            return []
        lanes, builder = self._forces(row[lane], turned[lane]), self.builder
        lanes.set("other_My", np.where(about_z, 0.0, 1.0))
        lanes.set("reversed", 1.0)
        builder.set_row_values(lanes, self.table)
        hot = is_hot(self.table)
        lanes.stages = builder.pipelines.strength(section=True, stability=False, hot=hot, reverse=True)
        return [Undrawn(lanes, (kernels.at_least_moment,), fields.RowLoad)]


def deflection_lanes(table: LoadTable, builder: LaneBuilder, mass: Mass) -> Lanes:
    """A lane for each serviceability row, and more for a cantilever whose root is in doubt."""
    member, y, z = builder.pipelines.member, row_diagram(table, "My"), row_diagram(table, "Mz")
    row, table = np.arange(table.size), _with_ends(table, y, builder)
    if member.support == "cantilever":
        row, turned = _orientations(y, builder)
        y, z = mirrored(y[:, row], turned), z[:, row]
        again, turned = _orientations(z, builder)
        row, y, z = row[again], y[:, again], mirrored(z[:, again], turned)
    lanes = _new_lanes(row)
    set_My(lanes, y, member, 1.0)
    set_parts(lanes, "row_z", z)
    builder.set_allowed_deflection(lanes, table)
    builder.set_ends(lanes, table)
    lanes.stages = builder.pipelines.serviceability
    return Undrawn(lanes, (kernels.row_deflections,), fields.RowLoad).drawn(builder, mass)
