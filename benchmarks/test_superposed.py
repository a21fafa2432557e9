"""1,000 members x 12 load cases x 11 stations under 10,000 combinations: 110 million station checks."""

import numpy as np
import timing
import workloads

import slank

CASES, STATIONS, COMBINATIONS = 12, 11, 10_000


def superposed(members=1000):
    """Beam-columns under end moments and a line load, as in `workloads.write_model`, with seed 0."""
    rng, sections = np.random.default_rng(0), workloads.rolled_sections()
    factors = rng.uniform(0, 1.5, (CASES, COMBINATIONS))
    names, lengths = np.array([f"M{i}" for i in range(members)]), rng.uniform(3, 9, members).round(2)
    t, L, shape = np.linspace(0, 1, STATIONS), lengths[:, None, None], (members, CASES, STATIONS)
    N, M_1, M_2, free, Mz = (
        rng.uniform(low, high, (members, CASES, 1))
        for low, high in ((-60, -1), (-20, 20), (-20, 20), (0, 10), (-4, 4))
    )
    cases = np.array([f"LC{i}" for i in range(CASES)])
    forces = {"member": names[:, None, None], "case": cases[:, None], "x": L * t, "N": N, "Mz": Mz * t}
    forces["Vz"] = (M_2 - M_1 + 4 * free * (1 - 2 * t)) / L
    forces["My"] = M_1 + (M_2 - M_1) * t + 4 * free * t * (1 - t)
    loads = slank.Superposed(
        {name: np.broadcast_to(values, shape).ravel() for name, values in forces.items()},
        {"case": [f"CO{i}" for i in range(COMBINATIONS)]} | dict(zip(cases.tolist(), factors, strict=True)),
    )
    chosen = [sections[i].name for i in rng.integers(len(sections), size=members)]
    return {"member": names.tolist(), "length": lengths, "section": chosen}, loads


def test_superposed(fastest, benchmark, report):
    slank.screen_model(*superposed(2), workers=1)
    model, checks = superposed(), 1000 * STATIONS * COMBINATIONS
    seconds, divide = fastest(lambda: slank.screen_model(*model, workers=1), 3, warm=False), timing.divide()
    detail = f"{seconds:.1f} s; median call {benchmark.stats.stats.median / checks / divide:.0f}"
    report("superposed, one core: divides a station check", seconds / checks / divide, "<=", 150, detail)


def test_memory(fastest, report):
    code = "import re, slank, test_superposed as t; slank.screen_model(*t.superposed(), workers=1); "
    code += r"print(re.search(r'VmHWM:\s*(\d+)', open('/proc/self/status').read())[1])"
    peaks = []
    fastest(lambda: peaks.append(timing.elsewhere(code) * 1024e-9), 1, warm=False)
    report("superposed: peak GB", peaks[0], "<=", 1)
