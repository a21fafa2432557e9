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

from slank.kernels.engine.cache import KernelCache, cache_folder, can_store
from slank.kernels.engine.lanes import numba_type, one_lane_type
from slank.kernels.engine.lowering import round_as_written
from slank.kernels.engine.stopwatch import compiling

F = TypeVar("F", bound=Callable[..., Any])

# Never "nnan" or "ninf": a NaN must not be able to pass. "numpy" removes the zero test on division.
# No kernel allocates, so arrays need no reference counts.
OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "_nrt": False,
    "fastmath": {"nsz"},
}


@cache
def announce() -> None:
    kept = "They are kept in %s. `slank compile` builds all."
    lost = "They cannot be kept in %s. Set SLANK_CACHE_DIR to a folder that can be written."
    logging.getLogger("slank").warning(
        "slank is compiling the kernels for this job. " + (kept if can_store() else lost),
        cache_folder().parent,
    )


class _Compiler(compiler.Compiler):
    def compile_extra(self, func: Any) -> Any:
        with compiling():
            return super().compile_extra(func)

    def define_pipelines(self) -> Any:
        announce()
        return [round_as_written(pipeline) for pipeline in super().define_pipelines()]


class _DistinctBlocks(_Compiler):
    """Promises LLVM that the arguments do not overlap, so lane loops need no run-time tests."""

    def define_pipelines(self) -> Any:
        self.state.flags.noalias = True
        return super().define_pipelines()


def rule(function: F) -> F:
    """A pure function of one lane, inlined into the loops that call it."""
    options = {"forceinline": True, "no_cfunc_wrapper": True, "pipeline_class": _Compiler}
    return cast(F, register_jitable(**options, **OPTIONS)(function))


def routine(function: F) -> F:
    """Loops that kernels share; too large to be inlined."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": _DistinctBlocks}
    return cast(F, numba.njit(**options, **OPTIONS)(function))


def driver(function: F) -> F:
    """A kernel called from Python with arrays. It releases the GIL, so Dask's threads run in parallel."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, pipeline_class=_Compiler, **OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return cast(F, dispatcher)


class Stage:
    """One step of a check, over one block: `function(sections, loads, pairs, job)`.

    Drivers call stages by address. A job therefore compiles and runs only those that it lists.
    A stage that only reads its sections has a second build, in which all lanes share `one_section`.
    """

    def __init__(self, function: Callable[..., None]) -> None:
        self.function = function
        self._builds: dict[bool, Any] = {}
        self._stored: set[bool] = set()

    def __reduce__(self) -> str:
        return self.function.__name__

    def __repr__(self) -> str:
        return f"<stage {self.function.__name__}>"

    def _signature(self, one_section: bool) -> Any:
        sections, *others = (hint for name, hint in get_type_hints(self.function).items() if name != "return")
        first = (one_lane_type if one_section else numba_type)(sections)
        return numba.types.void(first, *map(numba_type, others))

    def is_built(self, one_section: bool) -> bool:
        """In this process, or in the disk cache."""
        if one_section in self._builds or one_section in self._stored:
            return True
        if KernelCache(self.function).holds(self._signature(one_section)):
            self._stored.add(one_section)
        return one_section in self._stored

    def compile(self, *, one_section: bool = False, cached: bool = True) -> Any:
        signature = (self._signature(one_section).args, numba.types.void)
        compiled = CFunc(self.function, signature, {}, dict(OPTIONS), _DistinctBlocks)
        if cached:
            compiled._cache = KernelCache(self.function)
        rtsys.initialize(compiled._targetdescr.target_context)
        compiled.compile()
        return compiled

    def address(self, one_section: bool) -> int:
        if one_section not in self._builds:
            with global_compiler_lock:
                if one_section not in self._builds:
                    self._builds[one_section] = self.compile(one_section=one_section)
        return int(self._builds[one_section].address)


def stage(function: Callable[..., None]) -> Stage:
    made = Stage(function)
    made.__module__ = function.__module__  # so that it pickles by name
    return made
