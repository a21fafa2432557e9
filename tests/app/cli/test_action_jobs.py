"""Jobs with actions, from the command line."""

import json

import pytest
from typer.testing import CliRunner

from slank.cli import app

JOB = """
sections = ["IPE 300"]
[member]
length = 12
supports = [0, 6, 12]
restraint_spacing = 2
deflection_limit = 250
[[actions]]
name = "<b>floor</b>"
kind = "permanent"
line_load = 10
[[actions]]
name = "offices"
kind = "B"
line_load = [[0, 12, 8, 8]]
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, job=JOB):
        (tmp_path / "job.toml").write_text(job)
        return CliRunner().invoke(app, [*arguments, "job.toml"], catch_exceptions=False)

    return invoke


@pytest.mark.parametrize("verb", ["optimise", "check", "explain"])
def test_the_result_has_the_reactions_and_combinations(verb, run):
    found = json.loads(run(verb, "--json").stdout)
    middle = {row["case"]: row["force"] for row in found["reactions"] if row["x"] == 6}
    assert middle["ULS max"] == pytest.approx(1.25 * 6 * 25.5)
    assert found["combinations"][0]["offices"] == 1.5
    assert len(found["camber"]) == 2


@pytest.mark.parametrize("verb", ["optimise", "check", "screen", "explain", "study"])
def test_reports(verb, run, tmp_path):
    assert run(verb, "--report", "job.html", job=JOB + "[vary]\noffices.factor = [0.5, 1]").exit_code == 0
    page = (tmp_path / "job.html").read_text("utf-8")
    assert "6.10: 1.35 &lt;b&gt;floor&lt;/b&gt; + 1.5 offices" in page
    assert "<b>floor" not in page
    assert "ULS max" in page


@pytest.mark.parametrize("kind", ["section", "shear", "moments", "interaction", "heatmap"])
def test_plots(kind, run, tmp_path):
    assert run("plot", "--out", "job.png", kind).exit_code == 0
    assert (tmp_path / "job.png").stat().st_size > 1000


def test_one_case_can_be_explained(run):
    case = "6.10: 1.35 <b>floor</b> + 1.5 offices (span 2)"
    found = json.loads(run("explain", "--json", "--case", case).stdout)
    assert found["case"] == case


def test_combinations_are_listed(run):
    assert "ULS          6.10: <b>floor</b> + 1.5 offices" in run("combinations").stdout


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (
            JOB.replace("line_load = 10", "lineload = 10"),
            "[[actions]] number 1: Action: unknown key 'lineload'",
        ),
        (JOB.replace('kind = "B"', ""), "number 2: Action: 'kind' is missing"),
        (JOB + "[loads]\nMy = 5", "both loads and actions"),
        (JOB + "[[stages]]\nname = 'a'", "own [[stages.actions]]"),
        (JOB[: JOB.index("[[actions]]")] + "[actions]\nname = 'a'", "each headed [[actions]]"),
        (JOB[: JOB.index("[[actions]]")] + "[[stages]]\nname = 'a'", "each headed [[stages.actions]]"),
    ],
)
def test_bad_jobs(job, message, run):
    result = run("check", job=job)
    assert result.exit_code == 2
    assert message in " ".join(result.output.split())
