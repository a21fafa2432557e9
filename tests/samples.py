"""Seeded random sections, members, settings and loads."""

import dataclasses

import numpy as np

import slank
from slank.inputs.member import Bearing, Holes

FORCES = ("N", "Vy", "Vz", "My", "Mz")
HELD = slank.Member(length=4, Lcr_y=0, Lcr_z=0, Lcr_T=0, L_LT=0)


def pick(rng, *options):
    return options[rng.integers(len(options))]


def thickness(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def rolled(rng):
    return pick(rng, *slank.sections("IPE", "HEAA", "HEA", "HEM", "UB", "UC", tf=(None, 100)))


def welded(rng):
    h, b = rng.uniform(200, 1400), rng.uniform(120, 500)
    return slank.WeldedI(h, thickness(rng, 3, 20), b, thickness(rng, 6, 50), a=pick(rng, 0, 3, 5))


def unequal(rng):
    top = welded(rng)
    return slank.WeldedI(top.h, top.tw, top.b, top.tf, rng.uniform(120, 500), thickness(rng, 6, 50), top.a)


def hat(rng):
    h, tw, b = rng.uniform(160, 700), thickness(rng, 3, 14), rng.uniform(120, 500)
    t_top, t_bot = thickness(rng, 3, 40), thickness(rng, 5, 30)
    return slank.Hat(h, tw, b, t_top, b + rng.uniform(30, 320), t_bot, pick(rng, 0, 4, 6))


FAMILIES = (rolled, welded, unequal, hat)


def member(rng):
    length = rng.uniform(1, 10)
    names = ("Lcr_y", "Lcr_z", "Lcr_T", "L_LT")
    lengths = {name: pick(rng, None, None, 0, length * rng.uniform(0.2, 1.2)) for name in names}
    if rng.random() < 0.2:
        lengths = dict.fromkeys(names, 0)
    spacing, end_post = pick(rng, None, rng.uniform(0.3, 3)), pick(rng, "rigid", "non-rigid")
    return slank.Member(length, **lengths, stiffener_spacing=spacing, end_post=end_post)


def settings(rng):
    annex = pick(rng, "EN", "NO", "SE", "DK", "FI", "UK", "DE")
    return slank.Settings(
        steel=pick(rng, "S235", "S275", "S355", "S355", "S460N", 690),
        annex=annex,
        interaction="A" if annex == "SE" else pick(rng, "A", "B", "either"),
        ltb=pick(rng, "auto", "general", "rolled"),
        ignore_negligible_buckling=pick(rng, False, False, True),
        eta=pick(rng, None, None, 1.0),
    )


def plastic_resistances(section, fy):
    """Each force's resistance on the gross section with eta = 1, in kN and kNm."""
    shear = fy / 3**0.5 / 1e3
    forces = {"N": section.A * fy / 1e3, "Vy": section.Av_y * shear, "Vz": section.Av_z * shear}
    return forces | {"My": section.Wpl_y * fy / 1e6, "Mz": section.Wpl_z * fy / 1e6}


def loads(rng, section, size, fy=300.0):
    """Rows around the section's resistance, in which each force is often absent."""
    table = {}
    for name, resistance in plastic_resistances(section, fy).items():
        acts = rng.random(size) < {"Vy": 0.3, "Mz": 0.45}.get(name, 0.7)
        sign = np.where(rng.random(size) < (0.75 if name == "N" else 0.5), -1, 1)
        table[name] = np.where(acts, sign * resistance * 0.9 * rng.random(size) ** 2, 0.0)
    return table


def with_extras(rng, section, table, beam, choices):
    """The same job with some of torsion, patch loads, holes and fire."""
    size = len(table["N"])

    def sometimes(scale):
        return np.where(rng.random(size) < 0.5, scale * rng.uniform(-1, 1, size), 0.0)

    flange = pick(rng, "top", "bottom", "either")
    bearing = Bearing(rng.uniform(0, 400), pick(rng, "a", "b", "c"), rng.uniform(0, 200), flange=flange)
    holes = pick(rng, None, Holes(18, top=pick(rng, 0, 2), bottom=pick(rng, 0, 2), web=pick(rng, 1, 3)))
    table = table | {
        "T": sometimes(min(section.It / section.t_max, 5e5) * 1.5e-4),
        "F": sometimes(3 * section.tw**2),
    }
    if rng.random() < 0.5:
        table = {name: 0.4 * values for name, values in table.items()} | {"theta": rng.uniform(20, 950, size)}
        table["F"] *= rng.random(size) < 0.1
    steel = choices.steel if isinstance(choices.steel, str) else "S355"
    holes = holes if section.t_max <= 80 else None
    return (
        table,
        dataclasses.replace(beam, bearing=bearing, holes=holes),
        dataclasses.replace(choices, steel=steel),
    )


def row(table, index):
    return {name: values[index].item() for name, values in table.items()}
