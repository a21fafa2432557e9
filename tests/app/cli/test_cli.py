"""The command line, run as a user would run it."""

import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import slank
from slank.cli import app

EXAMPLES = Path(__file__).parents[3] / "examples"
RELEASED = Path(__file__).parents[2] / "released" / "examples"
LOADS = {"case": ["snow", "wind"], "N": [-100.0, 0.0], "My": [80.0, 40.0]}
TABLES = '[member]\nlength = 3\n[loads]\ncase = ["snow", "wind"]\nN = [-100, 0]\nMy = [80, 40]\n'
VERBS = ["optimise", "check", "screen", "study", "explain"]


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def strict(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def in_process(*arguments, **options):
    return subprocess.Popen([sys.executable, *map(str, arguments)], **options)


@pytest.fixture
def job(tmp_path):
    def write(sections='["IPE 300", "IPE 400"]', tables=TABLES):
        path = tmp_path / "job.toml"
        path.write_text(f"sections = {sections}\n{tables}[vary]\nspan = [2, 3]\n", "utf-8")
        return path

    return write


@pytest.mark.parametrize("verb", VERBS)
def test_exit_codes(verb, job):
    assert run(verb, job()).exit_code == 0
    assert run(verb, job('"IPE 100"')).exit_code == 1
    bad = run(verb, job('"IPE 301"'))
    assert (bad.exit_code, bad.stdout) == (2, "")
    assert "job.toml" in bad.stderr
    assert "'IPE 300'" in bad.stderr


@pytest.mark.parametrize("verb", VERBS)
@pytest.mark.parametrize("sections", ['"IPE"', '"IPE 80"'])
def test_json_is_strict_and_tables_fit(verb, sections, job):
    path = job(sections, TABLES.replace("snow", "snow " * 30))
    printed, result = run(verb, path), run(verb, path, "--json")
    assert max(map(len, printed.stdout.splitlines())) <= 80
    assert printed.stdout.isascii()
    assert strict(result.stdout)["passed"] == (printed.exit_code == result.exit_code == 0)


@pytest.mark.parametrize("name", ["", *slank.families()])
def test_sections_fit(name):
    result = run("sections", *[name] * bool(name))
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 80


@pytest.mark.parametrize("suffix", ["toml", "csv", "parquet"])
def test_loads_from_anywhere_give_the_python_result(suffix, job, tmp_path):
    if suffix != "toml":
        getattr(pd.DataFrame(LOADS), f"to_{suffix}")(tmp_path / f"f.{suffix}", index=False)
    path = job() if suffix == "toml" else job(tables=f'loads = "f.{suffix}"\n[member]\nlength = 3\n')
    found = [row["utilisation"] for row in strict(run("check", path, "--json").stdout)["results"]]
    expected = slank.check(["IPE 300", "IPE 400"], LOADS, slank.Member(3)).utilisation
    assert found == expected.ravel().tolist()


@pytest.mark.parametrize("verb", VERBS)
@pytest.mark.parametrize(
    ("suffix", "read"),
    [("csv", pd.read_csv), ("xlsx", partial(pd.read_excel, engine="calamine")), ("parquet", pd.read_parquet)],
)
def test_out(verb, suffix, read, job, tmp_path):
    out = tmp_path / f"out.{suffix}"
    rows = strict(run(verb, job(), "--json", "--out", out).stdout)["results"]
    assert len(read(out)) == len(rows) > 0


@pytest.mark.parametrize(
    ("option", "name", "message"),
    [
        ("--out", "a.txt", "must end in"),
        ("--out", "none/a.csv", "no folder"),
        ("--report", "a.pdf", "must end in .html"),
        ("--report", "none/a.html", "no folder"),
    ],
)
def test_a_bad_target_is_refused_before_the_job_is_read(option, name, message, tmp_path):
    result = run("check", tmp_path / "missing.toml", option, tmp_path / name)
    assert result.exit_code == 2
    assert message in result.stderr


def test_out_does_not_replace_the_loads(job, tmp_path):
    (forces := tmp_path / "f.csv").write_text("My\n10\n")
    assert run("check", job(tables='loads = "f.csv"\n[member]\nlength = 3\n'), "--out", forces).exit_code == 2
    assert forces.read_text() == "My\n10\n"


def test_out_does_not_replace_the_sections(tmp_path):
    (table := tmp_path / "s.csv").write_text(content := "shape,h,b,tw,tf\nWeldedI,300,200,8,12\n")
    (path := tmp_path / "j.toml").write_text('sections = ["IPE 200", { file = "s.csv" }]\n' + TABLES)
    result = run("check", path, "--out", table)
    assert result.exit_code == 2
    assert "would replace" in result.stderr
    assert table.read_text() == content


@pytest.mark.parametrize("case", ["uplift", "service"])
def test_explain_one_case(case):
    found = strict(
        run("explain", RELEASED / "girder.toml", "--section", "hea900", "--case", case, "--json").stdout
    )
    assert (found["section"], found["case"]) == ("HEA 900", case)


def test_explain_a_member_of_a_model():
    model = EXAMPLES / "model.toml"
    for row in strict(run("screen", model, "--json").stdout)["results"]:
        found = strict(run("explain", model, "--member", row["member"], "--json").stdout)
        assert found["utilisation"] == pytest.approx(row["utilisation"])
    assert "'B1'" in run("explain", model, "--member", "b1").stderr


def test_init(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("init").exit_code == run("optimise", "job.toml").exit_code == 0
    # What is commented out works too.
    lines = Path("job.toml").read_text().splitlines()
    whole = "\n".join(
        line[2:] if line.startswith("# [") or (" = " in line[:20] and line[0] == "#") else line
        for line in lines
    )
    Path("job.toml").write_text(whole)
    assert run("study", "job.toml").exit_code == 0
    assert run("init").exit_code == run("init", "none/job.toml").exit_code == 2
    assert Path("job.toml").read_text() == whole


@pytest.mark.parametrize("verb", [*VERBS, "sections", "plot"])
def test_help_gives_units(verb):
    assert "mm" in run(verb, "--help").stdout


def test_scheduler(job):
    from distributed import LocalCluster

    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None, "processes": False}
    with LocalCluster(host="127.0.0.1", protocol="tcp://", scheduler_port=0, **options) as cluster:
        for verb in ("check", "study"):
            remote = run(verb, job(), "--json", "--scheduler", cluster.scheduler_address)
            assert strict(remote.stdout) == strict(run(verb, job(), "--json").stdout)


@pytest.mark.parametrize(
    ("arguments", "heavy"),
    [
        (["--help"], {"numpy", "numba", "pydantic"}),
        (["optimise", EXAMPLES / "girder.toml"], {"matplotlib", "pandas", "slank.report.rendering"}),
    ],
)
def test_nothing_heavy_is_imported_needlessly(arguments, heavy):
    process = in_process("-X", "importtime", "-m", "slank", *arguments, stderr=subprocess.PIPE, text=True)
    imported = {line.split("|")[-1].strip() for line in process.communicate()[1].splitlines()}
    assert process.returncode == 0
    assert not imported & heavy


@pytest.mark.parametrize("encoding", ["cp437", "cp1252"])
def test_a_console_without_the_users_letters(encoding, job):
    path = job(tables=TABLES.replace("snow", "śnieg 雪\\u001b[2J"))
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    process = in_process("-m", "slank", "explain", path, stdout=subprocess.PIPE, env=environment)
    assert b"case ?nieg ??[2J" in process.communicate()[0]
    assert process.returncode == 0


def test_a_closed_pipe(job, tmp_path):
    out = tmp_path / "out.csv"
    process = in_process(
        "-m", "slank", "check", job(), "--out", out, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    process.stdout.close()
    with process.stderr:
        assert process.stderr.read() == b""
    assert process.wait() == 0
    assert out.exists()
