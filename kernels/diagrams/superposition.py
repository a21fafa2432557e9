"""The forces of combinations, as sums of load cases with factors."""

from slank.kernels.engine.jit import driver, routine
from slank.kernels.engine.lanes import LANES, Floats


@routine
def add_cases(factors: Floats, values: Floats, total: Floats) -> None:
    """One force at one station, for a block of combinations."""
    for j in range(LANES):
        total[j] = 0.0
    for case in range(len(values)):
        value = values[case]
        for j in range(LANES if value != 0.0 else 0):
            total[j] = total[j] + factors[case, j] * value


@driver
def superpose(factors: Floats, cases: Floats, work: Floats, out: Floats) -> None:
    """`out` (force, combination, station) from `factors` (combination, case) and (force, station, case).

    `work` has a row of lanes for each case, and one more.
    """
    total = work[-1]
    for first in range(0, len(factors), LANES):
        lanes = min(LANES, len(factors) - first)
        for j in range(lanes):
            for case in range(factors.shape[1]):
                work[case, j] = factors[max(first + j, 0), case]
        for force in range(len(cases)):
            sums = out[force, first : first + lanes]
            for station in range(cases.shape[1]):
                add_cases(work, cases[force, station], total)
                for j in range(lanes):
                    sums[j, station] = total[j]
