"""The yardstick, and timings that need a process of their own."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numba
import numpy as np

HERE = Path(__file__).parent


def once(function):
    started = time.perf_counter()
    function()
    return time.perf_counter() - started


def best(function, rounds):
    """The least of several timings, after one to warm up. Other work on the machine only ever adds."""
    function()
    return min(once(function) for _ in range(rounds))


@numba.njit(error_model="numpy")
def _divide(a, b, repeats):
    for _ in range(repeats):
        for j in range(1024):
            a[j] = b[j] / a[j]


def divide():
    """Seconds for each element of a vectorised float64 division."""
    a, b = np.random.default_rng(0).uniform(1, 2, (2, 1024))
    return best(lambda: _divide(a, b, 20_000), 20) / (20_000 * 1024)


def elsewhere(code, **environment):
    """The number that `code` prints in a fresh interpreter."""
    command, env = [sys.executable, "-c", code], os.environ | environment
    return float(
        subprocess.run(command, env=env, cwd=HERE, check=True, capture_output=True, text=True).stdout
    )


def rolled_elsewhere(**environment):
    code = "import slank, timing, workloads; w = workloads.rolled(); "
    return elsewhere(code + "print(timing.best(lambda: slank.check(*w, workers=1), 8))", **environment)
