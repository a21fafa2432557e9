"""Reports and plots from several threads."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib

import slank
from slank.report import canvas, images


def test_reports_are_the_same_and_leave_the_settings(tmp_path):
    found = slank.explain(slank.WeldedI(550, 4, 300, 9), {"N": -300, "My_mid": 120}, slank.Member(5))

    def write(number):
        slank.write_report(path := tmp_path / f"{number}.html", found, title="Beam")
        return path.read_bytes()

    alone = write(0)
    settings, filters = dict(matplotlib.rcParams.copy()), list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert [page == alone for page in pool.map(write, range(1, 7))] == [True] * 6
    assert dict(matplotlib.rcParams.copy()) == settings
    assert warnings.filters == filters


def test_a_setting_made_while_a_figure_is_saved_stays():
    figure = canvas.new_figure(1, 1)
    figure.canvas.mpl_connect("draw_event", lambda _: matplotlib.rcParams.update({"lines.linewidth": 7}))
    with matplotlib.rc_context({"svg.fonttype": "path"}):
        images.encoded(figure, "svg")
        assert (matplotlib.rcParams["lines.linewidth"], matplotlib.rcParams["svg.fonttype"]) == (7, "path")
