"""That the hot loops are packed, that all builds agree, and that the cache never serves old code."""

import dataclasses
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import llvmlite.binding
import numpy as np
import pytest
import samples

import slank
from slank.checks.planning import pipelines, problem
from slank.kernels.engine import jit
from slank.kernels.engine.lanes import LANES
from slank.kernels.fields import Job, Loads, Pairs, Sections
from slank.verbs.compile_verb import all_stages

HERE = Path(__file__).parent
STAGES = set(all_stages())
USUAL = pipelines.Pipelines(slank.Member(5), slank.Settings(), False, False, False).strength(
    section=True, stability=True, hot=False, diagram=True
)
ARITHMETIC = r"= (?:fadd|fsub|fmul|fdiv|fcmp|(?:tail )?call)(?: [a-z]+)* "


def scalar_loops(stage, one_section=False):
    """The blocks of a stage's optimised code that loop, do arithmetic and hold no vector."""
    code = stage.compile(one_section=one_section, cached=False).inspect_llvm()
    blocks = re.findall(r"^([\w.$-]+):.*\n((?:  .*\n)+)", code, re.MULTILINE)
    tags = re.findall(r'^(!\d+) = !{!"llvm.loop.isvectorized"', code, re.MULTILINE)
    packed = {
        loop for tag in tags for loop in re.findall(rf"^(!\d+) = distinct .*{tag}\b", code, re.MULTILINE)
    }
    loops = [
        label
        for label, body in blocks
        if re.search(ARITHMETIC + "double", body) and " x double>" not in body and re.search(r"phi i64", body)
        if re.search(rf"br .*label %{re.escape(label)}\b(?![.$-])", body)
        # A packed loop of unknown length has a scalar one after it, for the lanes left over.
        if label.startswith("vector") or body.split()[-1] not in packed
    ]
    # LLVM unrolls a very short loop before it would pack it.
    copies = [rf"%[\w.]+\.{lane}(?:\.i\d*)* {ARITHMETIC}double" for lane in (LANES - 2, LANES - 1)]
    loops += [label for label, body in blocks if all(re.search(copy, body) for copy in copies)]
    return loops, len(re.findall(ARITHMETIC + r"<\d+ x double>", code)) + code.count("store <")


needs_vectors = pytest.mark.skipif(
    not any(llvmlite.binding.get_host_cpu_features().get(name) for name in ("avx2", "neon")),
    reason="the processor has neither AVX2 nor NEON",
)


@needs_vectors
@pytest.mark.parametrize("stage", sorted(STAGES, key=repr), ids=lambda stage: stage.function.__name__)
def test_every_lane_loop_is_packed(stage):
    loops, packed = scalar_loops(stage)
    assert loops == []
    assert packed > 0


@needs_vectors
@pytest.mark.parametrize("stage", USUAL, ids=lambda stage: stage.function.__name__)
def test_the_build_for_one_section_is_packed(stage):
    assert scalar_loops(stage, one_section=True)[0] == []


@needs_vectors
def test_a_loop_that_cannot_be_packed_is_caught():
    def chained(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
        for j in range(LANES):
            P[j].n = P[j].n * P[j - 1].n + 1.0

    def short(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
        found = False
        for j in range(LANES):
            found |= P[j].n > 0.0
        P[0].m_y = found

    assert scalar_loops(jit.stage(chained))[0] != []
    assert scalar_loops(jit.stage(short))[0] != []


AREA = "import slank; print(slank.WeldedI(300, 10, 200, 10, a=3).A)"


def start(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.Popen(
        command, env=os.environ | environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def finish(process):
    out, notices = process.communicate()
    assert process.returncode == 0, notices
    return out, "compiling" in notices


def test_an_edited_rule_is_not_served_from_the_cache(tmp_path):
    package = tmp_path / "slank"
    shutil.copytree(Path(slank.__file__).parent, package)
    for name in (
        "kernels",
        "catalogue",
        "runtime",
        "inputs",
        "checks",
        "optimise",
        "files",
        "models",
        "report",
    ):
        folder = Path(__import__(f"slank.{name}", fromlist="_").__file__).parent
        shutil.copytree(
            folder, package / name, dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__")
        )
    environment = {
        "PYTHONPATH": str(tmp_path),
        "SLANK_CACHE_DIR": str(tmp_path / "cache"),
        "PYTHONDONTWRITEBYTECODE": "1",
    }
    modulus = "import slank; print(round(slank.WeldedI(300, 10, 200, 10).Wpl_y))"
    # Two first runs at once, then one from the cache. 200 * 10 * 290 + 10 * 280^2 / 4 = 776,000.
    first = [start(modulus, **environment) for _ in range(2)]
    assert [finish(process)[0] for process in first] == ["776000\n"] * 2
    assert finish(start(modulus, **environment)) == ("776000\n", False)
    # The stage lives in properties.py, and the rule that it calls in simd.py.
    rules = package / "kernels" / "engine" / "simd.py"
    edited = rules.read_text().replace("return fmin(fmax(value, low), high)", "return low")
    rules.write_text(edited)
    # With the neutral axis stuck at the foot of the web: 2000 * 285 + 2800 * 140 + 2000 * 5.
    assert finish(start(modulus, **environment)) == ("972000\n", True)


def test_a_cache_that_cannot_be_written_or_read_only_costs_time(tmp_path):
    (tmp_path / "file").write_text("")
    assert finish(start(AREA, SLANK_CACHE_DIR=str(tmp_path / "file" / "below"))) == ("6836.0\n", True)
    finish(start(AREA, SLANK_CACHE_DIR=str(tmp_path / "cache")))
    for stored in (tmp_path / "cache").rglob("*.nb*"):
        stored.write_bytes(stored.read_bytes()[:40])
    assert finish(start(AREA, SLANK_CACHE_DIR=str(tmp_path / "cache"))) == ("6836.0\n", True)


def test_two_builds_of_a_stage_never_share_a_cache_file(tmp_path):
    code = "from slank.kernels.verdict import begin; begin.address({})"
    names = []
    for one_section in (False, True):  # as two first runs that do not see each other
        finish(start(code.format(one_section), SLANK_CACHE_DIR=str(folder := tmp_path / str(one_section))))
        names.append({path.name for path in folder.rglob("*.nbc")})
    assert all(names)
    assert not names[0] & names[1]


@pytest.mark.parametrize("seed", range(40))
def test_both_builds_give_the_same_bits(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    names = ("UPN 200", "L 100x100x10", "RHS 200x100x6.3 HF", "CHS 168.3x5 CF")[: seed % 2 * 4]
    sections = [*(family(rng) for family in samples.FAMILIES), *map(slank.section, names)]
    job = samples.loads(rng, sections[seed % len(sections)], 100), samples.member(rng), samples.settings(rng)
    loads, member, settings = samples.with_extras(rng, sections[0], *job) if seed % 3 else job
    if seed % 5 < 2:
        loads |= {"My_1": loads["My"], "My_mid": loads.pop("My")[::-1], "My_2": 0}
    settings, found = dataclasses.replace(settings, elastic=seed % 7 == 0), []
    for blocks in (0, 10**9):
        monkeypatch.setattr(problem, "MANY_BLOCKS", blocks)
        found.append(slank.check(sections, loads, member, settings))
    for name in ("utilisation", "governing", "section_class"):
        np.testing.assert_array_equal(getattr(found[0], name), getattr(found[1], name))


def test_importing_compiles_nothing(tmp_path):
    assert finish(start("import slank; slank.check, slank.minimise", SLANK_CACHE_DIR=str(tmp_path))) == (
        "",
        False,
    )


def utilisations():
    rng, found = np.random.default_rng(0), []
    for family in samples.FAMILIES * 3:
        section = family(rng)
        loads = samples.loads(rng, section, 200)
        loads |= {"My_1": loads["My"], "My_mid": loads.pop("My")[::-1], "My_2": 0}
        found.append(slank.check(section, loads, slank.Member(6, Lcr_z=3)).utilisation)
    return np.concatenate(found)


def test_the_scalar_build_agrees_with_the_vector_build(tmp_path):
    folders = [str(HERE), str(HERE.parents[1])]
    code = f"import sys, numpy; sys.path[:0] = {folders!r}; import test_compilation as t; "
    finish(
        start(code + f"numpy.save({str(tmp_path / 'u.npy')!r}, t.utilisations())", NUMBA_LOOP_VECTORIZE="0")
    )
    np.testing.assert_array_equal(np.load(tmp_path / "u.npy"), utilisations())
