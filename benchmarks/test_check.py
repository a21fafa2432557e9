"""`check` against a division, against its own scalar build, and against other libraries."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
import timing
import workloads

import slank


@pytest.mark.parametrize(
    ("name", "target", "rounds"),
    [
        ("rolled", 85, 60),
        ("diagrams", 200, 20),
        ("slender", 300, 10),
        ("restrained", 600, 10),
        ("fixed_ends", 500, 10),
        ("cantilever", 500, 10),
        ("self_weight", 350, 10),
    ],
)
def test_divides_a_pair(name, target, rounds, fastest, benchmark, report):
    sections, loads, member = getattr(workloads, name)()
    before, pairs = timing.divide(), len(sections) * workloads.LOADS
    pair = fastest(lambda: slank.check(sections, loads, member, workers=1), rounds) / pairs
    divide = min(before, timing.divide())
    median = benchmark.stats.stats.median / pairs / divide
    detail = f"{pair * 1e9:.1f} ns; divide {divide * 1e9:.3f} ns; median call {median:.0f}"
    report(f"check, {name}: divides a pair", pair / divide, "<=", target, detail)


def test_against_the_scalar_build(fastest, report):
    work = workloads.rolled()
    vector = fastest(lambda: slank.check(*work, workers=1), 15)
    report(
        "check, rolled: vector over scalar",
        timing.rolled_elsewhere(NUMBA_LOOP_VECTORIZE="0") / vector,
        ">=",
        3,
    )


def test_avx2_alone_against_its_scalar_build(fastest, report):
    old, times = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma"}, []
    fastest(lambda: times.append(timing.rolled_elsewhere(**old)), 1, warm=False)
    report(
        "the same with AVX2 only",
        timing.rolled_elsewhere(NUMBA_LOOP_VECTORIZE="0", **old) / times[0],
        ">=",
        1,
    )


def test_two_workers(fastest, report):
    """In turns, since a shared host's speed drifts by more than the gain that is sought."""
    work, times = workloads.rolled(), []
    slank.check(*work, workers=2)
    fastest(
        lambda: times.append([timing.once(lambda n=n: slank.check(*work, workers=n)) for n in (1, 2)]), 60
    )
    one, two = np.array(times).T
    least = f"of the least times {one.min() / two.min():.2f}"
    report("two workers against one, median turn", np.median(one / two), ">=", 1.7, least)


@pytest.mark.parametrize("peer", ["eurocodepy", "steelsnakes"])
def test_against_a_peer(peer, fastest, report):
    python = os.environ.get("SLANK_PEER_PYTHON", sys.executable)
    if subprocess.run([python, "-c", f"import {peer}"], capture_output=True).returncode:
        pytest.skip(f"{peer} is not installed: see docs/benchmarks.md")
    sections, loads, member = workloads.rolled()
    ours = (
        len(sections) * workloads.LOADS / fastest(lambda: slank.check(sections, loads, member, workers=1), 15)
    )
    names = (
        "h",
        "b",
        "tw",
        "tf",
        "r",
        "A",
        "Iy",
        "Iz",
        "It",
        "Iw",
        "Wel_y",
        "Wel_z",
        "Wpl_y",
        "Wpl_z",
        "Av_y",
        "Av_z",
    )
    job = {
        "sections": [{name: getattr(section, name) for name in ("name", *names)} for section in sections],
        "loads": [[values[i] for values in loads.values()] for i in range(100)],
    }
    command = [python, timing.HERE / "peers.py", peer]
    theirs = float(
        subprocess.run(command, input=json.dumps(job), check=True, capture_output=True, text=True).stdout
    )
    report(
        f"check, rolled: against {peer}",
        ours / theirs,
        ">=",
        1000,
        f"{ours:,.0f} against {theirs:,.0f} a second",
    )
