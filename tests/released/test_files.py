"""The job files and study files of commit ad44df0 still work. Their numbers may differ."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from released import studies
from slank.cli import app
from slank.optimise.studies import Study

HERE = Path(__file__).parent
JOBS = dict.fromkeys(("column", "fire", "girder", "hat", "openings", "starter"), "optimise")
JOBS |= {"model": "screen", "spans": "study"}


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize(("job", "verb"), JOBS.items())
def test_an_example_job_runs(job, verb):
    result = run(verb, HERE / "examples" / f"{job}.toml", "--json")
    assert result.exit_code in (0, 1), result.output
    found = json.loads(result.stdout)
    assert found.keys() >= {"passed", "results", "assumptions", "not_checked"}
    assert any(row.get("section") and row["utilisation"] > 0 for row in found["results"])


def test_the_command_line_resumes_a_study_and_says_so(tmp_path):
    out = shutil.copy(HERE / "spans.parquet", tmp_path)
    result = run("study", HERE / "examples" / "spans.toml", "--out", out)
    assert result.exit_code == 0, result.output
    assert "were searched again" in " ".join(result.stdout.split())
    assert (tmp_path / "spans.rules-0.parquet").read_bytes() == (HERE / "spans.parquet").read_bytes()


@pytest.mark.parametrize(("study", "rows"), [(studies.line_load, 8), (studies.stations, 2)])
def test_a_study_opens_whole_and_is_searched_again_once(study, rows, tmp_path, monkeypatch):
    out = Path(shutil.copy(released := HERE / f"{study.__name__}.parquet", tmp_path))
    old, solved, solve = pd.read_parquet(out), [], Study.solve
    monkeypatch.setattr(Study, "solve", lambda self, *task: solved.append(task) or solve(self, *task))
    found, again = study(out), study(out)
    assert len(old) == len(solved) == rows
    assert set(old.columns) <= set(found.columns)
    pd.testing.assert_frame_equal(found.loc[:, :"kind"], old.loc[:, :"kind"])
    pd.testing.assert_frame_equal(again, found)
    pd.testing.assert_frame_equal(study(None), found)
    (kept,) = set(tmp_path.iterdir()) - {out}
    assert kept.read_bytes() == released.read_bytes()
    assert f"searched again. The earlier rows are kept in {kept.name}" in found.attrs["assumptions"][0]


def test_an_interruption_loses_no_old_row_and_passes_none_off_as_new(tmp_path, monkeypatch):
    out, solve = shutil.copy(HERE / "line_load.parquet", tmp_path), Study.solve

    def interrupted(self, point, kind):
        if point == 3:
            raise KeyboardInterrupt
        return solve(self, point, kind)

    with monkeypatch.context() as patch:
        patch.setattr(Study, "solve", interrupted)
        with pytest.raises(KeyboardInterrupt):
            studies.line_load(out)
    assert 3 not in set(pd.read_parquet(out)["point"])
    assert len(pd.read_parquet(tmp_path / "line_load.rules-0.parquet")) == 8
    found = studies.line_load(out)
    assert len(found) == 8
    assert "line_load.rules-0.parquet" in found.attrs["assumptions"][0]
