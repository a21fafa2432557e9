"""Whole processes: the first run, a later one, and --help."""

import os
import subprocess
import sys

import timing

MAIN_JOB = ("optimise", str(timing.HERE.parent / "examples" / "girder.toml"))


def run(*arguments, **environment):
    command = [sys.executable, "-m", "slank", *arguments]
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)


def test_first_run(tmp_path, fastest, report):
    seconds = fastest(lambda: run(*MAIN_JOB, SLANK_CACHE_DIR=str(tmp_path)), 1, warm=False)
    report("first run of the main job: seconds", seconds, "<=", 45)


def test_later_run(fastest, report):
    report("later runs: seconds", fastest(lambda: run(*MAIN_JOB), 5), "<=", 3)


def test_help(fastest, report):
    report("slank --help: seconds", fastest(lambda: run("--help"), 5), "<=", 0.5)
