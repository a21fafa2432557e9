"""The inline power against Python's."""

import math

import numba
import numpy as np
import pytest

from slank.kernels.engine.jit import OPTIONS
from slank.kernels.engine.simd import power


@numba.njit(**OPTIONS)
def compiled_power(base, exponent):
    return power(base, exponent)


both_powers = pytest.mark.parametrize("raised", [power, compiled_power], ids=["python", "compiled"])


@both_powers
def test_power(raised):
    rng = np.random.default_rng(3)
    edges = [math.nextafter(x, way) for x in (0.5, 0.5**0.5, 1.0, 2**0.5, 2.0) for way in (0, x, 9)]
    for base in [*edges, *rng.uniform(0, 2, 1000).tolist(), *(10 ** rng.uniform(-15, 15, 1000)).tolist()]:
        for exponent in (1.0, 2.0, rng.uniform(1, 6)):
            assert raised(base, exponent) == pytest.approx(base**exponent, rel=1e-10, abs=0)


@both_powers
def test_power_at_its_limits(raised):
    assert raised(0.0, 2.5) == 0
    assert raised(1.0, 4.2) == 1
    assert raised(math.inf, 1.0) == math.inf
    assert math.isnan(raised(math.nan, 2.0))
    assert raised(1e200, 5.0) > 1e100
    assert 0 <= raised(1e-200, 5.0) < 1e-100
