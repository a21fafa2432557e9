"""Workers in another folder read the caller's file, or say that they cannot."""

import os
import shutil

import pandas as pd
import pytest
from distributed import Client, LocalCluster

import slank
from slank.files.parquet_plans import ParquetPlan

MEMBERS = {"member": ["A", "B"], "section": "IPE 300", "length": 3, "L_LT": 0}
RESISTANCE = 628.4 * 355 / 1e3  # W_pl f_y, in kNm


def write(path, moments):
    # Without statistics or compression, files with other forces have the same size and footer.
    options = {"row_group_size": 1, "write_statistics": False, "compression": None}
    pd.DataFrame({"member": ["A", "B"], "My": moments}).to_parquet(path, **options)


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster, Client(cluster) as connected:
        yield connected


@pytest.fixture(autouse=True)
def theirs(client, tmp_path, monkeypatch):
    (folder := tmp_path / "workers").mkdir()
    client.run(os.chdir, str(folder))
    monkeypatch.chdir(tmp_path)
    write("f.parquet", [100.0, 800.0])
    write(folder / "f.parquet", [100.0, 30.0])
    return folder


def once_planned(monkeypatch, change):
    """Stands in for a machine that has something else under the caller's path."""
    plan_for = ParquetPlan.for_workers

    def plan_and_change(plan):
        planned = plan_for(plan)
        change(plan.location)
        return planned

    monkeypatch.setattr(ParquetPlan, "for_workers", plan_and_change)


def utilisations(client):
    frame = slank.screen_model(MEMBERS, "f.parquet", slank.Settings(steel="S355"), client=client)
    return list(frame["utilisation"])


def test_a_relative_path_is_the_callers(client):
    assert utilisations(client) == pytest.approx([100 / RESISTANCE, 800 / RESISTANCE], rel=1e-3)


@pytest.mark.parametrize("run", [slank.screen_model, slank.optimise_model])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda path: write(path, [100.0, 30.0]), "sees other contents"),
        (lambda path: pd.DataFrame({"other": [1]}).to_parquet(path), "sees other contents"),
        (lambda path: path.write_text("text"), "sees other contents"),
        (lambda path: path.unlink(), "cannot see"),
    ],
)
def test_another_file_is_refused(run, change, message, client, monkeypatch):
    once_planned(monkeypatch, change)
    with pytest.raises(slank.InputError, match=rf"^f\.parquet: a worker {message}"):
        run(MEMBERS, "f.parquet", client=client)


def test_a_true_copy_in_the_workers_folder_will_do(client, theirs, monkeypatch):
    once_planned(monkeypatch, lambda path: shutil.move(path, theirs / "f.parquet"))
    assert utilisations(client) == pytest.approx([100 / RESISTANCE, 800 / RESISTANCE], rel=1e-3)
