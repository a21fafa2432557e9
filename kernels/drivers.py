"""The loops that feed blocks through a list of stages."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from slank.kernels.fields import Pair, Verdict
from slank.kernels.jit import Stage, driver, routine
from slank.kernels.lanes import LANES, Floats, Ints, new_blocks, rows

UTILISATION, GOVERNING, CLASS, UNCONVERGED = (
    rows(Verdict)[name] for name in ("utilisation", "governing", "section_class", "unconverged")
)
# Added to the class in `run_grid`'s output where the stress plane did not converge.
UNCONVERGED_FLAG = 8
# Blocks of loads that meet every section before the next ones do, so that they stay in the cache.
TILE = 32
NO_BLOCK, NO_JOB = np.empty((1, 0, LANES)), np.empty(0)


class _OwnLoad(Stage):
    address = 0

    def __reduce__(self) -> str:
        return "OWN_LOAD"


def _copy_load() -> None:
    """Loads are shared between sections. The stages after this one get a copy that they may change."""


OWN_LOAD = _OwnLoad(_copy_load)
_OWN_LOAD_ROW = rows(Pair)["own_load.N"]


def _call_stage(typing_context: Any, addresses: Any) -> Any:
    def generate(context: Any, builder: Any, sig: Any, arguments: Any) -> Any:
        address, *blocks = (builder.extract_value(arguments[0], i) for i in range(5))
        pointer = ir.DoubleType().as_pointer()
        function = builder.inttoptr(address, ir.FunctionType(ir.VoidType(), [pointer] * 4).as_pointer())
        builder.call(function, [builder.inttoptr(block, pointer) for block in blocks])
        return context.get_dummy_value()

    return types.none(types.UniTuple(types.int64, 5)), generate


call_stage: Callable[[tuple[Any, ...]], None] = intrinsic(_call_stage)


def addresses(stages: Sequence[Stage]) -> Ints:
    return np.array([stage.address for stage in stages], dtype=np.int64)


@routine
def run(stages: Ints, S: Floats, s: int, Q: Floats, q: int, P: Floats, job: Floats) -> None:
    sections, loads = np.int64(S.ctypes.data) + s * S.strides[0], np.int64(Q.ctypes.data) + q * Q.strides[0]
    for address in stages:
        if address == 0:
            for field in range(Q.shape[1]):
                for j in range(LANES):
                    P[0, _OWN_LOAD_ROW + field, j] = Q[q, field, j]
            loads = np.int64(P.ctypes.data) + _OWN_LOAD_ROW * P.strides[1]
            continue
        call_stage((address, sections, loads, np.int64(P.ctypes.data), np.int64(job.ctypes.data)))


@driver
def run_blocks(
    stages: Ints, count: int, given: Floats, S: Floats, Q: Floats, P: Floats, job: Floats, out: Floats
) -> None:
    """Lane by lane over `count` blocks. An array with a single block serves every one.

    `given` holds leading fields to copy into S first, and `out` receives the leading fields of P.
    """
    for block in range(count):
        s = block if len(S) > 1 else 0
        for field in range(given.shape[1]):
            for j in range(LANES):
                S[s, field, j] = given[block, field, j]
        run(stages, S, s, Q, block if len(Q) > 1 else 0, P, job)
        for field in range(out.shape[1]):
            for j in range(LANES):
                out[block, field, j] = P[0, field, j]


@driver
def run_grid(
    stages: Ints,
    sections: Floats,
    S: Floats,
    Q: Floats,
    P: Floats,
    job: Floats,
    first: int,
    count: int,
    utilisation: Floats,
    governing: Any,
    section_class: Any,
) -> None:
    """Each row of `sections` against `count` load lanes. Results go to columns from `first` on."""
    for visit in range(-(-len(Q) // TILE) * len(sections)):
        tile, row = divmod(visit, len(sections))
        for field in range(sections.shape[1]):
            value = sections[row, field]
            for j in range(LANES):
                S[0, field, j] = value
        for block in range(tile * TILE, min((tile + 1) * TILE, len(Q))):
            run(stages, S, 0, Q, block, P, job)
            # Unsigned, so that no test for a negative index keeps these loops scalar.
            start, lanes = np.uint64(first + block * LANES), np.uint64(min(LANES, count - block * LANES))
            for j in range(lanes):
                utilisation[row, start + np.uint64(j)] = P[0, UTILISATION, j]
            for j in range(lanes):
                governing[row, start + np.uint64(j)] = np.int32(P[0, GOVERNING, j])
            for j in range(lanes):
                flagged = P[0, CLASS, j] + UNCONVERGED_FLAG * P[0, UNCONVERGED, j]
                section_class[row, start + np.uint64(j)] = np.int32(flagged)


@driver
def keep_worst(
    owner: Ints,
    lane_u: Floats,
    lane_check: Any,
    lane_class: Any,
    utilisation: Floats,
    governing: Any,
    section_class: Any,
) -> None:
    """Give each load row the worst of its lanes. Of equal ones, the first is kept."""
    for row in range(len(lane_u)):
        for lane in range(len(owner)):
            column, u = owner[lane], lane_u[row, lane]
            worst = utilisation[row, column]
            if u > worst * (1.0 + 1e-12) or section_class[row, column] == 0:
                governing[row, column] = lane_check[row, lane]
                section_class[row, column] = lane_class[row, lane]
            if u > worst:
                utilisation[row, column] = u


def run_in_place(
    stages: Sequence[Stage],
    *,
    sections: Floats = NO_BLOCK,
    loads: Floats = NO_BLOCK,
    pairs: Floats | None = None,
    job: Floats = NO_JOB,
) -> None:
    """Run stages over all blocks, for what they write to them."""
    scratch = new_blocks(Pair) if pairs is None else pairs
    run_blocks(
        addresses(stages), max(len(sections), len(loads)), NO_BLOCK, sections, loads, scratch, job, NO_BLOCK
    )
