"""The same results from worker processes on loopback as from threads."""

import os
import signal

import numpy as np
import pandas as pd
import pytest
import samples
from distributed import Client, LocalCluster
from random_models import model

import slank
from slank.optimise.journal import Journal

MEMBER = slank.Member(6, restraints=[3])
SECTIONS = slank.sections("IPE", "HEA")
LOADS = samples.loads(np.random.default_rng(0), slank.section("IPE 300"), 30_000, 150)
DIAGRAM = {"N": [-300, 100], "My_mid": [400, -250]}


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as connected:
        yield connected


def test_check_and_screen(client):
    there, here = (slank.check(SECTIONS, LOADS, MEMBER, client=where) for where in (client, None))
    for name in ("utilisation", "governing", "section_class"):
        assert (getattr(there, name) == getattr(here, name)).all()
    pd.testing.assert_frame_equal(*(slank.screen(SECTIONS, LOADS, MEMBER, client=c) for c in (client, None)))


def test_minimise_and_select(client):
    for search, among in ((slank.minimise, slank.WeldedISpace()), (slank.select, SECTIONS)):
        assert search(among, DIAGRAM, MEMBER, client=client) == search(among, DIAGRAM, MEMBER)


def test_errors_come_back_as_they_are(client):
    with pytest.raises(slank.Infeasible, match="IPE 100") as caught:
        slank.select("IPE 100", DIAGRAM, MEMBER, client=client)
    assert caught.value.nearest.section.name == "IPE 100"


def test_models(client, tmp_path):
    members, forces = model()
    forces.to_parquet(path := tmp_path / "forces.parquet", row_group_size=50)
    for run in (slank.screen_model, slank.optimise_model):
        for loads in (forces, path):
            pd.testing.assert_frame_equal(run(members, loads, client=client), run(members, forces))


def test_a_study_outlives_a_worker(client, monkeypatch):
    job, vary = (
        (slank.WeldedISpace(h=range(300, 801, 20)), slank.LineLoad(30), MEMBER),
        {"line_load": range(10, 50)},
    )
    expected, add = slank.study(*job, vary=vary), Journal.add
    processes = client.run(os.getpid)

    def add_and_kill(journal, row):
        add(journal, row)
        if len(journal.rows) == 5:
            # The worker that holds the job is the one that is hardest to lose.
            holders = [held for key, held in client.who_has().items() if "unwrap" in str(key) and held]
            os.kill(processes[holders[-1][0]], signal.SIGKILL)

    monkeypatch.setattr(Journal, "add", add_and_kill)
    pd.testing.assert_frame_equal(slank.study(*job, vary=vary, client=client), expected)
    client.wait_for_workers(2)
    assert client.run(os.getpid) != processes
