"""The loops that feed blocks through a list of stages."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from slank.kernels.engine.building import build
from slank.kernels.engine.jit import Stage, driver, rule
from slank.kernels.engine.lanes import LANES, Floats, Ints, new_blocks, rows
from slank.kernels.engine.memory import call_stage, copy_memory, prefetch
from slank.kernels.engine.simd import where
from slank.kernels.fields import Forces, Pair, Section, Verdict

UTILISATION, GOVERNING, CLASS, UNCONVERGED = (
    rows(Verdict)[name] for name in ("utilisation", "governing", "section_class", "unconverged")
)
# Added to the class in `run_grid`'s output where the stress plane did not converge.
UNCONVERGED_FLAG = 8
FIELD_BYTES = 8 * LANES
TILE_FIELDS = 1024  # of loads that meet every section before the next ones do
NO_BLOCK, NO_JOB, NO_OWNER = np.empty((1, 0, LANES)), np.empty(0), np.empty(0, np.int64)

Codes = NDArray[np.uint8]


class _Marker(Stage):
    """An instruction to the driver, in a list of stages. Its number stands for an address."""

    def __init__(self, name: str, number: int) -> None:
        self.name, self.number = name, number

    def is_built(self, one_section: bool) -> bool:
        return True

    def address(self, one_section: bool) -> int:
        return self.number

    def __reduce__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return self.name


# Loads are shared between sections. The stages after OWN_LOAD get a copy that they may change.
OWN_LOAD = _Marker("OWN_LOAD", 0)
# The stages after REPEAT get a fresh copy too, and run as many times as the pair's `repeats` says.
REPEAT = _Marker("REPEAT", 1)
_OWN_LOAD_ROW, _REPEATS_ROW = rows(Pair)["own_load.N"], rows(Pair)["repeats"]
_FORCES = len(rows(Forces))
_SCRATCH_ROW, _AREA_ROW = rows(Pair)["stiffness.0"], rows(Section)["A"]


@lru_cache(maxsize=256)
def addresses(stages: tuple[Stage, ...], one_section: bool = False) -> Ints:
    return np.array(build(stages, one_section), dtype=np.int64)


@rule
def address_of(array: Any) -> int:
    return int(np.int64(array.ctypes.data))


@rule
def place(blocks: Floats, block: int, field: int) -> int:
    return address_of(blocks) + (block * int(blocks.shape[1]) + field) * FIELD_BYTES


@rule
def run(stages: Ints, sections: int, Q: Floats, q: int, P: Floats, job: Floats) -> None:
    """`sections` is an address."""
    loads, step, again, repeats = place(Q, q, 0), 0, 0, 0
    while step < len(stages):
        address = stages[step]
        step += 1
        if address == 1:
            again, repeats = step, int(P[0, _REPEATS_ROW, 0])
            if repeats == 0:
                break
        if address <= 1:
            loads = place(P, 0, _OWN_LOAD_ROW)
            copy_memory(loads, place(Q, q, 0), Q.shape[1] * FIELD_BYTES)
        else:
            call_stage((address, sections, loads, place(P, 0, 0), address_of(job)))
        if step == len(stages) and repeats > 1:
            step, repeats = again, repeats - 1


@driver
def run_rows(
    stages: Ints,
    given: Floats,
    which: Ints,
    S: Floats,
    Q: Floats,
    P: Floats,
    job: Floats,
    source: Floats,
    out: Floats,
) -> None:
    """A lane for each of the rows `which` of `given`, which hold the leading fields of S.

    A single block in Q serves all. The rows of `out` receive the leading fields of `source`: S or P.
    """
    for done in range(0, len(which), LANES):
        lanes = min(LANES, len(which) - done)
        for field in range(given.shape[1]):
            for j in range(lanes):
                S[0, field, j] = given[np.uint64(which[np.uint64(done + j)]), field]
            last = S[0, field, lanes - 1]  # spare lanes then ask for no work of their own
            for j in range(LANES - lanes):
                S[0, field, np.uint64(lanes + j)] = last
        run(stages, place(S, 0, 0), Q, done // LANES if len(Q) > 1 else 0, P, job)
        for field in range(out.shape[1]):
            for j in range(lanes):
                out[np.uint64(done + j), field] = source[0, field, j]


class Grid(NamedTuple):
    """Results for sections x rows, or for sections x lanes."""

    utilisation: Floats
    governing: Codes
    section_class: Codes

    @classmethod
    def zeros(cls, *shape: int) -> "Grid":
        return cls(np.zeros(shape), np.zeros(shape, np.uint8), np.zeros(shape, np.uint8))

    def part(self, index: Any) -> "Grid":
        return Grid(self.utilisation[index], self.governing[index], self.section_class[index])

    def put(self, index: Any, values: "Grid") -> None:
        self.utilisation[index], self.governing[index], self.section_class[index] = values


@rule
def flagged_class(P: Floats, j: int) -> Any:
    return np.int32(P[0, CLASS, j] + UNCONVERGED_FLAG * P[0, UNCONVERGED, j])


@rule
def fetch_columns(out: Grid, row: int, first: int) -> None:
    """Have the memory for a block's results arrive while the stages run."""
    for line in range(0, LANES + 1, 8):
        prefetch(address_of(out.utilisation[row]) + 8 * (first + line))
    prefetch(address_of(out.governing[row]) + first + LANES - 1)
    prefetch(address_of(out.section_class[row]) + first + LANES - 1)


@rule
def write_lanes(P: Floats, lanes: int, out: Grid, row: int, first: int) -> None:
    start = np.uint64(first)  # unsigned, so that no test for a negative index keeps these loops scalar
    for j in range(lanes):
        out.utilisation[row, start + np.uint64(j)] = P[0, UTILISATION, j]
    for j in range(lanes):
        out.governing[row, start + np.uint64(j)] = np.int32(P[0, GOVERNING, j])
    for j in range(lanes):
        out.section_class[row, start + np.uint64(j)] = flagged_class(P, j)


@rule
def keep_worse(P: Floats, j: int, out: Grid, row: int, column: Any) -> None:
    """Of equal results, the first is kept."""
    u, kept, kept_class = P[0, UTILISATION, j], out.utilisation[row, column], out.section_class[row, column]
    unset = kept_class == 0
    worse = unset | (u > kept * (1.0 + 1e-12))
    out.governing[row, column] = np.int32(where(worse, P[0, GOVERNING, j], out.governing[row, column]))
    out.section_class[row, column] = np.int32(where(worse, flagged_class(P, j), kept_class))
    out.utilisation[row, column] = where(unset | (u > kept), u, kept)


@rule
def keep_worst(P: Floats, owner: Ints, out: Grid, row: int, first: int) -> None:
    """Give each load row the worst of its lanes."""
    consecutive = True
    for j in range(len(owner)):
        consecutive &= owner[j] == owner[0] + j
    if consecutive:
        start = np.uint64(first + owner[0])
        for j in range(len(owner)):
            keep_worse(P, j, out, row, start + np.uint64(j))
    else:
        for j in range(len(owner)):
            keep_worse(P, j, out, row, np.uint64(first + owner[j]))


@driver
def run_grid(
    once: Ints,
    stages: Ints,
    sections: Floats,
    S: Floats,
    blocks: Floats,
    common: Floats,
    count: int,
    owner: Ints,
    P: Floats,
    job: Floats,
    out: Grid,
    first: int,
) -> None:
    """Each row of `sections` against `count` load lanes, or the worst for each `owner`, from column `first`.

    S is a block to spread each section over, or has no fields if the stages are built for one section.
    `common`, unless it has no fields, holds those that `blocks` leave out. Each block is copied into it, and
    the stages in `once` complete it for all sections.
    """
    # Owners scatter over a section's row, which should stay in the cache for many blocks.
    # A block that stages complete is too costly to make again for each section.
    completed, held = common.shape[1] > _FORCES, -1
    tile = max(TILE_FIELDS // blocks.shape[1], 1) if len(owner) and not completed else 1
    # Batches start at different rows, so that their threads do not wait on the same fresh pages of `out`.
    ahead = int(0.618 * len(sections) * (first // count))
    for visit in range(-(-len(blocks) // tile) * len(sections)):
        start, row = visit // len(sections) * tile, (visit + ahead) % len(sections)
        for field in range(S.shape[1] if visit == 0 or len(sections) > 1 else 0):
            value = sections[row, field]
            for j in range(LANES):
                S[0, field, j] = value
        for block in range(start, min(start + tile, len(blocks))):
            done, (Q, q) = block * LANES, (common, 0) if common.shape[1] else (blocks, block)
            if common.shape[1] and block != held:
                copy_memory(place(common, 0, 0), place(blocks, block, 0), blocks.shape[1] * FIELD_BYTES)
                held = block
                run(once, 0, Q, q, P, job)
            if len(owner) == 0:
                fetch_columns(out, row, first + done)
            run(stages, place(S, 0, 0) if S.shape[1] else address_of(sections[row]), Q, q, P, job)
            if len(owner):
                keep_worst(P, owner[done : done + LANES], out, row, first)
            else:
                write_lanes(P, min(LANES, count - done), out, row, first + done)


@driver
def set_actions(columns: tuple[Floats, ...], scales: Floats, blocks: Floats) -> None:
    """Fill a field from each column, or with 0 from an empty one. Spare lanes repeat the last value."""
    for block in range(len(blocks)):
        for field in range(len(columns)):
            values, scale = columns[field][block * LANES : (block + 1) * LANES], scales[field]
            for j in range(len(values)):
                blocks[block, field, j] = scale * values[j]
            rest = scale * values[-1] if len(values) else 0.0
            for j in range(LANES - len(values)):
                blocks[block, field, np.uint64(len(values) + j)] = rest


def new_pairs() -> Floats:
    """A block of pairs. The large fields at its end are always written before they are read."""
    P = new_blocks(Pair, zeroed=False)
    P[:, :_SCRATCH_ROW] = 0.0
    return P


def complete(stages: tuple[Stage, ...], loads: Floats, job: Floats, areas: Floats | None = None) -> None:
    """Run stages that write to the blocks of `loads`.

    Of a section they may read the area, one for each lane.
    """
    lanes, P = len(loads) * LANES, new_pairs()
    given, which = np.empty((1, 0)), np.zeros(lanes, np.int64)
    if areas is not None:
        given, which = np.zeros((len(areas), _AREA_ROW + 1)), np.minimum(np.arange(lanes), len(areas) - 1)
        given[:, _AREA_ROW] = areas
    S = new_blocks(_AREA_ROW + 1, zeroed=False)
    run_rows(addresses(stages), given, which, S, loads, P, job, P, np.empty((lanes, 0)))


def derive(stages: tuple[Stage, ...], given: Floats, layout: Any, job: Floats = NO_JOB) -> Floats:
    """A row of `layout` for each row of its leading fields, as the stages complete it."""
    S, out = new_blocks(layout), np.empty((len(given), len(rows(layout))))
    which = np.arange(len(given))
    run_rows(addresses(stages), np.ascontiguousarray(given), which, S, NO_BLOCK, new_pairs(), job, S, out)
    return out


def utilisations(
    stages: tuple[Stage, ...], given: Floats, which: Ints, loads: Floats, job: Floats, P: Floats | None = None
) -> Floats:
    """Of the rows `which` of `given`, each under its lane of `loads`. `P` keeps the last block."""
    P, out = new_pairs() if P is None else P, np.empty((len(which), UTILISATION + 1))
    run_rows(
        addresses(stages), np.ascontiguousarray(given), which, new_blocks(Section), loads, P, job, P, out
    )
    return out[:, UTILISATION]
