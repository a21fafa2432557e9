"""Eighteen beams with a web opening, against finite-element failure loads.

    python examples/openings_study.py study.png

The beams and the finite-element loads are from tables 5.1 and 5.4 of the master's thesis on beams with web
openings (NTNU, 2021, supervised by Arne Aalberg). Each spans 2.8 m, held sideways, with a load at midspan.
"""

import argparse

import numpy as np
from matplotlib.figure import Figure

import slank

OPENINGS = [(160, 96), (160, 192), (160, 380), (250, 150), (250, 300), (250, 594)]  # h_o and a_o
FINITE_ELEMENTS = {  # kN, by web thickness
    4: [272.1, 230.7, 147.0, 156.8, 92.2, 45.7],
    6: [317.3, 317.1, 252.9, 258.3, 151.1, 75.9],
    8: [348.3, 349.7, 314.6, 323.4, 199.2, 102.5],
}
LOADS = np.arange(1, 400, 0.02)


def capacity(tw: float, h_o: float, a_o: float, research: bool) -> tuple[float, str]:
    """The largest load that passes, and what fails next."""
    found = slank.check(
        slank.RolledI(387, 110, tw, 9.1, 12),
        {"My_mid": LOADS * 2.8 / 4, "My_shape": "point"},
        slank.Member(2.8, 0, 0, 0, 0, stiffener_spacing=1.4, openings=[slank.Opening(0.7, h_o, a_o, 16)]),
        slank.Settings(steel=355, research_openings=research),
    )
    failed = int(found.passed[0].argmin())
    return float(LOADS[failed - 1]), found.governing[0, failed]


def main() -> None:
    parser = argparse.ArgumentParser(description="Plot the 18-beam study of web openings.")
    parser.add_argument("output", help="the image to write, such as study.png")
    output = parser.parse_args().output
    figure, places = Figure(figsize=(12, 4.5), layout="constrained"), np.arange(len(OPENINGS))
    for axes, (tw, failures) in zip(figure.subplots(1, 3, sharey=True), FINITE_ELEMENTS.items(), strict=True):
        draft, proposal = ([capacity(tw, *size, research) for size in OPENINGS] for research in (False, True))
        for (h_o, a_o), first, second, failure in zip(OPENINGS, draft, proposal, failures, strict=True):
            loads = "".join(f"{load:7.1f} {mode:<21}" for load, mode in (first, second))
            print(f"t_w {tw}, {h_o} x {a_o:<3} {loads} finite elements {failure:5.1f}")
        axes.bar(places - 0.2, [load for load, _ in draft], 0.4, label="2021 draft of EN 1993-1-13")
        axes.bar(places + 0.2, [load for load, _ in proposal], 0.4, label="Research proposal")
        axes.hlines(failures, places - 0.42, places + 0.42, "black", label="Finite elements (NTNU, 2021)")
        axes.set_xticks(places, [f"{h_o}\n{a_o}" for h_o, a_o in OPENINGS])
        axes.set(title=f"Web {tw} mm", xlabel="Opening height and length, mm")
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set_ylabel("Load at midspan, kN")
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False
    )
    figure.savefig(output, dpi=130)


if __name__ == "__main__":
    main()
