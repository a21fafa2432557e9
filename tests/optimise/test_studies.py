"""Studies against one search at a time, and how they stop and resume."""

import dataclasses
import itertools
import json
import signal
import subprocess
import sys
import time

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import slank
from slank.optimise import journal
from slank.optimise.studies import Study

IPE = slank.sections("IPE")
SPACE = slank.WeldedISpace(
    range(200, 801, 20), (4, 5, 6, 8), range(120, 341, 10), (8, 10, 12, 15, 17, 20, 25, 30)
)
HATS = slank.HatSpace(range(200, 401, 50), (5, 6), (150, 200), (10, 20, 30), (10, 15))
MEMBER = slank.Member(6, restraint_spacing=2)
PINNED = "8253fc22a95ecb9473d7c7af9bc889f435dc126eb19ca9a29ff9f3b6b5a8e9a5"


def assert_row(row, kind, loads, member, settings=None, limits=None):
    search = slank.select if isinstance(kind, list) else slank.minimise
    try:
        found = search(kind, loads, member, settings, limits=limits)
    except slank.Infeasible as error:
        found = error
    if isinstance(found, slank.Infeasible):
        assert (row.feasible, pd.isna(row.mass), row.note) == (False, True, str(found))
    else:
        assert (row.feasible, row.proven, row.section) == (True, True, found.section.name)
        assert (row.area, row.utilisation, row.governing) == (found.area, found.utilisation, found.governing)


def test_each_row_is_the_search_at_its_point():
    kinds = {"IPE": IPE, "I": SPACE, "hat": HATS}
    vary = {"span": [5, 9], "line_load": [10, 40, 900], "grade": ["S235", "S355"], "depth": [400, None]}
    found = slank.study(kinds, slank.LineLoad(1), MEMBER, vary=vary)
    points = itertools.product(*vary.values(), kinds.values())
    for row, (span, load, grade, depth, kind) in zip(found.itertuples(), points, strict=True):
        assert (row.span, row.line_load, row.grade) == (span, load, grade)
        member, limits = slank.Member(span, restraint_spacing=2), slank.Limits(max_depth=depth)
        assert_row(row, kind, slank.beam_loads(span, load), member, slank.Settings(steel=grade), limits)
    assert 0 < found["feasible"].sum() < len(found)


@pytest.mark.parametrize(
    ("owner", "name", "values"),
    [
        ("member", "load_at", ["top", -50]),
        ("member", "restraints", [(), (1.0, 3.0)]),
        ("member", "support", ["simple", "cantilever"]),
        ("member", "self_weight", [False, True]),
        ("member", "ledge", [None, slank.Ledge(200, 60)]),
        ("settings", "annex", ["EN", "DE"]),
        ("settings", "steel", ["S235", 500]),
        ("settings", "max_utilisation", [0.5, 1]),
        ("limits", "max_class", [1, 4]),
        ("loads", "N", [-500, 500]),
    ],
)
def test_any_parameter_can_be_varied(owner, name, values, tmp_path):
    base = {
        "loads": slank.LineLoad(25),
        "member": slank.Member(6),
        "settings": slank.Settings(),
        "limits": slank.Limits(),
    }
    found = slank.study(HATS, **base, vary={name: values}, out=tmp_path / "study.parquet")
    for row, value in zip(found.itertuples(), values, strict=True):
        assert_row(row, HATS, **base | {owner: dataclasses.replace(base[owner], **{name: value})})
    pd.testing.assert_frame_equal(
        slank.study(HATS, **base, vary={name: values}, out=tmp_path / "study.parquet"), found
    )


def test_an_end_moment_can_be_varied():
    found = slank.study(IPE, {"My_1": 100, "My_2": 100}, slank.Member(6), vary={"My_2": [-100, 0, 200]})
    for row in found.itertuples():
        assert_row(row, IPE, {"My_1": 100, "My_2": row.My_2}, slank.Member(6))


def test_a_load_factor_leaves_rows_without_a_diagram_as_they_are():
    def rows(factor):
        return [{"My_mid": 20 * factor}, {"My": 60 * factor, "limit_state": "SLS"}]

    member = slank.Member(6, deflection_limit=500)
    for row in slank.study(IPE, rows(1), member, vary={"load_factor": [1, 2]}).itertuples():
        assert row.governing == "deflection"
        assert_row(row, IPE, rows(row.load_factor), member)


def test_forces_that_do_not_follow_the_span_are_pointed_out():
    found = slank.study(IPE, slank.beam_loads(6, 20), MEMBER, vary={"span": [6, 12]})
    assert any("same at every span" in note for note in found.attrs["assumptions"])


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"span": range(1, 401), "line_load": range(1000)}, "400,000 points"),
        ({"spam": [1]}, "span"),
        ({"span": [6, -1]}, "-1"),
        ({"span": []}, "no values"),
    ],
)
def test_a_bad_study_is_refused_before_any_search(vary, message, monkeypatch):
    monkeypatch.delattr(Study, "solve")
    with pytest.raises(slank.InputError, match=message):
        slank.study(IPE, slank.LineLoad(10), MEMBER, vary=vary)


def test_the_front_of_mass_against_depth(tmp_path):
    kinds, loads = {"rolled": slank.sections("IPE", "HEA", "HEM"), "hat": HATS}, slank.LineLoad(60)
    front = slank.depth_front(kinds, loads, MEMBER, out=tmp_path / "front.parquet")
    for name, kind in kinds.items():
        passed = slank.check(list(kind), loads, MEMBER).passed.all(axis=1)
        points = {(s.dimensions["h"], s.A) for s in itertools.compress(kind, passed)}
        best = sorted(p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points))
        assert list(front.loc[front["kind"] == name, ["h", "area"]].itertuples(index=False)) == best
    assert front.attrs["not_checked"]
    assert slank.depth_front(HATS, loads, MEMBER, limits=slank.Limits(min_depth=900)).empty


def small_study(out, **changes):
    job = {
        "kinds": IPE,
        "loads": slank.LineLoad(10),
        "member": MEMBER,
        "vary": {"line_load": range(5, 305, 10)},
    }
    return slank.study(**job | changes, out=out)


@pytest.fixture
def solved(monkeypatch):
    """The points that are searched from here on."""
    points, solve = [], Study.solve
    monkeypatch.setattr(
        Study, "solve", lambda self, point, kind: points.append(point) or solve(self, point, kind)
    )
    return points


def assert_resumes(out, solved):
    saved = set(pd.read_parquet(out)["point"])
    assert 0 < len(saved) < 30
    solved.clear()
    resumed = small_study(out)
    assert sorted(solved) == sorted(set(range(30)) - saved)
    pd.testing.assert_frame_equal(resumed, small_study(None))
    pd.testing.assert_frame_equal(pd.read_parquet(out), resumed)


def test_resuming_after_ctrl_c(tmp_path, monkeypatch, solved):
    out, solve = tmp_path / "study.parquet", Study.solve

    def interrupted(self, point, kind):
        if point == 12:
            raise KeyboardInterrupt
        return solve(self, point, kind)

    with monkeypatch.context() as patch:
        patch.setattr(Study, "solve", interrupted)
        with pytest.raises(KeyboardInterrupt):
            small_study(out, workers=1)
    assert list(pd.read_parquet(out)["point"]) == list(range(12))
    assert_resumes(out, solved)


# From point 12 on, a search that would take far longer than any test may.
STALLING = """
import signal, sys, slank
from slank.runtime.scheduler import Scheduler
from slank.optimise.studies import Study

signal.signal(signal.SIGINT, signal.default_int_handler)
solve = Study.solve

def stalling(self, point, kind):
    while point >= 12:
        slank.minimise(slank.WeldedISpace(), {"My": 900}, self.member, workers=1)
    return solve(self, point, kind)

Study.solve = stalling
member, vary = slank.Member(6, restraint_spacing=2), {"line_load": range(5, 305, 10)}
slank.study(slank.sections("IPE"), slank.LineLoad(10), member, vary=vary, out=sys.argv[1], workers=2)
"""


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT], ids=["kill", "interrupt"])
def test_a_stopped_process_loses_no_finished_point(stop, tmp_path, solved):
    out = tmp_path / "study.parquet"
    with subprocess.Popen([sys.executable, "-c", STALLING, out], stderr=subprocess.DEVNULL) as process:
        try:
            for _ in range(1200):
                if process.poll() is not None or (out.exists() and len(pq.read_table(out)) == 12):
                    break
                time.sleep(0.1)
            process.send_signal(stop)
            assert process.wait(120) == -stop
        finally:
            process.kill()
    assert len(pq.read_table(out)) == 12
    assert_resumes(out, solved)


@pytest.mark.parametrize(
    "change",
    [
        {"kinds": IPE[1:]},
        {"loads": slank.LineLoad(10, N=-1)},
        {"member": slank.Member(6, restraint_spacing=3)},
        {"settings": slank.Settings(annex="DE")},
        {"limits": slank.Limits(max_class=3)},
        {"vary": {"line_load": range(5, 315, 10)}},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_changed_job_is_refused(change, tmp_path):
    small_study(out := tmp_path / "study.parquet")
    before = out.read_bytes()
    with pytest.raises(slank.InputError, match="different job"):
        small_study(out, **change)
    assert out.read_bytes() == before


def test_another_file_is_not_overwritten(tmp_path):
    pd.DataFrame({"N": [1]}).to_parquet(out := tmp_path / "forces.parquet")
    with pytest.raises(slank.InputError, match="not a slank study"):
        small_study(out)


def test_a_file_of_format_1_is_searched_again(tmp_path, solved):
    row = {"point": 0, "N": -100, "kind": "IPE", "feasible": True, "section": "IPE 80", "mine": "checked"}
    about = {"slank.study": json.dumps({"format": 1, "job": PINNED})}
    pq.write_table(pa.Table.from_pylist([row], metadata=about), out := tmp_path / "old.parquet")
    kinds = {"IPE": ["IPE 270", "IPE 400"], "hat": HATS}
    found = slank.study(
        kinds, {"My": 100}, MEMBER, slank.Settings(annex="NO"), vary={"N": [-100, -300]}, out=out
    )
    assert sorted(solved) == [0, 0, 1, 1]
    assert found["section"][0] == "IPE 270"
    assert pq.read_table(tmp_path / "old.rules-0.parquet").to_pylist() == [row]


def test_raising_the_rules_searches_again_and_overwrites_no_file(tmp_path, monkeypatch, solved):
    out = tmp_path / "study.parquet"
    assert "searched again" not in str(small_study(out).attrs)
    before, rules = out.read_bytes(), journal.RULES
    (taken := tmp_path / f"study.rules-{rules}.parquet").write_text("mine")
    with monkeypatch.context() as patch:
        patch.setattr(journal, "RULES", rules + 1)
        solved.clear()
        assert f"study.rules-{rules}-2.parquet" in small_study(out).attrs["assumptions"][0]
    assert len(solved) == 30
    assert (taken.read_text(), (tmp_path / f"study.rules-{rules}-2.parquet").read_bytes()) == ("mine", before)
    newer = out.read_bytes()
    with pytest.raises(slank.InputError, match="rules of a newer slank"):
        small_study(out)
    assert out.read_bytes() == newer


@pytest.mark.parametrize(
    ("sls", "vary", "warned"),
    [
        (7, {"line_load": [10, 20]}, True),
        (None, {"line_load": [10, 20]}, False),
        (7, {"line_load": [10, 20], "line_load_sls": [7, 14]}, False),
        (7, {"load_factor": [1, 2]}, False),
    ],
)
def test_a_service_load_that_stays_fixed_is_pointed_out(sls, vary, warned, tmp_path):
    found = small_study(out := tmp_path / "study.parquet", loads=slank.LineLoad(10, sls), vary=vary)
    assert any("line_load_sls stays at 7 kN/m" in note for note in found.attrs["assumptions"]) == warned
    assert pd.read_parquet(out).attrs == found.attrs


def test_a_study_is_not_resumed_once_a_sign_is_unconfirmed(tmp_path):
    loads, out = pd.DataFrame({"My_mid": [-60]}), tmp_path / "study.parquet"
    small_study(out, loads=loads, vary={"span": [6]})
    loads.attrs["reading"] = {"unconfirmed": ["sagging"]}
    with pytest.raises(slank.InputError, match="different job"):
        small_study(out, loads=loads, vary={"span": [6]})


def test_the_depth_of_a_turned_section_is_its_wider_flange():
    turned = [slank.WeldedI(300, 8, 400, 15, 200, 15), slank.WeldedI(300, 8, 200, 15, 400, 15)]
    for section in [*turned, slank.Hat(300, 8, 200, 15, 400, 15)]:
        front = slank.depth_front([section.turned()], {"N": 100}, slank.Member(5))
        assert list(front["depth"]) == [400]
