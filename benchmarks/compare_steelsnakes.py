"""(6.61) and (6.62) against steelsnakes, on random rolled beam-columns of classes 1 to 3.

    SLANK_PEER_PYTHON=<a python with steelsnakes> python benchmarks/compare_steelsnakes.py [cases]

A difference is traced by removing the known causes one after another. It goes to the step that moves it
most, and counts as unexplained if more than 0.1 % is left after the last.
"""

import dataclasses
import json
import math
import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

import slank

CLOSE, TRACED = 0.01, 0.001
HELD = 1e-3  # m; steelsnakes takes no length of 0
CAUSES = (
    "its section tables are rounded, or differ",
    "with Mz it classifies the web as if in uniform compression",
    "it takes C1 = 1/k_c^2, where slank computes M_cr",
    "it leaves torsional buckling out of chi",
)
# slank's property, and its name and unit in steelsnakes' tables.
PROPERTIES = {
    "A": ("A", 1e2),
    "Iy": ("I_yy", 1e4),
    "Iz": ("I_zz", 1e4),
    "It": ("I_t", 1e4),
    "Iw": ("I_w", 1e12),
    "Wel_y": ("W_el_yy", 1e3),
    "Wel_z": ("W_el_zz", 1e3),
    "Wpl_y": ("W_pl_yy", 1e3),
    "Wpl_z": ("W_pl_zz", 1e3),
}


def draw(rng, sections):
    """A section, loads, member and settings. The forces are scaled so that most pass, but not all."""
    section = sections[rng.integers(len(sections))]
    L_z = round(math.sqrt(section.Iz / section.A) * rng.uniform(0.02, 0.14), 2)
    N_cr = math.pi**2 * 210e3 * section.Iz / (1e3 * L_z) ** 2
    loads = {"N": -rng.uniform(0.02, 0.6) / (1 / (355 * section.A) + 1 / N_cr) / 1e3}
    for name, W, most in (("My", section.Wpl_y, 0.7), ("Mz", section.Wpl_z, 0.5 * (rng.random() < 0.75))):
        loads[f"{name}_1"] = rng.uniform(0.03, 1) * most * W * 355 / 1e6
        loads[f"{name}_2"] = rng.uniform(-1, 1) * loads[f"{name}_1"]
    settings = slank.Settings(
        interaction=str(rng.choice(["A", "B"])), ltb=str(rng.choice(["general", "rolled"]))
    )
    return section, loads, slank.Member(L_z), settings


def utilisation(explained):
    return max(explained["eq_6_61"], explained["eq_6_62"])


def peer_steps(section, loads, member, settings, ours):
    """steelsnakes' arguments as a user would give them, and then with each cause removed in turn."""
    L = 1e3 * member.length
    case = {"name": section.name, "fy": ours["f_y"], "N_Ed": -1e3 * loads["N"], "L_cr_y": L, "L_cr_z": L}
    for axis in "yz":
        first, second = loads[f"M{axis}_1"], loads[f"M{axis}_2"]
        case |= {f"M_{axis}_Ed": 1e6 * first, f"psi_{axis}": second / first if first else 1.0}
    steps = [case | {"method": settings.interaction, "ltb_method": settings.ltb}]
    properties = {name: getattr(section, own) / unit for own, (name, unit) in PROPERTIES.items()}
    properties |= {f"i_{axes}": math.sqrt(properties[f"I_{axes}"] / properties["A"]) for axes in ("yy", "zz")}
    for change in (
        {"properties": properties},
        {"section_class": ours["section_class"]},
        {"M_cr": 1e6 * ours["M_cr"]},
        {"L_cr_T": 1e3 * HELD},
    ):
        steps.append(steps[-1] | change)
    return steps


def ask_peer(cases):
    python = os.environ.get("SLANK_PEER_PYTHON", sys.executable)
    command = [python, Path(__file__).with_name("peers.py"), "compare"]
    done = subprocess.run(command, input=json.dumps(cases), check=True, stdout=subprocess.PIPE, text=True)
    return json.loads(done.stdout)


def cause(case, ours, theirs):
    section, loads, member, settings = case
    untwisted = slank.explain(section, loads, dataclasses.replace(member, Lcr_T=HELD), settings)
    ratios = np.append(ours / theirs[:-1], utilisation(untwisted) / theirs[-1])
    if not abs(ratios[-1] - 1) <= TRACED:
        return "UNEXPLAINED"
    return CAUSES[np.argmax(np.nan_to_num(abs(np.diff(ratios)), nan=0.0))]


def main(count):
    rng, sections, cases = np.random.default_rng(0), slank.sections("IPE", "HEA", "HEB"), []
    while len(cases) < count:
        case = draw(rng, sections)
        ours = slank.explain(*case)
        if ours["section_class"] <= 3:
            cases.append((case, utilisation(ours), peer_steps(*case, ours)))
    answers = np.array(ask_peer([step for *_, steps in cases for step in steps]), float).reshape(count, -1)
    groups, close, refused = defaultdict(list), 0, []
    for (case, ours, _), theirs in zip(cases, answers, strict=True):
        if math.isnan(theirs[0]):
            refused.append(cause(case, ours, theirs))
        elif abs(ours / theirs[0] - 1) <= CLOSE:
            close += 1
        else:
            groups[cause(case, ours, theirs)].append(ours / theirs[0] - 1)
    compared, passing = count - len(refused), sum(ours <= 1 for _, ours, _ in cases)
    print(f"{count} beam-columns, of which {passing} pass (6.61) and (6.62) in slank")
    unexplained = refused.count("UNEXPLAINED")
    print(f"steelsnakes refuses {len(refused)}; with the causes removed, {unexplained} of them differ")
    print(f"within 1 %: {close} of {compared} ({close / compared:.1%})")
    print("cases  slank over steelsnakes  cause")
    for name, found in sorted(groups.items(), key=lambda group: -len(group[1])):
        print(f"{len(found):5}  {min(found):+8.1%} to {max(found):+8.1%}    {name}")
    return "UNEXPLAINED" in (*groups, *refused)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 4000))
