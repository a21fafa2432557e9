"""The plots, from Python and from the command line."""

from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import slank
from slank.cli import app

EXAMPLES = Path(__file__).parents[2] / "examples"
MEMBER = slank.Member(5)


def texts(figure):
    return [text.get_text() for axes in figure.axes for text in axes.texts]


@pytest.mark.parametrize(
    ("kind", "job", "name", "start"),
    [
        ("section", "hat.toml", "a.png", b"\x89PNG"),
        ("shear", "hat.toml", "a.svg", b"<?xml"),
        ("moments", "model.toml", "a.pdf", b"%PDF"),
        ("interaction", "column.toml", "a.png", b"\x89PNG"),
        ("heatmap", "fire.toml", "a.png", b"\x89PNG"),
        ("study", "spans.toml", "a.png", b"\x89PNG"),
        ("depth", "hat.toml", "a.png", b"\x89PNG"),
    ],
)
def test_command(kind, job, name, start, tmp_path):
    arguments = ["plot", kind, str(EXAMPLES / job), "--out", str(tmp_path / name)]
    assert CliRunner().invoke(app, arguments, catch_exceptions=False).exit_code == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize("family", slank.families())
@pytest.mark.parametrize("turned", [False, True])
def test_sagging_stretches_the_bottom_of_every_family(family, turned):
    section = slank.sections(family)[0]
    found = slank.explain(section.turned() if turned else section, {"My": 1}, slank.Member(1, 0, 0, 0, 0))
    stress, height = slank.plot_section(found).axes[1].lines[0].get_data()
    assert height[stress.argmax()] < 0 < height[stress.argmin()]


def test_dimensions_and_stresses():
    section = slank.WeldedI(400, 8, 200, 15, 300, 20)
    found = texts(slank.plot_section(slank.explain(section, {"My": 100}, MEMBER)))
    assert {"400", "200", "300", "t = 8", "t = 15", "t = 20"} <= set(found)
    assert f"\N{MINUS SIGN}{100e6 / section.Wel_y:.0f}" in found


def test_peak_shear_stress():
    section = slank.WeldedI(400, 8, 200, 15)
    found = texts(slank.plot_section(slank.explain(section, {"Vz": 100}, MEMBER), "shear"))
    assert max(map(float, found)) == pytest.approx(100e3 * section.Wpl_y / 2 / (section.Iy * 8), abs=0.06)


def test_moment_diagram():
    found = slank.explain("IPE 300", slank.LineLoad(12), slank.Member(6, support="fixed"))
    x, M = slank.plot_moments(found).axes[0].lines[0].get_data()
    assert M == pytest.approx(6 * x * (6 - x) - 36)


def test_the_interaction_curve_is_where_utilisation_is_1():
    curve = slank.plot_interaction("HEB 200", member=MEMBER).axes[0].collections[-1]
    My, N = curve.get_paths()[0].vertices.T
    utilisation = slank.check("HEB 200", {"N": N, "My": My}, MEMBER).utilisation
    assert np.median(np.abs(utilisation - 1)) < 0.002


def test_a_large_heat_map_says_what_it_leaves_out():
    figure = slank.plot_utilisation(slank.check(["IPE", "HEA", "HEB"], {"My": np.arange(500)}, MEMBER))
    assert "30 of 500 load rows" in figure.axes[0].get_title("left")


def test_the_depth_of_tubes_and_turned_sections():
    kinds = {"tube": "CHS 114.3x5 HF", "flat": slank.section("IPE 300").turned()}
    figure = slank.plot_depth_front(slank.depth_front(kinds, {"N": -5}, MEMBER))
    assert [line.get_xdata()[0] for line in figure.axes[0].lines] == [114.3, 150]


def test_study_curves():
    frame = slank.study(
        "IPE", slank.LineLoad(10), MEMBER, vary={"steel": ["S235", "S355"], "span": [6, 4, 5]}
    )
    figure = slank.plot_study(frame)
    assert [list(line.get_xdata()) for line in figure.axes[0].lines] == [[4, 5, 6]] * 2
    assert len(slank.plot_study(frame, x="steel").axes[0].lines) == 3
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", [name for name in dir(slank) if name.startswith("plot_")])
def test_wrong_arguments(name):
    more = {"plot_elevation": [{"My": 1}, slank.Member(5)], "plot_model": [None]}.get(name, [])
    with pytest.raises(slank.InputError):
        getattr(slank, name)(42, *more)


def test_a_long_case_name_clears_the_legend_of_the_moments():
    actions = [
        slank.Action("floor, screed and ceiling " * 2, "permanent", 9),
        slank.Action("offices " * 6, "B", 7),
    ]
    member = slank.Member(12, supports=[0, 6, 12], restraints=[3])
    figure = slank.plot_moments(slank.explain("IPE 400", actions, member))
    figure.draw_without_rendering()
    (axes,) = figure.axes
    title, legend = axes._left_title.get_window_extent(), axes.get_legend().get_window_extent()
    assert not title.overlaps(legend)
    assert max(title.x1, legend.x1) <= figure.bbox.x1


def test_the_shear_flow_is_drawn_where_the_shear_is_highest():
    """At the support, 1.35 * 20 * 4 kN gives V S / (I t) = 35.5 MPa in the web of an IPE 400."""
    found = slank.explain("IPE 400", [slank.Action("G", "permanent", 20)], slank.Member(8))
    labels = [float(text.get_text()) for text in slank.plot_section(found, "shear").axes[0].texts]
    assert max(labels) == pytest.approx(108e3 * 1307e3 / 2 / (231.3e6 * 8.6), rel=0.02)
