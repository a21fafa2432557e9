"""What slenderness gains: python examples/slender_sections.py comparison.png

First, four beams of equal area whose webs grow taller and thinner, from class 1 to class 4. Then a
beam-column, rolled against welded. The spans, loads and flanges are those of a Swedish thesis on slender
sections; the four webs are chosen here.
"""

import sys

from matplotlib.figure import Figure

import slank

MEMBER = slank.Member(length=5, Lcr_z=2.5, L_LT=2.5, Lcr_T=2.5)
SETTINGS = slank.Settings(steel="S355", annex="SE")
WEB_AREA = 4800  # mm2; with two flanges of 250 x 16 it makes 12,800, before the welds

print(f"{'web, mm':<12}{'class':>5}{'M_c,Rd':>9}{'M_b,Rd':>9}  kNm")
beams = {}
for tw in (10, 8.5, 7.5, 6):
    h_w = WEB_AREA / tw
    found = slank.explain(slank.WeldedI(h_w + 32, tw, 250, 16, a=4), {"My": 100}, MEMBER, SETTINGS)
    web = f"{h_w:.0f} x {tw:g}"
    beams[f"{web}\nclass {found['section_class']}"] = found
    print(f"{web:<12}{found['section_class']:>5}{found['M_c_y_Rd']:>9.0f}{found['M_b_Rd']:>9.0f}")

load = {"N": -600, "My": 200}
columns = {
    "lightest HEA": slank.select("HEA", load, MEMBER, SETTINGS).section,
    "lightest IPE": slank.select("IPE", load, MEMBER, SETTINGS).section,
    "welded, thesis": slank.WeldedI(550, 4, 300, 9, a=6),
    "lightest welded": slank.minimise(slank.WeldedISpace(), load, MEMBER, SETTINGS).section,
}
print(f"\n{'':<17}{'section':<22}{'A, mm2':>7}{'saving':>8}{'utilisation':>13}")
for name, section in columns.items():
    saving = 1 - section.A / columns["lightest HEA"].A
    utilisation = slank.explain(section, load, MEMBER, SETTINGS).utilisation
    print(f"{name:<17}{section.name:<22}{section.A:>7.0f}{saving:>8.0%}{utilisation:>13.2f}")

if len(sys.argv) > 1:
    figure = Figure(figsize=(11, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    for symbol, label in (("M_c_y_Rd", "cross-section"), ("M_b_Rd", "with lateral-torsional buckling")):
        left.plot(list(beams), [found[symbol] for found in beams.values()], "o-", label=label)
    left.set(title="Equal area", xlabel="web, mm", ylabel="moment resistance, kNm", ylim=0)
    left.legend(frameon=False, loc="lower right")
    right.bar_label(right.bar(list(columns), [section.A for section in columns.values()], 0.5), fmt="%.0f")
    right.set(title="Equal load: 600 kN and 200 kNm", ylabel="area, mm2")
    right.margins(y=0.1)
    figure.savefig(sys.argv[1], dpi=150)
