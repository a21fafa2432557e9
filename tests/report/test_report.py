"""The HTML reports."""

import base64
import datetime
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from typer.testing import CliRunner

import slank
from slank.checks.working.formulas import figure, number
from slank.cli import app
from slank.files.job import read_job
from slank.report.runners_up import next_lighter

EXAMPLES = Path(__file__).parents[2] / "examples"
MEMBER = slank.Member(5, Lcr_z=2.5, L_LT=2.5, Lcr_T=2.5)
LOAD = {"N": -600, "My": 200}
GIRDER = slank.WeldedI(550, 4, 300, 9, a=6)
HOSTILE = '<script>"&$\\oops{$'


class Report(HTMLParser):
    """A report's text, its tables' rows and the text of its pictures."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.rows, self.pictures, self.text, self.in_cell = set(), [], [], "", False
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        for name, value in attributes:
            if name in ("src", "href"):
                drawing = base64.b64decode(value.removeprefix("data:image/svg+xml;base64,"), validate=True)
                self.pictures.append("".join(ElementTree.fromstring(drawing).itertext()))
        if tag == "tr":
            self.rows.append([])
        if tag == "td":
            self.in_cell = True
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self.in_cell &= tag != "td"

    def handle_data(self, data):
        self.text += data
        if self.in_cell:
            self.rows[-1][-1] += data

    def row(self, name):
        return next(row for row in self.rows if name in row)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.html"


@pytest.mark.parametrize(
    ("verb", "job", "heading"),
    [
        ("explain", "fire.toml", "Section and steel"),
        ("explain", "openings.toml", "elongated"),
        ("explain", "model.toml", "member C2"),
        ("check", "column.toml", "The lightest that passes"),
        ("screen", "column.toml", "nearest the limit"),
        ("screen", "model.toml", "The worst members"),
        ("optimise", "hat.toml", "Runners-up"),
        ("optimise", "model.toml", "runner-up"),
        ("study", "spans.toml", "Inputs at span = 18"),
    ],
)
def test_every_verb(verb, job, heading, path):
    result = CliRunner().invoke(
        app, [verb, str(EXAMPLES / job), "--report", str(path)], catch_exceptions=False
    )
    assert result.exit_code in (0, 1)
    report = Report(path)
    for text in (heading, "national annex", "Not checked", "Table 5.2", "Signature"):
        assert text in report.text
    assert any("normal stress" in picture for picture in report.pictures)
    assert any("not to scale" in picture for picture in report.pictures)
    assert not report.tags & {"script", "link", "iframe"}
    assert list(path.parent.iterdir()) == [path]


def test_sections(path):
    assert CliRunner().invoke(app, ["sections", "IPE 300", "--report", str(path)]).exit_code == 0
    assert figure(slank.section("IPE 300").A) in Report(path).row("IPE 300")


def test_every_step_is_that_of_explain(path):
    found = slank.explain(GIRDER, LOAD, MEMBER)
    assert slank.write_report(path, found)
    report = Report(path)
    worked = [row for row in report.rows if len(row) == 4 and row[1].startswith("=")]
    steps = [step for step in found.steps if step.formula]
    assert len(worked) == len(steps) > 80
    for row, step in zip(worked, steps, strict=True):
        assert (row[2].split()[0].replace("\N{MINUS SIGN}", "-"), row[3]) == (number(step.value), step.clause)
    drawing = next(picture for picture in report.pictures if "normal stress" in picture)
    assert "ineffective" in drawing
    assert f"\N{MINUS SIGN}{found['sigma_x_Ed']:.0f}" in drawing


def test_a_formula_is_typeset_with_its_values():
    found = slank.explain("HEA 280", {"N": -600}, slank.Member(5))._repr_html_()
    assert "= |N<sub>Ed</sub>| / N<sub>b,z,Rd</sub>" in found
    assert "= |\N{MINUS SIGN}600| / 1997" in found


def test_the_head_of_a_sheet(path):
    project = slank.Project(HOSTILE, 2026114, "B", datetime.date(2026, 3, 1))
    slank.write_report(path, slank.explain("HEA 280", LOAD, MEMBER), project=project)
    report = Report(path)
    assert report.rows[0] == [f"Project{HOSTILE}", "Job no.2026114", "RevisionB", "Date2026-03-01"]
    # The signatures share the first page's block with it, so they can neither split nor stand alone.
    assert [row[0] for row in report.rows[1:3]] == ["Prepared by", "Checked by"]
    assert "script" not in report.tags
    with pytest.raises(slank.InputError, match="revision"):
        slank.Project(revision=1.10)


def test_loads_diagrams_and_reactions(path):
    """25 kN/m on 8 m gives 200 kNm and 100 kN. 17.5 kN/m deflects an IPE 400 by 19.22 mm."""
    slank.write_report(
        path, "explain", "IPE 400", slank.LineLoad(25, 17.5), slank.Member(8, deflection_limit=300)
    )
    report = Report(path)
    assert "25 kN/m" in report.pictures[0]
    assert all(text in report.pictures[1] for text in ("200", "-100", "19.22", "deflection, mm"))
    assert ["ULS", "100", "100"] in report.rows


def test_reactions_have_uplift_and_a_cantilevers_moment(path):
    slank.write_report(
        path, "explain", "IPE 400", {"case": ["down", "up"], "My_mid": [160, -60]}, slank.Member(8)
    )
    assert {("down", "80", "80"), ("up", "-30", "-30")} <= set(map(tuple, Report(path).rows))
    arm = slank.Member(3, support="cantilever")
    slank.write_report(path, "explain", "IPE 400", {"case": "tip", "My_1": 0, "My_2": -60}, arm)
    assert ["tip", "20", "-60"] in Report(path).rows


def test_stations_are_summarised_and_combinations_listed(path):
    x = np.tile(np.linspace(0, 5, 201), 2)
    cases = {"case": np.repeat(["G", "Q"], 201), "x": x, "My": 4 * x * (5 - x), "Vz": 20 - 8 * x}
    slank.write_report(
        path, "explain", "IPE 400", slank.Superposed(cases, [{"case": "c1", "G": 1.35, "Q": 1.5}]), MEMBER
    )
    report = Report(path)
    assert ["c1", "201", "0 to 5", "-57 to 57", "0 to 71.25"] in report.rows
    assert ["c1", "1.35 G + 1.5 Q"] in report.rows


def test_each_bar_is_the_highest_along_the_member():
    loads = {"x": [0, 2.5, 5], "Vz": [80, 0, -80], "My": [0, 100, 0]}
    found = slank.explain("IPE 400", loads, MEMBER)
    highest = found.checks
    assert highest["shear_z"] == pytest.approx(80 / found["V_pl_z_Rd"])
    assert highest["bending_y"] == pytest.approx(100 / found["M_c_y_Rd"])


@pytest.mark.parametrize("job", ["girder", "hat", "column", "fire", "openings"])
def test_the_longest_bar_is_the_utilisation(job):
    given = read_job(EXAMPLES / f"{job}.toml")
    for section in (GIRDER, "IPE 600"):
        found = slank.explain(section, given.loads, given.member, given.settings)
        assert max(found.checks.values()) == pytest.approx(found.utilisation)


def test_a_search_shows_what_fails_the_next_lighter(path):
    slank.write_report(path, "optimise", "HEA", LOAD, MEMBER)
    report = Report(path)
    for name in ("HEA 240", "HEA 300"):
        assert report.row(name)[-1] == figure(slank.explain(name, LOAD, MEMBER).utilisation)


def test_limits_are_given_as_the_reason(path):
    slank.write_report(
        path, "optimise", ["IPE 400", "HEA 280"], LOAD, MEMBER, limits=slank.Limits(max_depth=300)
    )
    assert "outside the limits" in Report(path).row("IPE 400")


def test_next_lighter_in_a_space():
    space = slank.WeldedISpace(h=[400, 500, 600], tw=[5, 6], b=200, tf=[10, 12], a=0)
    found = next_lighter(space, slank.WeldedI(600, 5, 200, 12))
    assert found == {
        slank.WeldedI(500, 5, 200, 12): "h 600 to 500",
        slank.WeldedI(600, 5, 200, 10): "tf 12 to 10",
    }


@pytest.mark.parametrize("verb", ["optimise", "study", "check"])
def test_nothing_passes(verb, path):
    assert not slank.write_report(path, verb, ["IPE 80", "IPE 100"], LOAD, MEMBER, vary={"span": [5, 6]})
    assert 'class="verdict fails"' in path.read_text("utf-8")


def test_an_explained_case_of_a_member_with_a_deflection_limit(path):
    found = slank.explain("IPE 300", slank.LineLoad(10, 1), slank.Member(6, deflection_limit=300))
    assert slank.write_report(path, found) == found.passed
    assert Report(path).row("Deflection")[2] == "SLS"


def test_deflection_does_not_hide_strength(path):
    slank.write_report(
        path, "explain", "IPE 300", slank.LineLoad(5, 30), slank.Member(6, deflection_limit=300)
    )
    assert re.search("Case ULS.*Bending about y.*Case SLS.*Deflection", Report(path).text, re.DOTALL)


@pytest.mark.parametrize("verb", ["optimise", "check", "study"])
def test_users_text_stays_text(verb, path):
    sections = {HOSTILE: [slank.WeldedI(600, 8, 300, 15, name=HOSTILE), "IPE 600"]}
    slank.write_report(
        path, verb, sections, LOAD | {"case": HOSTILE}, MEMBER, title=HOSTILE, vary={"span": [5]}
    )
    report = Report(path)
    assert "script" not in report.tags
    assert HOSTILE in report.text
    assert all(HOSTILE in picture for picture in report.pictures)


def test_a_large_model_gives_a_small_report(path):
    names = [f"M{i}" for i in range(600)]
    members, loads = (
        {"member": names, "section": "IPE 300", "length": 3},
        {"member": names, "My": np.arange(600)},
    )
    assert not slank.write_report(path, "screen", None, loads, members)
    assert next(row for row in Report(path).rows[3:] if row)[0] == "M599"
    assert path.stat().st_size < 150_000


@pytest.mark.parametrize(
    "loads",
    [
        {"N": [0]},
        {"N": [-900], "My": [10]},
        {"x": [0, 2.5, 5], "N": -600, "My": [0, 200, 0]},
        {"x": [1, 2], "My": [50, 20], "Mz": 5},
        {"envelope": ["max", "min"], "My": [50, -20]},
        {"N": [-1e6], "My": [10]},
    ],
)
def test_any_form_of_load(loads, path):
    assert (
        slank.write_report(path, "explain", GIRDER, loads, MEMBER)
        == slank.explain(GIRDER, loads, MEMBER).passed
    )


def test_refusals_leave_the_old_report(path):
    path.write_text("old")
    design = slank.select("HEA", LOAD, MEMBER)
    for arguments, message in [
        ((design,), "Name the verb"),
        (("chek",), "'check'"),
        (("check", "HEA"), "needs loads"),
    ]:
        with pytest.raises(slank.InputError, match=message):
            slank.write_report(path, *arguments)
    assert path.read_text() == "old"


@pytest.mark.parametrize("function", [slank.explain, slank.check, slank.select])
def test_notebook(function):
    html = (function("HEA 280", LOAD | {"case": HOSTILE}, MEMBER))._repr_html_()
    assert "HEA 280" in html
    assert "&lt;script&gt;" in html
    assert "<script>" not in html
