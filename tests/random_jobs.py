"""Random sections, members, settings and loads, over every family, rule and kind of load."""

from functools import cache

import numpy as np
from samples import pick

import slank

NAMED = (
    *(
        "WB 400x6-300x8 a4",
        "WB 900x6-700x12 a5",
        "WB 200x12-300x14 a8",
        "WU 300x5-120x6 a3",
        "CFU 200x80x3 r4",
    ),
    *("WT 300x6-250x8 a3", "WL 160x120x5 a3", "CFL 100x60x3 r4", "2L 100x100x10 gap10", "2L 120x80x8 gap10"),
    *("RB 60", "FB 120x30", "FB 50x50", "L 150x90x10 principal", "CHS 400x6 CF", "RHS 300x200x4 CF"),
)
FAMILIES = ("IPE", "HEA", "HEM", "UB", "IPN", "UPE", "UPN", "T", "L equal", "L unequal", "RHS", "SHS", "CHS")
ANNEXES = ("EN", "NO", "SE", "DK", "FI", "UK", "DE")
family = cache(slank.sections)


def welded_i(rng):
    h, tf = 50 * rng.integers(6, 30), pick(rng, 8, 10, 12, 20, 30)
    b = 10 * round(h * rng.uniform(0.2, 0.5) / 10) + 20
    other = (b + pick(rng, -40, 60), pick(rng, 10, 15, 25)) if rng.random() < 0.4 else (b, tf)
    return slank.WeldedI(h, pick(rng, 3, 4, 6, 8, 12), b, tf, *other, a=pick(rng, 0, 3, 5))


def hat(rng):
    b = 10 * rng.integers(12, 40)
    sizes = pick(rng, 4, 5, 8), b, pick(rng, 8, 12, 30), b + 250, pick(rng, 8, 12, 20)
    return slank.Hat(50 * rng.integers(4, 12), *sizes, a=pick(rng, 0, 3))


def any_section(rng):
    kind = rng.random()
    if kind < 0.03:
        outline = [(0, 0), (100, 0), (100, 20), (60, 20), (60, 200), (40, 200), (40, 20), (0, 20)]
        given = {"It": 7e5, "Iw": 0, "shear_centre": (50, 14), "Wt": 2.5e4, "Av_y": 1600, "Av_z": 3000}
        return slank.Polygon(outline, section_class=3, t_max=20, **given)
    if kind < 0.4:
        found = hat(rng) if kind < 0.15 else welded_i(rng)
    else:
        found = slank.section(pick(rng, *NAMED)) if kind < 0.6 else pick(rng, *family(pick(rng, *FAMILIES)))
    if rng.random() < 0.04 and not isinstance(found, slank.Angle | slank.DoubleAngle):
        found = found.with_properties(Av_z=0.9 * found.Av_z, It=0.8 * found.It)
    return found.turned() if rng.random() < 0.1 else found


def any_settings(rng):
    options = {"elastic": 0.1, "ignore_negligible_buckling": 0.1, "research_openings": 0.3}
    return slank.Settings(
        steel=pick(rng, "S235", "S355", "S355", "S460", 420),
        annex=pick(rng, *ANNEXES),
        interaction=pick(rng, "A", "B", "either"),
        ltb=pick(rng, "auto", "auto", "general", "rolled"),
        **{name: bool(rng.random() < share) for name, share in options.items()},
    )


def any_member(rng, section, settings, length):
    depth, options = section.z_top - section.z_bottom, {}
    choices = [
        (0.2, {"restraints": [round(length * pick(rng, 0.3, 0.5), 2)]}),
        (0.15, {"held_flange": pick(rng, "top", "bottom")}),
        (0.15, pick(rng, {"k_z": 0.5}, {"k_w": 0.5}, {"k_z": 0.7, "k_w": 0.7}, {"support": "cantilever"})),
        (0.2, {pick(rng, "Lcr_y", "Lcr_z", "Lcr_T", "L_LT"): pick(rng, 0, length / 3)}),
        (0.3, {"load_at": pick(rng, "bottom", "shear_centre", 30.0)}),
        (0.3, {"stiffener_spacing": round(depth * rng.uniform(0.6, 2.5) / 1e3, 2)}),
        (0.2, {"end_post": "rigid"}),
        (0.15, {"bearing": slank.Bearing(pick(rng, 20, 150), pick(rng, *"abc"), pick(rng, 0, 40))}),
        (
            0.15 * bool(settings.grade.fu),
            {"holes": slank.Holes(depth / 15, top=2, bottom=pick(rng, 0, 2), web=pick(rng, 0, 3))},
        ),
        (
            0.6 * isinstance(section, slank.Hat),
            {"ledge": slank.Ledge(pick(rng, 20, 60), 60, other=pick(rng, None, 5))},
        ),
    ]
    for share, own in choices:
        options |= own if rng.random() < share else {}
    return options


def any_openings(rng, section, length):
    found, h = [], section.h
    for x in (1.2 * h / 1e3, 0.55 * length)[: rng.integers(1, 3)]:
        h_o, shape = round(h * rng.uniform(0.2, 0.65)), pick(rng, "rectangular", "circular", "elongated")
        a_o = h_o if shape == "circular" else round(h_o * rng.uniform(1, 2.3))
        found.append(slank.Opening(x, h_o, a_o, shape=shape, e_o=pick(rng, 0, round(0.04 * h))))
    return found


def any_rows(rng, section, length, options):
    """Up to about the section's resistance, in one row, as a diagram in one row, or at stations."""
    scale = pick(rng, 0.15, 0.5, 0.9) * 355
    sizes = {
        "N": section.A / 2e3,
        "My": section.Wel_y / 1e6,
        "Mz": section.Wel_z / 2e6,
        "T": section.It**0.75 / 8e6,
    }
    sizes |= {"Vz": section.Av_z / 1.3e3, "Vy": section.Av_y / 1.6e3, "F": section.A / 2e4}
    shares = {"N": 0.6, "My": 0.85, "Mz": 0.35, "Vz": 0.6, "Vy": 0.2, "T": 0.15, "F": "bearing" in options}
    if "openings" in options:
        shares |= {"T": 0, "F": 0, "N": 0.3, "Vz": 0.9}
        sizes |= {"N": sizes["N"] / 20, "Vz": sizes["Vz"] / 3}
    row = {
        name: scale * size * rng.uniform(-1, 1) for name, size in sizes.items() if rng.random() < shares[name]
    }
    row = row or {"N": -scale * sizes["N"]}
    row |= {"N": -abs(row["N"])} if "N" in row and rng.random() < 0.6 else {}
    if "openings" not in options and rng.random() < 0.2:
        row["theta"] = pick(rng, 150, 380, 550, 750, 950)
        row |= {name: row[name] / 3 for name in sizes.keys() & row.keys()}
    noise = rng.spawn(1)[0]  # of an analysis program, where a force is 0
    row = {name: noise.normal(0, 1e-13) for name in ("N", "Mz", "Vy") if noise.random() < 0.2} | row
    form, M = rng.random(), row.get("My", 0.0)
    if form < 0.35:
        given = pick(
            rng, {}, {}, {}, {"C1": 1.2, "C2": 0.5}, {"M_cr": 3 * abs(M) + 1}, {"Cmy": 0.8, "k_c": 0.9}
        )
        return [row | (given if options.get("L_LT") != 0 else {})]
    ends, middle = M * rng.uniform(-1, 1, 2) * (rng.random() < 0.6), M * (rng.random() < 0.7)
    service = {"limit_state": "SLS", "case": "service", "deflection_limit": 250}
    if form < 0.7:
        row = {name: value for name, value in row.items() if name not in ("My", "Vz")}
        drawn = {
            "My_1": ends[0],
            "My_2": ends[1],
            "My_mid": middle + ends.mean(),
            "My_shape": pick(rng, "udl", "point"),
        }
        if "Mz" in row and rng.random() < 0.5:
            row |= {"Mz_1": row.pop("Mz"), "Mz_2": 0.0}
        return [row | drawn, dict.fromkeys(row.keys() - {"theta"}, 0.0) | drawn | service]
    t = np.linspace(0, 1, pick(rng, 4, 9))
    My = ends[0] + (ends[1] - ends[0]) * t + 4 * middle * t * (1 - t)
    Vz = (ends[1] - ends[0] + 4 * middle * (1 - 2 * t)) / length
    rows = [
        row | {"case": "u", "x": length * at, "My": m, "Vz": v} for at, m, v in zip(t, My, Vz, strict=True)
    ]
    return [*rows, *({name: v for name, v in own.items() if name != "theta"} | service for own in rows)]


def any_actions(rng, section, length, options):
    q = pick(rng, 0.2, 0.6) * 355 * section.Wel_y / 1e6 * 8 / length**2 / 3
    points = [(round(0.4 * length, 2), q * length / 2)] * (rng.random() < 0.5)
    actions = [slank.Action("dead", "permanent", q, point_loads=points), slank.Action("live", "B", q)]
    actions += [slank.Action("wind", "wind", -2 * q, N=-q * length)] * (rng.random() < 0.4)
    options |= {"self_weight": bool(rng.random() < 0.6), "deflection_limit": 300}
    options |= {"fire_temperature": 500} if rng.random() < 0.2 else {}
    options |= (
        {"supports": [0, round(0.7 * length, 2), *[length] * (rng.random() < 0.6)]}
        if rng.random() < 0.4
        else {}
    )
    options.pop("ledge", None)
    return actions


def any_job(rng):
    """A section, loads, a member and settings that go together."""
    while True:
        with_openings = rng.random() < 0.15
        section = (
            pick(rng, welded_i(rng), pick(rng, *family("IPE")[8:])) if with_openings else any_section(rng)
        )
        length = round((section.z_top - section.z_bottom) * pick(rng, 5, 12, 25) / 1e3 + 0.5, 1)
        try:
            options = any_member(rng, section, settings := any_settings(rng), length)
            options |= {"openings": any_openings(rng, section, length)} if with_openings else {}
            loads = (any_actions if rng.random() < 0.12 else any_rows)(rng, section, length, options)
            job = section, loads, slank.Member(length, **options), settings
            slank.check(*job)
        except slank.InputError:
            continue
        return job
