"""Tables of combinations as people save them, and jobs that superpose load cases."""

import json

import pandas as pd
import pytest
from typer.testing import CliRunner

import slank
from slank.cli import app
from slank.files.combination_tables import read_combinations
from slank.files.job import read_job

CASES = "member,case,N\nA,G,100\nA,Q,200\nB,G,300\nB,Q,-20\n"
JOB = 'members = "members.csv"\nloads = "cases.csv"\n'
ACTIONS = '[[actions]]\nname = "G"\nkind = "permanent"\n[[actions]]\nname = "Q"\nkind = "B"\n'


def written(folder, text, name="factors.csv"):
    (folder / name).write_text(text, "utf-8")
    return folder / name


@pytest.mark.parametrize(
    "text",
    [
        "case,1,2\na,1.35,1.5\nb,1,0\n",
        "Load combinations\n\nCombination;Limit state;1;2;Comment\na;ULS;1,35;1,5;floor\nb;uls;1;;\n",
        "\ufeffName\t1\t2\t# source\r\na\t1.35\t1.50\t7\r\nb\t1.0\t0\t8\r\n",
    ],
)
def test_dialects(text, tmp_path):
    table = read_combinations(written(tmp_path, text))
    assert any("taken as the factor 0" in note for note in table.notes) == (";;" in text)
    assert (table.names, table.cases, table.factors.tolist()) == (
        ["a", "b"],
        ["1", "2"],
        [[1.35, 1.5], [1, 0]],
    )


@pytest.mark.parametrize("index", [None, "case", "repeated"])
def test_parquet(index, tmp_path):
    frame = pd.DataFrame({"case": ["a", "b"], "G": [1.35, 1], "Q": [1.5, 0], "theta": [None, 600]})
    frame = {None: frame, "case": frame.set_index("case"), "repeated": frame.set_axis([3, 3])}[index]
    frame.to_parquet(path := tmp_path / "factors.parquet")
    table = read_combinations(path)
    assert (table.names, table.cases) == (["a", "b"], ["G", "Q"])
    assert table.factors.tolist() == [[1.35, 1.5], [1, 0]]


def test_a_NaN_in_parquet_is_not_the_factor_0(tmp_path):
    frame = pd.DataFrame({"case": ["a", "b"], "G": 1.35, "Q": [1.5, float("nan")]})
    frame.to_parquet(path := tmp_path / "factors.parquet")
    with pytest.raises(slank.InputError, match="row 2, column 'Q': is empty or NaN"):
        read_combinations(path)


def test_cases_and_factors_in_one_workbook(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "model.xlsx") as book:
        pd.DataFrame({"member": "A", "case": [1, 2], "N": [100, 200]}).to_excel(
            book, sheet_name="F", index=False
        )
        pd.DataFrame({"case": ["a"], 1: 1.35, 2: 1.5}).to_excel(book, sheet_name="C", index=False)
    result = slank.check("IPE 200", slank.Superposed(path, path), slank.Member(3))
    assert result.utilisation[0] == pytest.approx(
        slank.check("IPE 200", {"N": 435}, slank.Member(3)).utilisation[0]
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title\ncase,G\na,1\na,2\n", "row 4, column 'case': two combinations are called 'a'"),
        ("case,G\na,one\n", "row 2, column 'G': 'one' is not a number"),
        ("case,G,Q\na,1,35,1,5\n", "decimal comma"),
        ("case,G,G\na,1,1\n", "both stand for G"),
        ("case,G,Q\na,1,1\nb,,\n", "row 3: the combination has no factors"),
        ("case,G,theta [K]\na,1,800\n", "must be in °C"),
        ("case,1,2\na,1.35,1.5\n\ncase,2,1\nb,1.5,1\n", "row 4: is a second header"),
        ("case,G,theta\na,1.35,0\nb,1,600\n", "row 2, column 'theta': 0 would make it a fire"),
        ("G,Q\n1,1\n", "no header with a column 'case'"),
    ],
)
def test_refusals(text, message, tmp_path):
    with pytest.raises(slank.InputError, match=f"factors.csv.*{message}"):
        read_combinations(written(tmp_path, text))


@pytest.mark.parametrize(
    "rest", ['combinations = "factors.csv"\n', '[[combinations]]\ncase = "a"\nG = 1.35\nQ = 1.5\n', ACTIONS]
)
def test_a_model_job(rest, tmp_path):
    written(tmp_path, CASES, "cases.csv")
    written(tmp_path, "case,G,Q\na,1.35,1.5\n")
    written(tmp_path, "member,length,section\nA,3,IPE 200\nB,3,IPE 200\n", "members.csv")
    job, out = str(written(tmp_path, JOB + rest, "job.toml")), tmp_path / "out.csv"
    assert CliRunner().invoke(app, ["screen", job, "--out", str(out)], catch_exceptions=False).exit_code == 0
    worst, expected = pd.read_csv(out).iloc[0], 435 / (0.355 * slank.section("IPE 200").A)
    assert (worst["factors"], worst["utilisation"]) == ("1.35 G + 1.5 Q", pytest.approx(expected))
    explained = CliRunner().invoke(app, ["explain", job, "--member", "A", "--json"], catch_exceptions=False)
    assert json.loads(explained.stdout)["utilisation"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        (ACTIONS + "line_load = 5\n", "both loads and actions"),
        ('combinations = "factors.csv"\n' + ACTIONS, "both combinations and actions"),
    ],
)
def test_jobs_that_contradict_themselves(rest, message, tmp_path):
    with pytest.raises(slank.InputError, match=message):
        read_job(written(tmp_path, JOB + rest, "job.toml"))


def test_a_member_table_has_the_fire_temperature_and_both_limits(tmp_path):
    text = "member,length,deflection_limit_variable,fire_temperature [°C]\nA,3,L/350,550\n"
    row = slank.read_members(written(tmp_path, text, "members.csv")).iloc[0]
    assert (row["deflection_limit_variable"], row["fire_temperature"]) == (350, 550)
