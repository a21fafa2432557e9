"""Gauss's elimination of a small symmetric matrix, unrolled so that it stays in vector registers."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


def upper_triangle(size: int) -> list[tuple[int, int]]:
    """The order in which the entries of a symmetric matrix are stored."""
    return [(i, k) for i in range(size) for k in range(i, size)]


def last_pivot_of(size: int) -> Callable[[list[float], list[float], list[float], float], float]:
    """A kernel function `(D, B, C, x)` for the last pivot of diag(D) + x B - x^2 C.

    It gives -inf if an earlier pivot is not positive, so the matrix is definite if the result is positive.
    """
    place = {entry: number for number, entry in enumerate(upper_triangle(size))}

    def typer(typing_context: Any, D: Any, B: Any, C: Any, x: Any) -> Any:
        def generate(context: Any, builder: Any, sig: Any, args: Any) -> Any:
            x, number = args[3], ir.DoubleType()

            def item(which: int, index: int) -> Any:
                offset = ir.IntType(64)(index * sig.args[which].step)
                return builder.load(builder.gep(args[which], [offset], inbounds=True))

            factors: dict[tuple[int, int], Any] = {}
            inverses: list[Any] = []
            definite = ir.IntType(1)(1)
            for k in range(size):
                column: list[Any] = []
                for i in range(k + 1):
                    value = builder.fsub(item(1, place[i, k]), builder.fmul(x, item(2, place[i, k])))
                    value = builder.fmul(x, value)
                    value = builder.fadd(item(0, i), value) if i == k else value
                    for m in range(i):
                        value = builder.fsub(value, builder.fmul(factors[m, i], column[m]))
                    column.append(value)
                    if i < k:
                        factors[i, k] = builder.fmul(value, inverses[i])
                if k < size - 1:
                    definite = builder.and_(definite, builder.fcmp_ordered(">", column[k], number(0)))
                    inverses.append(builder.fdiv(number(1), column[k]))
            return builder.select(definite, column[-1], number(float("-inf")))

        return types.float64(D, B, C, types.float64), generate

    made: Callable[[list[float], list[float], list[float], float], float] = intrinsic(typer)
    return made
