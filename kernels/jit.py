"""How kernels are compiled. Importing compiles nothing."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast, get_type_hints

import numba
from numba.core import compiler
from numba.core.ccallback import CFunc
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.extending import register_jitable

from slank.kernels.cache import KernelCache, cache_folder
from slank.kernels.lanes import numba_type

F = TypeVar("F", bound=Callable[..., Any])

# Never "nnan" or "ninf": a NaN must not be able to pass. "numpy" removes the zero test on division.
# No kernel allocates, so arrays need no reference counts.
OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "_nrt": False,
    "fastmath": {"contract", "arcp", "nsz", "afn"},
}


@cache
def _announce() -> None:
    logging.getLogger("slank").warning(
        "slank is compiling kernels for this processor. They are kept in %s.", cache_folder().parent
    )


class _Announcing(compiler.Compiler):
    def define_pipelines(self) -> Any:
        _announce()
        return super().define_pipelines()


class _DistinctBlocks(_Announcing):
    """Promises LLVM that the arguments do not overlap, so lane loops need no run-time tests."""

    def define_pipelines(self) -> Any:
        self.state.flags.noalias = True
        return super().define_pipelines()


def rule(function: F) -> F:
    """A pure function of one lane, inlined into the loops that call it."""
    return cast(F, register_jitable(forceinline=True, no_cfunc_wrapper=True, **OPTIONS)(function))


def routine(function: F) -> F:
    """Loops that kernels share; too large to be inlined."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": _DistinctBlocks}
    return cast(F, numba.njit(**options, **OPTIONS)(function))


def driver(function: F) -> F:
    """A kernel called from Python with arrays. It releases the GIL, so Dask's threads run in parallel."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, pipeline_class=_Announcing, **OPTIONS)(
        function
    )
    dispatcher._cache = KernelCache(function)
    return cast(F, dispatcher)


class Stage:
    """One step of a check, over one block: `function(sections, loads, pairs, job)`.

    Drivers call stages by address. A job therefore compiles and runs only those that it lists.
    """

    def __init__(self, function: Callable[..., None]) -> None:
        self.function = function
        self._compiled: Any = None

    def __reduce__(self) -> str:
        return self.function.__name__

    def __repr__(self) -> str:
        return f"<stage {self.function.__name__}>"

    def compile(self, *, cached: bool = True) -> Any:
        hints = get_type_hints(self.function)
        arguments = tuple(numba_type(hint) for name, hint in hints.items() if name != "return")
        compiled = CFunc(self.function, (arguments, numba.types.void), {}, dict(OPTIONS), _DistinctBlocks)
        if cached:
            compiled._cache = KernelCache(self.function)
        rtsys.initialize(compiled._targetdescr.target_context)
        compiled.compile()
        return compiled

    @property
    def address(self) -> int:
        if self._compiled is None:
            with global_compiler_lock:
                self._compiled = self._compiled or self.compile()
        return int(self._compiled.address)


def stage(function: Callable[..., None]) -> Stage:
    made = Stage(function)
    made.__module__ = function.__module__  # so that it pickles by name
    return made
