"""The fixed workloads. Loads are drawn with seed 0."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

import slank

LOADS = 100_000
BRACED = slank.Member(5, Lcr_z=2.5, L_LT=2.5, Lcr_T=2.5)
GIRDER = slank.Member(12, restraints=[3, 6, 9])
SYMMETRIC = slank.WeldedISpace()
INDEPENDENT = SYMMETRIC.replace(b_bot=SYMMETRIC.b, tf_bot=SYMMETRIC.tf)


def uniform(size=LOADS, **ranges):
    rng = np.random.default_rng(0)
    return {name: rng.uniform(low, high, size) for name, (low, high) in ranges.items()}


def rolled_sections():
    wide = [s for s in slank.sections("HEA", "HEB", "HEM") if 200 <= int(s.name.split()[1]) <= 600]
    return wide + slank.sections("IPE", h=(200, 270))


def rolled():
    return rolled_sections(), uniform(N=(-600, -10), My=(1, 150), Mz=(0.1, 15), Vz=(1, 200)), BRACED


def slender():
    plates = uniform(100, h=(800, 1500), tw=(5, 8), b=(300, 450), tf=(10, 15))
    sections = [slank.WeldedI(*row) for row in zip(*plates.values(), strict=True)]
    return sections, uniform(N=(-800, 0), My=(-1200, 1200), Mz=(-20, 20), Vz=(0, 300)), BRACED


def diagrams():
    moments = dict.fromkeys(("My_1", "My_mid", "My_2"), (-150, 150))
    loads = uniform(N=(-600, -10), **moments, Mz=(0.1, 15), Vz=(1, 200)) | {"My_shape": "udl"}
    return rolled_sections(), loads, slank.Member(5, load_at="top")


def fixed_ends():
    return *diagrams()[:2], slank.Member(5, load_at="top", k_z=0.5, k_w=0.5)


def restrained():
    return *diagrams()[:2], slank.Member(12, load_at="top", restraints=[3, 6, 9])


def self_weight():
    return *diagrams()[:2], slank.Member(5, load_at="top", self_weight=True)


def cantilever():
    loads = uniform(My_1=(-100, -10)) | {"My_2": 0.0, "My_shape": "linear"}
    return rolled_sections(), loads, slank.Member(3, support="cantilever")


def searches():
    """The loads and the member of each search over INDEPENDENT."""
    braced, line = {"restraints": [3, 6, 9], "deflection_limit": 250}, slank.LineLoad
    return {
        "braced": (line(120, 80), slank.Member(12, **braced)),
        "self-weight": (line(120, 80), slank.Member(12, **braced, self_weight=True)),
        "unbraced": (line(60, 40), slank.Member(20, deflection_limit=250)),
        "cantilever": (line(120), slank.Member(6, support="cantilever")),
        "fixed": (line(120), slank.Member(15, support="fixed")),
        "column": ({"N": -5000, "My": 300, "Mz": 60}, slank.Member(9)),
        "fire": ({"My_mid": 1200, "theta": 550}, GIRDER),
        "girder": (girder_loads(), GIRDER),
    }


def two_spans():
    limits = {"deflection_limit": 250, "deflection_limit_variable": 350}
    member = slank.Member(36, supports=[0, 18, 36], restraint_spacing=4.5, self_weight=True, **limits)
    actions = [
        slank.Action("deck", "permanent", line_load=20),
        slank.Action("offices", "B", line_load=25, point_loads=[(9, 80)]),
        slank.Action("snow", "snow", line_load=6),
    ]
    return actions, member, slank.Settings(annex="NO")


def girder_loads():
    return uniform(1000, My_mid=(0, 3000), N=(-500, 0)) | {"My_shape": "udl"}


def write_model(path, members=1000, cases=1000, stations=11, rows=1_000_000):
    """A Parquet force table of beam-columns under end moments and a line load. Returns the member table."""
    rng, sections = np.random.default_rng(0), rolled_sections()
    names, lengths = [f"M{i}" for i in range(members)], rng.uniform(3, 9, members).round(2)
    t, step, writer = np.linspace(0, 1, stations), rows // (cases * stations), None
    for first in range(0, members, step):
        L = lengths[first : first + step, None, None]
        N, M_1, M_2, free, Mz = (
            rng.uniform(low, high, (len(L), cases, 1))
            for low, high in ((-600, -10), (-75, 75), (-75, 75), (0, 100), (-15, 15))
        )
        columns = {"x": L * t, "N": N, "Vz": (M_2 - M_1 + 4 * free * (1 - 2 * t)) / L}
        columns |= {"My": M_1 + (M_2 - M_1) * t + 4 * free * t * (1 - t), "Mz": Mz * t}
        member, case, _ = np.indices((len(L), cases, stations)).reshape(3, -1)
        labels = {
            "member": pa.array(names[first : first + step]).take(member),
            "case": pa.array([f"C{i}" for i in range(cases)]).take(case),
        }
        shape = (len(L), cases, stations)
        table = pa.table(labels | {name: np.broadcast_to(v, shape).ravel() for name, v in columns.items()})
        writer = writer or pq.ParquetWriter(path, table.schema)
        writer.write_table(table)
    writer.close()
    return {
        "member": names,
        "length": lengths,
        "section": [sections[i].name for i in rng.integers(len(sections), size=members)],
    }
