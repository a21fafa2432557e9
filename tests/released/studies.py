"""The calls that wrote the Parquet files beside this one, at commit ad44df0. Never write those again."""

import slank


def line_load(out):
    space = slank.WeldedISpace(range(300, 601, 100), (5, 6), (150, 200), (10, 15))
    kinds = {"IPE": slank.sections("IPE"), "welded": space}
    member = slank.Member(6, restraint_spacing=2, deflection_limit=250)
    vary = {"span": [6, 9], "line_load": [20, 900]}
    return slank.study(kinds, slank.LineLoad(20, 14), member, vary=vary, out=out)


def stations(out):
    own = slank.section("UPE 300").with_properties(It=3.2e5)
    sections = [own, slank.section("HEB 300").turned(), slank.section("RHS 300x200x8 HF")]
    loads = {"case": "ULS", "x": [0, 2, 4], "My": [0, 60, 0], "N": -50}
    member, settings = slank.Member(4, load_at="bottom"), slank.Settings("S275", "NO")
    vary, limits = {"load_factor": [1, 2]}, slank.Limits(max_class=3)
    return slank.study(sections, loads, member, settings, vary=vary, limits=limits, out=out)
