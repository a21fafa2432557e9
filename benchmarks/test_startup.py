"""Whole processes: the first run, a later one, and --help."""

import os
import subprocess
import sys

import timing

MAIN_JOB = ("optimise", str(timing.HERE.parent / "examples" / "girder.toml"))


def run(*arguments, **environment):
    command = [sys.executable, "-m", "slank", *arguments]
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)


def test_first_run(tmp_path, fastest, benchmark, report):
    first = timing.once(lambda: run(*MAIN_JOB, SLANK_CACHE_DIR=str(tmp_path)))
    later = fastest(lambda: run(*MAIN_JOB, SLANK_CACHE_DIR=str(tmp_path)), 5)
    detail = f"{first:.1f} s against {later:.2f} s; median later run {benchmark.stats.stats.median:.2f} s"
    report("first run of the main job over a later run", first / later, "<=", 12, detail)


def test_help(fastest, report):
    report("slank --help: seconds", fastest(lambda: run("--help"), 5), "<=", 0.5)
