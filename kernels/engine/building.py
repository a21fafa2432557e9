"""Compiles the stages that a job lacks, in this process and in helper processes at once.

numba compiles one function at a time in a process. A helper writes its builds to the disk cache, from which
this process loads them. Whatever a helper fails to build is compiled here.
"""

import atexit
import importlib
import os
import subprocess
import sys
import threading
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from slank.kernels.engine.cache import can_store
from slank.kernels.engine.jit import Stage, announce
from slank.kernels.engine.stopwatch import compiling

Build = tuple[Stage, bool]  # a stage, and whether it is for one section

MOST_HELPERS = 7
BUILDS_PER_HELPER = 4  # fewer do not repay the two seconds that a helper takes to start
IDLE_SECONDS = 10.0
_HELPER = "from slank.kernels.engine.building import serve; serve()"


def cores() -> int:
    return (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()) or 1


def has_interpreter() -> bool:
    """In a frozen program, or one that embeds Python, `sys.executable` is that program or nothing."""
    return Path(sys.executable or "").name.lower().startswith("python") and not hasattr(sys, "frozen")


def serve() -> None:
    """A helper's loop: it prints a line whenever it is ready to read the name of a build."""
    print(flush=True)
    for line in sys.stdin:
        module, name, one_section = line.split()
        getattr(importlib.import_module(module), name).address(one_section == "True")
        print(flush=True)


class _Queue:
    def __init__(self) -> None:
        self.changed = threading.Condition()
        self.waiting: list[Build] = []
        self.started: set[Build] = set()
        self.helpers: set[subprocess.Popen[str]] = set()
        self.done = 0
        self.alone = False

    def add(self, builds: Iterable[Build]) -> None:
        missing = [build for build in dict.fromkeys(builds) if not build[0].is_built(build[1])]
        if not missing:
            return
        with self.changed:
            self.waiting += [build for build in missing if build not in {*self.waiting, *self.started}]
            self.changed.notify_all()
            wanted = min(cores() - 1, MOST_HELPERS, len(self.waiting) // BUILDS_PER_HELPER)
            if not self.alone and can_store() and has_interpreter():
                for _ in range(wanted - len(self.helpers)):
                    self._start_helper()

    def _start_helper(self) -> None:
        with suppress(OSError):
            helper = subprocess.Popen(
                [sys.executable, "-c", _HELPER],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "PYTHONSAFEPATH": "1"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
            )
            self.helpers.add(helper)
            threading.Thread(target=self._feed, args=(helper,), daemon=True).start()

    def _feed(self, helper: "subprocess.Popen[str]") -> None:
        assert helper.stdin is not None
        assert helper.stdout is not None
        with suppress(OSError), helper:
            alive = bool(helper.stdout.readline())
            while alive:
                with self.changed:
                    if not self.changed.wait_for(lambda: self.waiting, IDLE_SECONDS):
                        break
                    stage, one_section = build = self._start(self.waiting[0])
                try:
                    print(
                        stage.__module__, stage.function.__name__, one_section, file=helper.stdin, flush=True
                    )
                    alive = bool(helper.stdout.readline())
                finally:
                    self._finish(build)
        with self.changed:
            self.helpers.discard(helper)

    def _start(self, build: Build) -> Build:
        self.waiting.remove(build)
        self.started.add(build)
        return build

    def _finish(self, build: Build) -> None:
        with self.changed:
            self.started.discard(build)
            self.done += 1
            self.changed.notify_all()

    def work_until(self, wanted: set[Build]) -> None:
        """Compile until no wanted build is waiting or started. While a helper has one, take others."""
        while True:
            with self.changed:
                own = [build for build in self.waiting if build in wanted]
                if not own and not wanted & self.started:
                    _show("")
                    return
                _show(f"compiling: {self.done} of {self.done + len(self.waiting) + len(self.started)}")
                if not self.waiting:
                    self.changed.wait(1.0)  # with a timeout, so that Ctrl-C gets through on Windows
                    continue
                stage, one_section = build = self._start((own or self.waiting)[0])
            try:
                stage.address(one_section)
            finally:
                self._finish(build)

    def stop_helpers(self) -> None:
        for helper in list(self.helpers):
            helper.kill()


def _show(text: str) -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        print(f"{text:<24}", end="\r", file=sys.stderr, flush=True)


_queue = _Queue()
atexit.register(_queue.stop_helpers)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: _Queue.__init__(_queue))


def compile_alone() -> None:
    """Start no helpers: for a process that is already one of a process for each core."""
    _queue.alone = True


def build_ahead(stages: Iterable[Stage], one_section: bool = False) -> None:
    """Let the helpers start on stages that may be needed soon. It says nothing, since some never are."""
    _queue.add((stage, one_section) for stage in stages)


def build(stages: Sequence[Stage], one_section: bool = False) -> list[int]:
    """The stages' addresses."""
    if not all(stage.is_built(one_section) for stage in stages):
        with compiling():
            announce()
            build_ahead(stages, one_section)
            _queue.work_until({(stage, one_section) for stage in stages})
    return [stage.address(one_section) for stage in stages]
