"""Whole models against the time that pyarrow takes to read them, and the memory that streaming needs."""

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
import timing
import workloads

import slank


def write(folder, members):
    loads, table = folder / f"loads{members}.parquet", folder / f"members{members}.csv"
    pd.DataFrame(workloads.write_model(loads, members)).to_csv(table, index=False)
    return table, loads


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    files = write(tmp_path_factory.mktemp("model"), 1000)
    yield files
    files[1].unlink()


@pytest.mark.parametrize(("verb", "target", "rounds"), [("screen_model", 4, 4), ("optimise_model", 12, 3)])
def test_against_reading(verb, target, rounds, model, fastest, benchmark, report):
    reading = timing.best(lambda: pq.read_table(model[1]), 4)
    seconds = fastest(lambda: getattr(slank, verb)(*model), rounds)
    report(
        f"{verb}: over pyarrow's read",
        seconds / reading,
        "<=",
        target,
        f"{seconds:.2f} s against {reading:.2f} s; median call {benchmark.stats.stats.median / reading:.2f}",
    )


def test_two_workers_on_many_members(tmp_path, fastest, report):
    """20,000 members of 20 cases each, so that setting them up takes most of the time."""
    members = workloads.write_model(loads := tmp_path / "loads.parquet", 20_000, 20, rows=100_000)
    times = []
    fastest(
        lambda: times.append(
            [timing.once(lambda n=n: slank.screen_model(members, loads, workers=n)) for n in (1, 2)]
        ),
        3,
        warm=False,
    )
    one, two = np.array(times).T
    detail = f"of the least times {one.min() / two.min():.2f}"
    report("screen_model, many members: two workers against one", np.median(one / two), ">=", 1.7, detail)


def peak_gigabytes(members, loads):
    # Not getrusage, whose peak a new process inherits from its parent. Worker processes would escape the
    # measurement, so a model of any size stays on threads.
    code = "import re, slank, slank.models.whole_model as m; m.MANY_MEMBERS = 10**9; "
    code += f"slank.screen_model({str(members)!r}, {str(loads)!r}); "
    return (
        timing.elsewhere(code + r"print(re.search(r'VmHWM:\s*(\d+)', open('/proc/self/status').read())[1])")
        * 1024e-9
    )


def test_memory(model, tmp_path, fastest, report):
    peaks, larger = [peak_gigabytes(*model)], write(tmp_path, 10_000)
    fastest(lambda: peaks.append(peak_gigabytes(*larger)), 1, warm=False)
    larger[1].unlink()
    report("screen_model: peak GB", peaks[0], "<=", 1.5)
    report("screen_model: peak at ten times the rows, over that", peaks[1] / peaks[0], "<=", 1.5)
