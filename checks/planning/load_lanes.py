"""Load rows laid out as blocks of lanes, each set with the stages that it is to go through."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from slank.checks.planning.job_values import JOB
from slank.checks.planning.pipelines import Pipelines, Stages
from slank.inputs.load_table import LoadTable, deflection_limits
from slank.inputs.settings import Settings
from slank.kernels import fields
from slank.kernels.diagrams.moment_factors import UNIFORM
from slank.kernels.diagrams.segments import BETA, FORCES, fill_segments
from slank.kernels.diagrams.spans import Diagrams, Span
from slank.kernels.drivers import OWN_LOAD, REPEAT, set_actions
from slank.kernels.engine.lanes import LANES, Floats, Ints, new_blocks, put, rows
from slank.kernels.fields import FROM_SHEAR
from slank.kernels.member import deflection, fire
from slank.kernels.section.concurrent import STATIONS

LOAD = rows(fields.Load)
_TO_KERNEL_UNITS = {"N": 1e3, "Vy": 1e3, "Vz": 1e3, "My": 1e6, "Mz": 1e6, "T": 1e6, "F": 1e3}
_ACTIONS = tuple(rows(fields.Actions))
_SCALES = np.array([_TO_KERNEL_UNITS[name] for name in _ACTIONS])


@dataclass
class Lanes:
    """`owner` is the row that each lane reports to; None if they are the rows themselves.

    While the lanes differ in their `fields.Actions` alone, `blocks` holds those and `common` the rest.
    """

    blocks: Floats
    count: int
    owner: Ints | None
    stages: Stages
    common: Floats | None = None
    # False if My and Mz are the peaks of two diagrams, so that checking them together is no lower bound.
    peaks_meet: bool = True

    def field(self, name: str) -> Floats:
        if self.common is not None and LOAD[name] >= self.blocks.shape[1]:
            return np.full(self.count, self.common[LOAD[name]])
        return self.blocks[:, LOAD[name]].ravel()[: self.count]

    def set(self, name: str, values: Floats | float) -> None:
        row = LOAD[name]
        if self.common is not None and row >= self.blocks.shape[1]:
            if isinstance(values, float):
                self.common[row] = values
                return
            self.blocks, self.common = self.whole(), None
        if isinstance(values, float):
            self.blocks[:, row] = values
        else:
            put(self.blocks, row, values)

    def whole(self) -> Floats:
        """The blocks with all their fields."""
        if self.common is None:
            return self.blocks
        blocks = new_blocks(fields.Forces, self.count, zeroed=False)
        blocks[:] = self.common[:, None]
        blocks[:, : self.blocks.shape[1]] = self.blocks
        return blocks

    def at_stations(self) -> "Lanes":
        """The cross-section of the first lane's one-row diagram, with a lane for each station."""
        spread = self.single(0)
        spread.count, spread.stages = STATIONS, (OWN_LOAD, *self.stages[self.stages.index(REPEAT) + 1 : -1])
        spread.set("station", np.arange(float(STATIONS)))
        return spread

    def single(self, lane: int) -> "Lanes":
        """One lane, repeated across a block."""
        values = self.blocks[lane // LANES, :, lane % LANES]
        if self.common is not None:
            values = np.concatenate([values, self.common[len(values) :]])
        return Lanes(
            np.repeat(values, LANES).reshape(1, -1, LANES), 1, None, self.stages, None, self.peaks_meet
        )


def gamma_0(table: LoadTable, settings: Settings) -> Floats | float:
    """The Danish factor on gamma_M: 1 for combinations 1 and 2, K_FI for 3 and 4, 1.2 K_FI for 5."""
    if "gamma_0" not in table.numbers and "dk_combination" not in table.numbers:
        return 1.0
    by_combination = np.array([1.0, 1.0, 1.0, settings.K_FI, settings.K_FI, 1.2 * settings.K_FI])
    factor: Floats = by_combination[table.get("dk_combination").astype(int)] * table.get("gamma_0", 1.0)
    return factor


@dataclass
class LaneBuilder:
    pipelines: Pipelines
    job: Floats
    both_signs: bool
    # A, Wel_y and Wel_z of a typical section, if most pairs will be class 4. It changes the speed only.
    slender: Floats | None = None

    def forces(
        self, table: LoadTable, *, section: bool = True, stability: bool = True, reverse: bool = False
    ) -> Lanes:
        """A lane for each row, without a diagram. With `reverse`, symmetric sections ignore them."""
        stages = self.pipelines.strength(
            section=section,
            stability=stability,
            hot=is_hot(table),
            loaded=bool(table.numbers.keys() & {"Vz", "Vy", "spread_y"}),
            given=_gives_M_cr(table),
            reverse=reverse,
        )
        blocks = new_blocks(fields.Actions, table.size, zeroed=False)
        set_actions(table.views(_ACTIONS), _SCALES, blocks)
        lanes = Lanes(blocks, table.size, None, stages, np.zeros(FORCES))
        if reverse:
            lanes.set("reversed", 1.0)
        self._set_partial_factors(lanes, table)
        if stability:
            lanes.set("pi2_per_L2", float(self.job[JOB["pi2_per_L2"]]))
            lanes.set("k_c", 1.0)
            lanes.set("CmLT", 1.0)
            lanes.set("beta_LT", UNIFORM[3])
            for axis in ("Cm_y", "Cm_z"):
                for part, value in zip(("A_0", "A_1", "B", "beta"), UNIFORM, strict=True):
                    lanes.set(f"{axis}.{part}", value)
            for name in table.numbers.keys() & {"spread_y", "spread_z"}:
                lanes.set(name, table.numbers[name])
            _set_own_values(lanes, table)
        return lanes

    def segments(self, diagrams: Diagrams, table: LoadTable, *, section: bool) -> Lanes:
        """A lane for each segment between restraints. With `section`, it takes its row's shears too."""
        edges = 1e3 * np.array(self.pipelines.member.edges)
        signs = (
            (4 if diagrams.z.M.min() < 0 < diagrams.z.M.max() or diagrams.z.bow.any() else 2)
            if self.both_signs
            else 1
        )
        roots = 2 if self.pipelines.member.support == "cantilever" else 1
        capacity = (len(diagrams.starts) - 1) * (len(edges) - 1) * signs * roots
        blocks, owner = new_blocks(fields.Load, capacity, zeroed=False), np.empty(capacity, np.int64)
        work = new_blocks(Span), np.empty((2, len(diagrams.starts) - 1, BETA + 1))
        count, shaped = fill_segments(diagrams, edges, self.both_signs, self.job, *work, blocks, owner)
        blocks, owner = blocks[: -(-count // LANES)], owner[:count]
        unknown = table.any_flag("My_unknown")
        stages = self.pipelines.strength(
            section=section,
            stability=True,
            hot=is_hot(table),
            diagram=shaped,
            loaded=unknown or self.pipelines.families or not self.job[JOB["ltb_from_diagram"]],
            stations=section,
            given=_gives_M_cr(table),
            reverse=self.both_signs,
        )
        lanes = Lanes(blocks, count, owner, stages)
        taken = _ROW_VALUES | _SHEARS if section else _ROW_VALUES
        wanted = {name: values for name, values in table.numbers.items() if name in taken}
        of_lane = LoadTable(table.size, wanted).take(owner)
        for name in wanted.keys() & _SHEARS:
            lanes.set(name, of_lane.get(name) * _TO_KERNEL_UNITS[name])
        if section:
            _set_row_diagrams(lanes, diagrams, table, owner)
            two_diagrams = table.any_flag("My_shape") and table.any_flag("Mz_shape")
            lanes.peaks_meet = not (two_diagrams or self.pipelines.families)
        self._set_partial_factors(lanes, of_lane)
        _set_own_values(lanes, of_lane)
        if "C1" in table.numbers and self.pipelines.member.load_at not in ("shear_centre", 0):
            _ask_for_C2(lanes, table, owner)
        return lanes

    def deflections(self, diagrams: Diagrams, table: LoadTable) -> Lanes:
        """A lane for each diagram of a serviceability case."""
        count, member = len(diagrams.starts) - 1, self.pipelines.member
        # It reports to the station of the largest moment.
        size = np.abs(diagrams.y.M) + np.abs(diagrams.z.M)
        order = np.lexsort((-size, np.repeat(np.arange(count), np.diff(diagrams.starts))))
        owner = diagrams.row[order[diagrams.starts[:-1]]]
        lanes = Lanes(new_blocks(fields.Forces, count), count, owner, self.pipelines.serviceability)
        with np.errstate(divide="ignore"):  # without a limit, any deflection is allowed
            lanes.set("allowed_deflection", 1e3 * member.length / deflection_limits(table, member)[owner])
        work = new_blocks(Span)
        for name, curve in (("EI_delta_z", diagrams.y), ("EI_delta_y", diagrams.z)):
            values, cantilever = np.empty(count), member.support == "cantilever"
            deflection.integrate(curve, diagrams.starts, 1e3 * member.length, cantilever, work, values)
            lanes.set(name, values)
        return lanes

    def _set_partial_factors(self, lanes: Lanes, table: LoadTable) -> None:
        settings, hot = self.pipelines.settings, is_hot(table)
        lanes.set("per_epsilon_factor", 1 / fire.EPSILON_FACTOR if hot else 1.0)
        gammas: list[Any] = [gamma * gamma_0(table, settings) for gamma in settings.partial_factors]
        if hot:
            theta = table.numbers["theta"]
            # At 1200 C nothing is left; a floor keeps an unloaded member from giving 0/0.
            k: dict[str, Any] = {
                name: np.maximum(np.interp(theta, fire.TEMPERATURES, row), 1e-12)
                for name, row in fire.FACTORS.items()
            }
            for name, values in (
                k | {"theta": theta, "no_eta": (theta > settings.national_annex.eta_up_to).astype(float)}
            ).items():
                lanes.set(name, values)
            gammas = [1 / k["k_y"]] * 2
        lanes.set("gamma_M0", gammas[0])
        lanes.set("gamma_M1", gammas[1])


# What a segment takes from the row that it reports to.
_ROW_VALUES = {"theta", "gamma_0", "dk_combination", "C1", "C2", "M_cr", "k_c", "Cmy", "Cmz", "CmLT"}
_SHEARS = {"Vy", "Vz", "T", "F"}


def is_hot(table: LoadTable) -> bool:
    """A batch is in fire throughout, or not at all."""
    return "theta" in table.numbers and not np.isnan(table.numbers["theta"][0])


def _set_row_diagrams(lanes: Lanes, diagrams: Diagrams, table: LoadTable, owner: Ints) -> None:
    """What concurrent.py needs of one-row diagrams, and which moments are uniform for want of one."""
    lanes.set("station", 0.0)
    for axis, curve, shear in (("y", diagrams.y, "Vz"), ("z", diagrams.z, "Vy")):
        for i, name in enumerate(("start", "middle", "end")):
            lanes.set(f"row_{axis}.{name}", curve.M[3 * owner + i])
        lanes.set(f"row_{axis}.bow", curve.bow[3 * owner])
        lanes.set(f"row_{axis}.least_shear", 1e3 * table.numbers[f"{shear}_least"][owner])
        if (unknown := table.flag(f"M{axis}_unknown")[owner]).any():
            lanes.set(f"spread_{axis}", np.where(unknown, FROM_SHEAR, lanes.field(f"spread_{axis}")))
            lanes.set("downward", np.where(unknown & (axis == "y"), 0.0, lanes.field("downward")))


def _ask_for_C2(lanes: Lanes, table: LoadTable, owner: Ints) -> None:
    load = np.abs(lanes.field("cos_force.0") - lanes.field(f"force.{fields.CELLS}")) + lanes.field(
        "roughness"
    )
    loaded = np.isin(np.arange(table.size), owner[(load > 0.1) & (lanes.field("share") > 0)])
    alone = table.given("C1") & ~table.given("C2") & ~table.given("M_cr")
    table.refuse(
        loaded & alone, "C1", "leaves out the height of the diagram's load. Give C2 too, or leave C1 out."
    )


def _gives_M_cr(table: LoadTable) -> bool:
    return "M_cr" in table.numbers or "C1" in table.numbers


def _set_own_values(lanes: Lanes, table: LoadTable) -> None:
    """The engineer's factors replace those of the diagram. A C_m stands for C_m,0 under Annex A."""

    def replace(column: str, name: str, values: Floats | float) -> None:
        lanes.set(name, np.where(table.given(column), values, lanes.field(name)))

    if "C1" in table.numbers:
        lanes.set("C1", table.get("C1"))
        lanes.set("C2", table.get("C2"))
        from_C1 = np.clip(table.get("C1", 1.0) ** -0.5, 0.6, 1.0)
        # Where the diagram is known too, Table 6.6 stands.
        replace(
            "C1", "k_c", np.where(lanes.field("k_c") < 1, np.maximum(lanes.field("k_c"), from_C1), from_C1)
        )
    for column, scale in (("M_cr", 1e6), ("k_c", 1.0), ("CmLT", 1.0)):
        if column in table.numbers:
            replace(column, column, table.get(column) * scale)
    for column, axis in (("Cmy", "Cm_y"), ("Cmz", "Cm_z")):
        if column in table.numbers:
            replace(column, f"{axis}.A_0", table.get(column))
            replace(column, f"{axis}.A_1", 0.0)
            replace(column, f"{axis}.B", table.get(column))
