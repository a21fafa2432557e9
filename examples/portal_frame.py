"""A portal frame from PyNite to stable sections. It needs `pip install "slank[pynite]"`.

python examples/portal_frame.py [picture.png]
"""

import sys

from Pynite import FEModel3D

import slank

frame = FEModel3D()  # kN and m, with Y upward
frame.add_material("S355", E=210e6, G=81e6, nu=0.3, rho=77)
frame.add_section("first guess", A=5e-3, Iy=1e-5, Iz=1e-4, J=2e-7)
for node, (x, y) in {"A": (0, 0), "B": (0, 5), "C": (7, 6), "D": (14, 5), "E": (14, 0)}.items():
    frame.add_node(node, x, y, 0)
    frame.def_support(node, y == 0, y == 0, True, True, True, False)  # pinned feet, held out of plane
for name in ("AB", "BC", "CD", "ED"):
    frame.add_member(name, name[0], name[1], "S355", "first guess")
frame.add_member_self_weight("FY", -1, "G")
for rafter in ("BC", "CD"):
    frame.add_member_dist_load(rafter, "FY", -3, -3, case="G")
    frame.add_member_dist_load(rafter, "FY", -8, -8, case="snow")
frame.add_member_dist_load("AB", "FX", 3, 3, case="wind")
frame.add_load_combo("snow leads", {"G": 1.35, "snow": 1.5, "wind": 0.9})
frame.add_load_combo("wind leads", {"G": 1.35, "snow": 0.75, "wind": 1.5})
frame.analyze_PDelta()

# What the analysis does not know: which members are alike, and where stays hold them sideways.
members = {
    "member": ["AB", "ED", "BC", "CD"],
    "group": ["columns", "columns", "rafters", "rafters"],
    "restraint_spacing": [2.5, 2.5, 2.4, 2.4],
}
result = slank.redesign(frame, slank.sections("IPE", "HEA"), members=members, units="kN, m")
print(result)
slank.plot_model(result.model, result.results).savefig(sys.argv[1] if sys.argv[1:] else "portal_frame.png")
