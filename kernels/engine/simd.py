"""Branch-free arithmetic that compiles to packed instructions. Each also works from Python."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from slank.kernels.engine.jit import rule

F = TypeVar("F", bound=Callable[..., Any])

INF = math.inf
# Keeps a denominator off zero, yet its square and cube are still normal numbers.
TINY = 1e-30

_FLOAT, _INT = types.float64, types.int64


def _instruction(result: Any, *arguments: Any, emit: Callable[..., Any]) -> Callable[[F], F]:
    """Compile calls of a function to `emit(builder, *values)`, at no cost in compile time."""

    def register(function: F) -> F:
        @type_callable(function)
        def typing(context: Any) -> Any:
            def typer(a: Any, b: Any = None, c: Any = None) -> Any:
                return result(*arguments)

            return typer

        @lower_builtin(function, *arguments)
        def lowering(context: Any, builder: Any, sig: Any, values: Any) -> Any:
            return emit(builder, *values)

        return function

    return register


@_instruction(_FLOAT, types.boolean, _FLOAT, _FLOAT, emit=lambda b, *values: b.select(*values))
def where(condition: bool, if_true: float, if_false: float) -> float:
    return if_true if condition else if_false


@_instruction(_FLOAT, _FLOAT, _FLOAT, emit=lambda b, x, y: b.select(b.fcmp_ordered("<", y, x), y, x))
def fmin(value: float, limit: float) -> float:
    """The smaller of the two. A NaN `value` stays NaN, so a limit cannot hide one."""
    return limit if limit < value else value


@_instruction(_FLOAT, _FLOAT, _FLOAT, emit=lambda b, x, y: b.select(b.fcmp_ordered(">", y, x), y, x))
def fmax(value: float, limit: float) -> float:
    """The larger of the two. A NaN `value` stays NaN."""
    return limit if limit > value else value


@_instruction(
    _FLOAT, _FLOAT, emit=lambda b, x: b.call(b.module.declare_intrinsic("llvm.sqrt", [x.type]), [x])
)
def sqrt(value: float) -> float:
    return math.sqrt(value)


@_instruction(_INT, _FLOAT, emit=lambda b, x: b.bitcast(x, ir.IntType(64)))
def _to_bits(value: float) -> int:
    return int(np.float64(value).view(np.int64))


@_instruction(_FLOAT, _INT, emit=lambda b, x: b.bitcast(x, ir.DoubleType()))
def _from_bits(bits: int) -> float:
    return float(np.int64(bits).view(np.float64))


@rule
def clamp(value: float, low: float, high: float) -> float:
    return fmin(fmax(value, low), high)


@rule
def blend(first: float, second: float, share: float) -> float:
    """`first`, moved by `share` of the way to `second`."""
    return first + share * (second - first)


_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits
_ROUNDER_BITS = _to_bits(_ROUNDER)
_ROOT_HALF_BITS = _to_bits(math.sqrt(0.5))
_LN2 = math.log(2.0)


@rule
def power(base: float, exponent: float) -> float:
    """base ** exponent for base >= 0, to 1e-10. libm's pow would keep the loop scalar."""
    bits = _to_bits(fmax(base, 1e-300))
    twos = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = _from_bits(bits - (twos << 52))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    artanh = s * (1.0 + z * (1 / 3 + z * (1 / 5 + z * (1 / 7 + z * (1 / 9 + z * (1 / 11 + z / 13))))))
    log2 = (_from_bits(_ROUNDER_BITS + twos) - _ROUNDER) + artanh * (2.0 / _LN2)
    t = clamp(exponent * log2, -500.0, 500.0)
    rounded = t + _ROUNDER
    r = (t - (rounded - _ROUNDER)) * _LN2
    tail = 1 / 120 + r * (1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r / 362880)))
    exp = 1.0 + r * (1.0 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * tail))))
    result = exp * _from_bits((_to_bits(rounded) - _ROUNDER_BITS + 1023) << 52)
    return where((base > 0.0) & (base < INF), result, base)
