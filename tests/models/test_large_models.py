"""A large model takes little memory, and one beyond a limit is refused before the work."""

import multiprocessing

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from peak_memory import peak
from random_models import model

import slank
from slank.models import resizing, screening, streaming, whole_model
from slank.runtime.processes import Processes


def test_a_member_takes_under_three_kilobytes(monkeypatch):
    monkeypatch.setattr(screening, "_AT_ONCE", 16)
    names = {"member": [f"M{i}" for i in range(1000)]}
    members = names | {"section": "IPE 300", "length": np.linspace(3, 6, 1000)}
    assert peak(lambda: slank.screen_model(members, names | {"My": 50}, workers=1)) < 3000 * 1000


@pytest.mark.parametrize("function", [slank.screen_model, slank.optimise_model])
@pytest.mark.parametrize("form", [pd.DataFrame, pa.Table.from_pandas])
def test_members_in_small_waves(function, form, monkeypatch):
    members, forces = model(45, 1)
    expected = function(members, forces)
    monkeypatch.setattr(screening, "_AT_ONCE", 1)
    pd.testing.assert_frame_equal(function(form(members), forces), expected)


def test_limits_are_met_before_the_work(monkeypatch):
    members, _ = model()
    monkeypatch.setattr(resizing, "MAX_GROUP", 2)
    with pytest.raises(slank.InputError, match="group 'G0' has 3 members, more than the limit of 2"):
        slank.optimise_model(members, "missing.parquet")
    with pytest.raises(
        slank.InputError, match=r"1,000,001 members are more than a model holds \(1,000,000\)"
    ):
        slank.screen_model({"member": np.arange(1_000_001)}, "missing.parquet")


@pytest.mark.parametrize("in_file", [False, True])
def test_processes_give_the_same_results_and_errors(in_file, tmp_path, monkeypatch):
    members = {"member": list("abcde"), "length": [3, 4, 5, 6, 7], "section": "IPE 300"}
    loads = pd.DataFrame({"member": list("abcde"), "My_mid": [50, 60, 70, 80, 90]})

    def given(frame):
        frame.to_csv(tmp_path / "loads.csv", index=False)
        return tmp_path / "loads.csv" if in_file else frame

    expected = slank.screen_model(members, given(loads), workers=1)
    monkeypatch.setattr(whole_model, "MANY_MEMBERS", 2)
    for module in (whole_model, streaming):
        monkeypatch.setattr(module, "UNITS_PER_TASK", 2)
    handed, run = [], Processes.run
    monkeypatch.setattr(Processes, "run", lambda *arguments: handed.append(1) or run(*arguments))
    pd.testing.assert_frame_equal(slank.screen_model(members, given(loads), workers=2), expected)
    assert handed
    with pytest.raises(slank.InputError, match=r"member 'b'.*bearing"):
        slank.screen_model(members, given(loads.assign(F=[0, 5, 0, 0, 0])), workers=2)


def test_a_daemon_process_uses_threads(monkeypatch):
    members = {"member": list("abcde"), "length": [3, 4, 5, 6, 7], "section": "IPE 300"}
    loads = {"member": list("abcde"), "My_mid": [50, 60, 70, 80, 90]}
    expected = slank.screen_model(members, loads, workers=1)
    monkeypatch.setattr(whole_model, "MANY_MEMBERS", 2)
    monkeypatch.setattr(whole_model, "UNITS_PER_TASK", 2)
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    pd.testing.assert_frame_equal(slank.screen_model(members, loads, workers=2), expected)
