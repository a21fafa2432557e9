"""A small seeded model."""

import numpy as np
import pandas as pd


def model(count=12, cases=4):
    """A member table and its forces. Members 0 to 5 form two groups."""
    rng, t = np.random.default_rng(0), np.linspace(0, 1, 6)
    members = pd.DataFrame(
        {
            "member": [f"B{i}" for i in range(count)],
            "section": rng.choice(["IPE 240", "IPE 400", "HEA 200"], count),
            "length": rng.integers(3, 9, count).astype(float),
            "steel": rng.choice(["S235", "S355"], count),
            "group": [f"G{i % 2}" if i < 6 else None for i in range(count)],
        }
    )
    parts = []
    for name, L in zip(members["member"], members["length"], strict=True):
        for case in range(cases):
            M_1, M_2, free = rng.uniform(-60, 60, 3)
            forces = {
                "N": rng.uniform(-200, 100),
                "My": M_1 + (M_2 - M_1) * t + 4 * free * t * (1 - t),
                "Vz": (M_2 - M_1 + 4 * free * (1 - 2 * t)) / L,
            }
            parts.append(pd.DataFrame({"member": name, "case": f"C{case}", "x": L * t} | forces).round(3))
    return members, pd.concat(parts, ignore_index=True)
