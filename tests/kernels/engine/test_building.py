"""Compiling in helper processes, and what a user sees of it."""

import os
import subprocess
import sys
import time

import pytest

from slank.kernels.engine.stopwatch import clock, compiling

SMALL = "begin, class_limit, drop_reversed"
BUILD = f"""
import sys
from slank.kernels.engine import building
from slank.kernels.verdict import {SMALL}
building.cores, building.BUILDS_PER_HELPER = lambda: 2, 1
"""


def run(code, cache):
    environment = os.environ | {"SLANK_CACHE_DIR": str(cache)}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def test_a_helper_builds_what_this_process_then_loads(tmp_path):
    code = f"""
import time
from slank.kernels.engine import jit
building.build_ahead([{SMALL}])
deadline = time.time() + 120
while building._queue.done < 3 and time.time() < deadline:
    time.sleep(0.05)
jit._Compiler.compile_extra = None  # so that this process cannot compile
print(len(set(building.build([{SMALL}]))))
"""
    assert run(BUILD + code, tmp_path).stdout == "3\n"


@pytest.mark.parametrize(
    "fault", ["sys.executable = 'no/such/python'", "building._HELPER = 'print(flush=True); input()'"]
)
def test_what_a_helper_fails_to_build_is_compiled_here(fault, tmp_path):
    assert run(f"{BUILD}{fault}\nprint(len(set(building.build([{SMALL}]))))", tmp_path).stdout == "3\n"


@pytest.mark.parametrize(
    "setting",
    [
        "sys.executable = None",
        "sys.executable = '/opt/cad/modeller'",
        "sys.frozen = True",
        "from slank.runtime import processes; processes._keep(None)",
    ],
)
def test_a_host_program_or_a_worker_starts_no_helper_and_looking_ahead_is_silent(setting, tmp_path):
    code = f"{BUILD}{setting}\nbuilding._Queue._start_helper = None\nbuilding.build_ahead([{SMALL}])"
    assert not run(code, tmp_path).stderr


def test_the_notice_says_when_the_kernels_cannot_be_kept(tmp_path):
    (tmp_path / "file").touch()
    assert "cannot be kept" in run(f"{BUILD}building.build([begin])", tmp_path / "file").stderr


def test_bad_input_is_refused_before_anything_compiles(tmp_path):
    code = """
import slank
member, space = slank.Member(6, deflection_limit=250), slank.WeldedISpace()
for loads in ({"My": 10}, {"My": "ten"}, {"x": 7, "My": 10, "limit_state": "SLS"}):
    calls = [(verb, "IPE 300", {}) for verb in ("check", "screen", "select", "explain", "load_factor")]
    calls += [("minimise", space, {}), ("study", space, {"vary": {"depth": [500]}})]
    for verb, sections, more in calls:
        try:
            getattr(slank, verb)(sections, loads, member, **more)
        except slank.InputError:
            print("refused")
"""
    done = run(code, tmp_path)
    assert done.stdout.count("refused") == 21
    assert "compiling" not in done.stderr
    assert not list(tmp_path.rglob("*.nbc"))


def test_the_clock_stands_still_while_compiling():
    before = clock()
    with compiling():
        stopped = clock()
        with compiling():
            time.sleep(0.01)
        time.sleep(0.01)
        assert clock() == stopped
    assert before <= stopped < clock()
