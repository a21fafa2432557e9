"""Adds the lanes of a member's openings to those of its batches."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from slank.checks.planning import batches, station_readings
from slank.checks.planning.batches import Batch
from slank.checks.planning.beam_batches import BeamDeflectionBatch
from slank.checks.planning.lane_sets import Lanes
from slank.checks.planning.load_lanes import LaneBuilder, gamma_0
from slank.checks.planning.openings import local_forces
from slank.checks.planning.openings.local_forces import Local
from slank.checks.planning.pipelines import Pipelines, Stages
from slank.checks.planning.row_lanes import Mass
from slank.inputs.beam_rows import with_weight
from slank.inputs.load_table import LoadTable, Mask
from slank.inputs.member import Member
from slank.kernels import verdict
from slank.kernels.drivers import OWN_LOAD
from slank.kernels.engine.lanes import Floats, new_blocks, put, rows
from slank.kernels.fields import HOGGING_ENDS, PLAIN, Forces
from slank.kernels.openings import vierendeel, web_checks, whole_member
from slank.kernels.openings.load_layout import OpeningLoad, OpeningService
from slank.kernels.section import classify, shear_lag
from slank.kernels.section.families import turn_load

LOAD, SERVICE = rows(OpeningLoad), rows(OpeningService)


def other_actions(table: LoadTable) -> Mask:
    """Rows with fire, torsion or a patch load, for which there are no rules at an opening."""
    found: Mask = table.given("theta") | (table.get("T") != 0) | (table.get("F") != 0)
    return found


def _stages(pipelines: Pipelines) -> Stages:
    stages = [verdict.begin, classify.classify, classify.class_resistances]
    stages += [shear_lag.lag_resistance] if pipelines.welded else []
    stages += [web_checks.opening_shear, web_checks.opening_bending, vierendeel.vierendeel_resistance]
    stages += [vierendeel.proposed_resistance] if pipelines.settings.research_openings else []
    return (*stages, vierendeel.vierendeel, web_checks.opening_web, web_checks.tee_buckling)


def _fields(local: Local, member: Member) -> dict[str, Any]:
    opening, values = local.opening, {name: getattr(local, name) for name in LOAD.keys() & Local._fields}
    values |= {f"cut.{name}": value for name, value in opening.cut.items()}
    values |= {"x": opening.x, "near_end": False}
    for end, s_e in enumerate((opening.edges[0], 1e3 * member.length - opening.edges[1])):
        fixed = local.fixed[end] | (member.support != "simple")
        least = np.where(fixed, opening.least_end_post(True), opening.least_end_post(False))
        values |= {f"s_e.{end}": s_e, f"V_end.{end}": local.V_end[end]}
        values["near_end"] |= s_e < least - 1e-9
    return values


def _strength_lanes(found: list[Local], table: LoadTable, refused: Mask, pipelines: Pipelines) -> Lanes:
    """A lane for each set of forces and each rectangle that stands for its opening."""
    settings, parts = pipelines.settings, defaultdict(list)
    for local in found:
        values = _fields(local, pipelines.member) | {"row": local.row}
        for a_eq, h_eq in local.opening.rectangles(settings.research_openings):
            for name, value in (values | {"a_eq": a_eq, "h_eq": h_eq}).items():
                parts[name].append(np.broadcast_to(value, len(local.row)))
    columns = {name: np.concatenate(values) for name, values in parts.items()}
    owner = columns.pop("row")
    factor = np.broadcast_to(gamma_0(table, settings), table.size)[owner]
    columns["gamma_M0"], columns["gamma_M1"] = (gamma * factor for gamma in settings.partial_factors)
    columns["other_action"] = refused[owner] | settings.elastic
    blocks = new_blocks(OpeningLoad, len(owner))
    blocks[:, LOAD["per_epsilon_factor"]] = 1.0
    for name, column in columns.items():
        put(blocks, LOAD[name], column.astype(float))
    return Lanes(blocks, len(owner), owner, _stages(pipelines))


def _service_lanes(solid: Lanes, found: list[Local], member: Member, diagram: Any = slice(None)) -> Lanes:
    """The solid beam's deflection lanes, with the forces at each opening of each lane's `diagram`."""
    blocks, shared, length = new_blocks(OpeningService, solid.count), len(rows(Forces)), 1e3 * member.length
    blocks[:, :shared] = solid.blocks[:, :shared]
    for i, local in enumerate(found):
        near, far = sorted((1e3 * local.opening.x, length - 1e3 * local.opening.x))
        m, v = (far, 1.0) if member.support == "cantilever" else (near * far / length, far / length)
        put(blocks, SERVICE[f"Mm.{i}"], np.abs(local.My[diagram]) * m)
        put(blocks, SERVICE[f"Vv.{i}"], np.abs(local.Vz[diagram]) * v)
    upright = (stage for stage in solid.stages if stage not in (OWN_LOAD, turn_load))
    return replace(solid, blocks=blocks, stages=(*upright, whole_member.opening_deflection))


@dataclass
class OpeningBatch(Batch):
    """The rows of the `solid` batch, checked at the openings as well."""

    solid: Batch

    def lanes(self, table: LoadTable, builder: LaneBuilder, mass: Mass) -> list[Lanes]:
        batch, member = self.solid, builder.pipelines.member
        mass = 0.0 if mass is None else mass  # `Problem.own_lanes` asks for a mass where it matters
        if table.beams:
            table, mass = with_weight(table, mass), 0.0
        found = batch.lanes(table, builder, mass)
        if isinstance(batch, BeamDeflectionBatch):
            at_openings = list(local_forces.from_stations(next(batch.readings(table)), member, each_N=False))
            diagram = np.repeat(np.arange(len(batch.starts) - 1), np.diff(batch.starts))
            return [_service_lanes(found[0], at_openings, member, diagram)]
        if isinstance(batch, batches.StationDeflectionBatch):
            return [
                _service_lanes(lanes, list(local_forces.from_stations(reading, member, each_N=False)), member)
                for lanes, reading in zip(found, batch.readings(table), strict=True)
            ]
        if isinstance(batch, batches.DeflectionBatch):
            at_openings = list(local_forces.from_diagrams(table, member, mass, 1.0))
            return [_service_lanes(lanes, at_openings, member, lanes.owner) for lanes in found]

        at_openings, refused = list(self._forces(table, member, mass)), other_actions(table)
        if "sagging" in table.unconfirmed:
            # An eccentric opening makes the sign matter even to a symmetric section.
            at_openings += self._forces(table.mirrored(), member, mass)
        if isinstance(batch, batches.StationBatch):
            refused = np.repeat(np.logical_or.reduceat(refused, batch.starts[:-1]), np.diff(batch.starts))
        lanes = _strength_lanes(at_openings, table, refused, builder.pipelines)
        # For shear lag. A whole diagram counts as a span with hogging ends, which is safe for free ends too.
        whole = isinstance(batch, batches.StationBatch | batches.DiagramBatch)
        lanes.set("ends", HOGGING_ENDS if whole and not isinstance(batch, batches.PartialBatch) else PLAIN)
        return [*found, lanes]

    def _forces(self, table: LoadTable, member: Member, mass: Floats | float) -> Iterator[Local]:
        if isinstance(self.solid, batches.PartialBatch):
            sheared = station_readings.with_envelope_shears(table, self.solid.starts)
            yield from local_forces.from_extremes(sheared, self.solid.starts, member)
        elif isinstance(self.solid, batches.StationBatch):
            for reading in self.solid.readings(table):
                yield from local_forces.from_stations(reading, member)
        elif isinstance(self.solid, batches.DiagramBatch):
            yield from local_forces.from_diagrams(table, member, mass, member.self_weight_factor)
            yield from local_forces.from_stated_peaks(table, member, mass)
        elif type(self.solid) is Batch:
            yield from local_forces.from_rows(table, member)
        else:
            raise NotImplementedError(f"no forces at openings from a {type(self.solid).__name__}")


def with_openings(solid: list[Batch], member: Member) -> list[Batch]:
    return [OpeningBatch(batch.rows, batch) for batch in solid] if member.openings else solid
