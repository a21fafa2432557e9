"""Jobs with panels, an objective and prices, through every verb."""

import dataclasses
import html
import json
import re

import pandas as pd
import pytest
from typer.testing import CliRunner

import slank
from slank.cli import app
from slank.report import terminal

JOB = """sections = ["UB"]
[member]
length = 18
restraint_spacing = 3
[[actions]]
name = "roof"
kind = "permanent"
line_load = 37
[space.welded_i]
h = [1160, 1300]
tw = [5, 6, 8]
b = [340, 360, 400]
tf = 15
panels = [1, 3, 6]
[vary]
load_factor = [0.9, 1]
"""
MEMBER, ACTIONS = slank.Member(18, restraint_spacing=3), [slank.Action("roof", "permanent", 37)]
SPACE = slank.WeldedISpace(h=[1160, 1300], tw=[5, 6, 8], b=[340, 360, 400], tf=15, panels=[1, 3, 6])
COST = '[search]\nobjective = "cost"\n'


@pytest.fixture
def run(tmp_path):
    def invoke(verb, *options, more="", status=0):
        (path := tmp_path / "job.toml").write_text(JOB + more, "utf-8")
        result = CliRunner().invoke(
            app, [*verb.split(), str(path), *map(str, options)], catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        return result.output

    return invoke


def text_of(path):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", path.read_text("utf-8"))).split())


@pytest.fixture(scope="module")
def lightest():
    found = slank.minimise(SPACE, ACTIONS, MEMBER)
    assert not slank.explain(found.section, ACTIONS, MEMBER).passed  # so losing its panels would show
    return found


def test_the_comparison_and_json_follow_the_objective_and_prices(run):
    more, prices = COST + '[prices]\ncurrency = "NOK"\nflat = 900\n', slank.Prices(currency="NOK", flat=900)
    welded = slank.minimise(SPACE, ACTIONS, MEMBER, objective="cost", prices=prices)
    rolled, text = slank.select("UB", ACTIONS, MEMBER, prices=prices), run("optimise", more=more)
    assert welded.panels == 1
    assert re.search(rf"indicative cost +{rolled.cost:,.0f} NOK +{welded.cost:,.0f} NOK", text)
    assert re.search(r"proven cheapest +no; the lightest +yes", text)
    assert re.search(rf"stiffener pairs +- +2 of {welded.stiffeners[0].b:g}x", text)
    assert max(map(len, text.splitlines())) <= 80
    found = json.loads(run("optimise", "--json", more=more))
    assert found["results"][1]["saving"] == pytest.approx(1 - welded.cost / rolled.cost)
    assert found["searches"]["welded I"]["girder"]["stiffeners"] == list(
        map(dataclasses.asdict, welded.stiffeners)
    )
    assert found["searches"]["rolled"]["girder"]["notes"] == rolled.girder.notes != []
    assert "stiffeners (rolled)" in found["not_checked"]


@pytest.mark.parametrize(("more", "kind"), [("", "WI"), (COST + "[prices]\nrolled = 100\n", "UB")])
def test_the_best_kind_follows_the_objective(run, tmp_path, more, kind):
    assert json.loads(run("explain", "--json", more=more))["section"].startswith(kind)
    page = tmp_path / "r.html"
    assert f"\n{kind} " in run("optimise", "--report", page, more=more)
    assert f"Calculation: {kind} " in text_of(page)
    run("study", "--report", page, more=more)
    assert f"Calculation: {kind} " in text_of(page)


@pytest.mark.parametrize("named", [False, True])
def test_explain_takes_the_panels_of_the_design(run, lightest, named):
    found = json.loads(run("explain", "--json", *["--section", lightest.section.name] * named))
    assert (found["section"], found["panels"]) == (lightest.section.name, lightest.panels)
    assert found["utilisation"] == pytest.approx(lightest.utilisation, rel=1e-3)


@pytest.mark.parametrize("verb", ["optimise", "study", "explain"])
def test_reports_take_the_panels_of_the_design(run, tmp_path, lightest, verb):
    run(verb, "--report", page := tmp_path / "r.html")
    text = text_of(page)
    assert f"panels {lightest.panels} " in text
    assert f"top flange 1 18000 {lightest.section.b:g} 15 " in text
    assert " intermediate " in text
    assert "FAILS" not in text


def test_no_stiffener_is_sized_from_one_case(run, tmp_path, lightest):
    run("explain", "--case", lightest.case, "--report", page := tmp_path / "r.html")
    assert "Cutting list" not in text_of(page)
    assert "Leave out --case" in run(
        "plot elevation", "--case", lightest.case, "--out", tmp_path / "e.png", status=2
    )


def test_out_holds_the_cutting_list(run, tmp_path, lightest):
    for suffix in ("xlsx", "parquet", "csv"):
        run("optimise", "--out", tmp_path / f"out.{suffix}")
    sheets, stored = (
        pd.read_excel(tmp_path / "out.xlsx", None, engine="calamine"),
        pd.read_parquet(tmp_path / "out.parquet"),
    )
    assert list(sheets) == ["Results", "Notes", "Cutting list", "Stiffeners", "Bearings"]
    for parts in (sheets["Cutting list"], pd.DataFrame(stored.attrs["cutting_list"])):
        assert parts.groupby("kind", sort=False)["mass"].sum().tolist() == pytest.approx(
            stored["total_mass"].tolist()
        )
    assert sheets["Stiffeners"]["x"].tolist() == [own.x for own in lightest.stiffeners]
    size = lightest.section
    assert (
        f"web: 1 of 18000 x {size.h - 30:g} x {size.tw:g};"
        in pd.read_csv(tmp_path / "out.csv")["cutting_list"][1]
    )


def test_a_study_shows_and_plots_cost(run, tmp_path):
    cheapest, text = slank.minimise(SPACE, ACTIONS, MEMBER, objective="cost"), run("study", more=COST)
    assert re.search(rf" {cheapest.total_mass:.0f} +{cheapest.cost:.0f} +{cheapest.carbon:.0f} ", text)
    assert max(map(len, text.splitlines())) <= 80
    for options, label in (((), "indicative cost, EUR"), (("--quantity", "carbon"), "embodied carbon")):
        run("plot study", "--out", picture := tmp_path / "s.svg", *options, more=COST)
        assert label in picture.read_text("utf-8")
    assert "goes with" in run("plot section", "--out", picture, "--quantity", "cost", status=2)


def test_the_elevation_has_every_stiffener_and_restraint(run, tmp_path, lightest):
    axes = slank.plot_elevation(lightest, ACTIONS, MEMBER).axes[0]
    drawn = [
        line[0, 0] for own in axes.collections if "pair" in own.get_label() for line in own.get_segments()
    ]
    assert sorted(drawn) == pytest.approx([18 * i / lightest.panels for i in range(lightest.panels + 1)])
    marks = {line.get_label(): list(line.get_xdata()) for line in axes.lines}
    assert (marks["support"], marks["restraint"]) == ([0, 18], [3, 6, 9, 12, 15])
    assert [own.get_text() for own in axes.texts] == [f"{lightest.camber['camber'][0]:.0f}"]
    run("plot elevation", "--out", picture := tmp_path / "e.svg")
    assert lightest.section.name in picture.read_text("utf-8")


@pytest.mark.parametrize(("objective", "unit"), [("area", "mm2"), ("mass", "kg"), ("cost", "EUR")])
def test_a_lower_bound_has_the_unit_of_the_objective(lightest, objective, unit):
    stopped = dataclasses.replace(lightest, proven=False, objective=objective, lower_bound=1234.0)
    assert f"no; >= 1,234 {unit}" in terminal.comparison({"welded": stopped}, objective)


def test_the_comparison_gives_each_support_its_bearing():
    member = slank.Member(36, supports=[0, 18, 36], restraint_spacing=4.5)
    found = slank.select("UB", [slank.Action("deck", "permanent", 50)], member)
    end, middle, _ = (own.length for own in found.girder.bearings)
    assert end == 0 < middle < 1000
    assert f"bearing length   any, {middle:g} mm, any" in terminal.comparison({"rolled": found})


def test_write_report_takes_the_objective_and_prices(tmp_path):
    options = {"objective": "cost", "prices": slank.Prices(currency="<b>", paint=9)}
    assert slank.write_report(page := tmp_path / "r.html", "optimise", SPACE, ACTIONS, MEMBER, **options)
    cost = slank.minimise(SPACE, ACTIONS, MEMBER, **options).cost
    assert f"The cheapest has an indicative cost of {cost:,.0f} <b>." in text_of(page)
    assert "paint 9" in text_of(page)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('[search]\nobjective = "costs"', "Did you mean 'cost'"),
        ("[prices]\nplates = 1", "Did you mean 'plate'"),
        ('[prices]\nplate = "1"', "must be a number"),
    ],
)
def test_slips_are_named(run, more, message):
    assert message in " ".join(run("check", more=more, status=2).split())


def test_a_model_takes_panels_and_no_objective(tmp_path, lightest):
    name, loads = lightest.section.name, {"member": ["a", "b"], "Vz": 450}
    (table := tmp_path / "m.csv").write_text(f"member,section,length,panels\na,{name},18,12\nb,{name},18,\n")
    own = [slank.explain(name, {"Vz": 450}, slank.Member(18, panels=n)).utilisation for n in (12, None)]
    assert own[0] < own[1]
    assert slank.screen_model(slank.read_members(table), loads)["utilisation"].tolist() == pytest.approx(own)
    with pytest.raises(slank.InputError, match="is for one member"):
        slank.write_report(tmp_path / "r.html", "optimise", "UB", loads, table, objective="cost")
    table.write_text(f"member,section,length,panels\na,{name},18,2.5\n")
    with pytest.raises(slank.InputError, match=r"row 2: .*panels = 2\.5"):
        slank.screen_model(slank.read_members(table), loads)


def test_a_long_unit_stands_clear_of_its_clause(run):
    assert re.search(r" N/mm\s{2,}1-8 \(4\.3\)", run("explain"))
