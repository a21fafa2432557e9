"""The forces of combinations, as sums of load cases with factors."""

from slank.kernels.engine.jit import driver, routine
from slank.kernels.engine.lanes import LANES, Floats


@routine
def add_cases(factors: Floats, values: Floats, total: Floats) -> None:
    """One force at one station, for a block of combinations."""
    for j in range(LANES):
        total[j] = 0.0
    whole = len(values) // 4 * 4
    for k in range(0, whole, 4):  # four cases to a pass, which saves loads and stores of the total
        f_1, f_2, f_3, f_4 = factors[k], factors[k + 1], factors[k + 2], factors[k + 3]
        v_1, v_2, v_3, v_4 = values[k], values[k + 1], values[k + 2], values[k + 3]
        for j in range(LANES):
            total[j] = total[j] + f_1[j] * v_1 + f_2[j] * v_2 + f_3[j] * v_3 + f_4[j] * v_4
    for k in range(whole, len(values)):
        f_1, v_1 = factors[k], values[k]
        for j in range(LANES):
            total[j] = total[j] + f_1[j] * v_1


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
