"""Large results are built in pieces, and what is beyond a limit is refused before the work."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from peak_memory import peak
from typer.testing import CliRunner

import slank
from slank.checks import grid, results
from slank.cli import app, output
from slank.files import piecewise_writer, writers

NAMES = ["IPE 200", "IPE 300", "IPE 400"]
MOMENTS = [30.0, 90.0, 10.0, 90.0, 50.0] * 4
CASES = [f"=ś{i}" if i % 2 else f"C{i}" for i in range(len(MOMENTS))]


def run(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def write_job(loads, sections=NAMES):
    pd.DataFrame(loads).to_parquet("f.parquet")
    Path("job.toml").write_text(f"sections = {sections}\nloads = 'f.parquet'\n[member]\nlength = 3\n")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def small_pieces(monkeypatch):
    for module, name in ((results, "PIECE"), (output, "JSON_ROWS"), (piecewise_writer, "CSV_ROWS")):
        monkeypatch.setattr(module, name, 7)


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize(
    ("suffix", "read"),
    [("csv", pd.read_csv), ("xlsx", partial(pd.read_excel, engine="calamine")), ("parquet", pd.read_parquet)],
)
def test_pieces_hold_every_pair_once(suffix, read):
    write_job(loads := {"case": CASES, "My": MOMENTS})
    expected = slank.check(NAMES, loads, slank.Member(3))
    printed = json.loads(run("check", "job.toml", "--json", "--out", f"out.{suffix}").stdout)
    assert printed["not_checked"] == expected.not_checked
    for frame in (pd.DataFrame(printed["results"]), read(f"out.{suffix}")):
        assert list(frame["section"]) == [name for name in NAMES for _ in CASES]
        assert list(frame["case"].map(writers.unguard)) == CASES * 3
        assert list(frame["utilisation"]) == pytest.approx(expected.utilisation.ravel(), rel=1e-12)
        for name in ("passed", "governing", "section_class"):
            assert list(frame[name]) == list(getattr(expected, name).ravel())
    if suffix == "parquet":
        assert frame.attrs["not_checked"] == expected.not_checked
    if suffix == "csv":
        assert Path("out.csv").read_text("utf-8").count("'=ś") == 30


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize("count", [1, 5, 40, 100])
def test_the_worst_pairs(count):
    result = slank.check(NAMES[::-1], {"My": MOMENTS}, slank.Member(3))
    every = [
        (s.name, j, u)
        for s, row in zip(result.sections, result.utilisation, strict=True)
        for j, u in enumerate(row)
    ]
    worst = results.PairTable(result).worst(count)[["section", "case", "utilisation"]]
    assert list(worst.itertuples(index=False, name=None)) == sorted(every, key=lambda pair: -pair[2])[:count]


@pytest.mark.parametrize("options", ["", "--out out.parquet"])
def test_check_takes_little_beyond_its_ten_bytes_a_pair(options, monkeypatch):
    monkeypatch.setattr(results, "PIECE", 20_000)
    names = [section.name for section in slank.sections("IPE", "HEA", "HEB", "UB")[:100]]
    write_job({"My": np.linspace(1, 100, 20_000)}, names)
    assert peak(lambda: run("check", "job.toml", "--workers", "1", *options.split())) < 20 * 100 * 20_000


def test_limits_are_met_before_the_work(monkeypatch):
    write_job({"My": np.ones(350_000)})
    monkeypatch.setattr(grid, "check", lambda *_, **__: pytest.fail("the work was started"))
    result = run("check", "job.toml", "--out", "out.xlsx")
    assert result.exit_code == 2
    assert "1,050,000 rows do not fit a worksheet" in result.stderr
