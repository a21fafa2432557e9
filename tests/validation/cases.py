"""Published figures, each with the calculation that should reproduce it."""

from collections.abc import Callable, Iterator
from functools import cache
from types import SimpleNamespace
from typing import NamedTuple

import slank
from slank import Member, RolledI, Settings, WeldedI
from slank.catalogue.rounds import RoundBar
from slank.checks.limits_of_load import critical_temperature
from slank.inputs.member import Bearing
from slank.kernels.member import buckling
from slank.kernels.section import plates

TOLERANCE = 0.015


class Figure(NamedTuple):
    """`second_hand` marks a figure taken from a third party, without the original being opened.

    A `tolerance` above the usual one needs a `cause`.
    """

    example: str
    source: str
    second_hand: bool
    quantity: str
    published: float
    ours: Callable[[], float]
    tolerance: float = TOLERANCE
    cause: str = ""


def run(section, row, member, settings):
    """The explanation, worked out on first use."""
    return cache(lambda: slank.explain(section, row, member, settings))


def figures(
    example, source, second_hand, calculation, published, derived=None, causes=None
) -> Iterator[Figure]:
    """A quantity is a symbol of `explain`, unless `derived` has a function of the explanation for it."""
    for quantity, value in published.items():
        get = (derived or {}).get(quantity, lambda found, symbol=quantity: found[symbol])
        note = (causes or {}).get(quantity, ())
        yield Figure(example, source, second_hand, quantity, value, lambda get=get: get(calculation()), *note)


def forks(length, **options):
    return Member(length, **{"load_at": "shear_centre"} | options)


HELD = Member(1.4, Lcr_y=0, Lcr_z=0, Lcr_T=0, L_LT=0)
BEFORE_F = {"chi_LT before f": lambda found: found["chi_LT"] * found["f"]}
IPE_500_DIAGRAM = {"My_1": -100, "My_mid": 198.8, "My_2": -100, "My_shape": "udl"}
UC_203 = RolledI(203.2, 203.6, 7.2, 11, 10.2)
UB_457 = RolledI(453.4, 189.9, 8.5, 12.7, 10.2)
BLUE_BOOK = "SCI Steel for Life Blue Book, UK annex (2019)"


def eccs_119():
    source = "ECCS TC8 no. 119, worked example 5, by way of SCIA's benchmark"
    row = {"N": -500, "Mz_1": 25, "Mz_2": 0} | IPE_500_DIAGRAM
    published = {
        "N_cr_y": 71038,
        "N_cr_z": 3157,
        "chi_z": 0.644,
        "M_cr_0": 899,
        "M_cr": 1079,
        "chi_LT": 0.789,
    }
    published |= {
        "lambda_0": 0.757,
        "C_mz": 0.771,
        "C_yy": 0.981,
        "C_yz": 0.863,
        "C_zy": 0.843,
        "C_zz": 1.014,
    }
    published |= {"eq_6_61": 0.964}
    cause = "The source divides the general case's chi_LT by f, which the standard offers with 6.3.2.3 only."
    causes = {"eq_6_61": (0.035, cause)}
    general = Settings(235, ltb="general")
    yield from figures(
        "eccs119-A", source, True, run("IPE 500", row, forks(3.75), general), published, None, causes
    )
    # This M_cr gives the source's chi_LT = 0.826 on curve b, and leaves lambda_0 as it is.
    matched = run("IPE 500", row | {"M_cr": 1328}, forks(3.75), general)
    published = {"chi_LT": 0.826} | {
        key: published[key] for key in ("C_yy", "C_yz", "C_zy", "C_zz", "eq_6_61")
    }
    yield from figures("eccs119-A, with its chi_LT", source, True, matched, published)
    published = {"lambda_LT": 0.697, "chi_LT before f": 0.827, "chi_LT": 0.867, "k_c": 0.907, "C_my": 0.925}
    published |= {"C_mLT": 0.925, "C_mz": 0.6, "k_yy": 0.924, "k_yz": 0.489, "k_zy": 0.961, "k_zz": 0.815}
    annex_b = run("IPE 500", row, forks(3.75), Settings(235, interaction="B"))
    yield from figures("eccs119-B", source, True, annex_b, published, BEFORE_F)


def beam_columns():
    yield from figures(
        "csi-001",
        "CSI ETABS verification, EN 3-2005 example 001",
        True,
        run(
            "IPE 200",
            {"N": -210, "My_1": 0, "My_2": 43},
            Member(3.5, Lcr_z=0, Lcr_T=0, L_LT=0),
            Settings(235),
        ),
        {"lambda_y": 0.451, "chi_y": 0.939, "N / N_b_y_Rd": 0.334, "eq_6_61": 0.98},
        {"N / N_b_y_Rd": lambda found: found.checks["buckling_y"]},
    )
    cause = "The source takes lambda_LT = 0.76 from a simplified rule, where M_cr gives less."
    row = {"N": -590, "My_1": 30, "My_2": 0, "Mz_1": 1, "Mz_2": 0}
    yield from figures(
        "p364-11",
        "SCI P364, example 11",
        True,
        run(UC_203, row, forks(5), Settings("S275", "UK", "B")),
        {"chi_y": 0.8, "chi_z": 0.47, "M_N_y_Rd": 97.9, "M_N_z_Rd": 61.6, "chi_LT": 0.94, "k_yy": 0.73}
        | {"k_yz": 0.75, "k_zy": 0.78, "k_zz": 1.25, "eq_6_61": 0.64, "eq_6_62": 0.98},
        causes={"chi_LT": (0.07, cause), "eq_6_61": (0.035, cause), "eq_6_62": (0.025, cause)},
    )
    matched = run(UC_203, row | {"M_cr": 497e3 * 275e-6 / 0.76**2}, forks(5), Settings("S275", "UK", "B"))
    published = {"chi_LT": 0.94, "eq_6_61": 0.64, "eq_6_62": 0.98}
    cause = "Not traced: the factors are quoted to two places only."
    causes = dict.fromkeys(("chi_LT", "eq_6_61"), (0.02, cause))
    example, source = "p364-11, with its lambda_LT", "SCI P364, example 11"
    yield from figures(example, source, True, matched, published, None, causes)
    row = {"N": -300, "My_mid": 32, "My_shape": "udl", "M_cr": 220.9}
    yield from figures(
        "sofistik-en29",
        "Schneider Bautabellen, 21st edition, example 8-41, as SOFiSTiK DCE-EN29",
        True,
        run("HEA 200", row, Member(8, restraints=[4]), Settings("S235", "DE", "B", f_modification=False)),
        {"chi_y": 0.58, "chi_z": 0.63, "lambda_LT": 0.676, "chi_LT": 0.88, "C_my": 0.95, "C_mLT": 0.8}
        | {"k_yy": 1.292, "k_zy": 0.936, "eq_6_61": 0.96, "eq_6_62": 0.79},
    )


def belgian_utilisation(found):
    """slank has no Belgian annex, so its lambda_LT,0 = 0.2 and beta = 1 go to the rule directly."""
    return 68.7 * buckling.per_chi(found["lambda_LT"], 0.34, 0.2, 1.0) * found["f"] / found["M_c_y_Rd"]


def beams():
    source, section = (
        "Gardner and Nethercot, Designers' Guide, example 6.8",
        RolledI(762.2, 266.7, 14.3, 21.6, 16.5),
    )
    row, settings, published = (
        {"My_1": 1276.7, "My_2": 0},
        Settings(275, ltb="general"),
        {"M_cr": 4311, "chi_LT": 0.82},
    )
    causes = {"M_cr": (0.02, "The source's C1 = 1.879 is from an old table; the eigenvalue gives 1.85.")}
    yield from figures(
        "dg-6.8", source, True, run(section, row, forks(5.1), settings), published, None, causes
    )
    given = run(section, row | {"C1": 1.879}, forks(5.1), settings)
    yield from figures("dg-6.8, with its C1", source, True, given, published)
    yield from figures(
        "p364-3",
        "SCI P364, example 3",
        True,
        run(UB_457, {"My": 260, "Vz": 137, "C1": 2.65}, forks(9), Settings("S275", "UK")),
        {"M_cr_0": 134.2, "M_cr": 355.7, "lambda_LT": 1.07, "chi_LT before f": 0.6, "f": 0.83, "chi_LT": 0.72}
        | {"M_b_Rd": 291},
        BEFORE_F,
    )
    table = {
        1.0: (477, 319, 210, 132, 75.7),
        1.35: (522, 393, 268, 168, 102),
        1.77: (522, 460, 336, 207, 132),
        2.5: (522, 522, 434, 292, 174),
    }
    for C1, resistances in table.items():
        for length, M_b_Rd in zip((2, 4, 6, 9, 14), resistances, strict=True):
            beam = run(UB_457, {"My": 50, "C1": C1}, forks(length), Settings("S355", "UK"))
            yield from figures(
                f"bluebook-ltb, C1 {C1}, {length} m", BLUE_BOOK, False, beam, {"M_b_Rd": M_b_Rd}
            )
    yield from figures(
        "scia26",
        "A recorded run of SCIA Engineer 26, Belgian annex",
        True,
        run("IPE 300", {"My": 68.7, "C1": 1.35, "C2": 0.63, "k_c": 0.86}, Member(6), Settings("S235")),
        {"M_c_y_Rd": 147.65, "M_cr": 84.93, "utilisation, Belgian curve": 1.08},
        {"utilisation, Belgian curve": belgian_utilisation},
    )
    yield from figures(
        "sofistik-en24",
        "SOFiSTiK DCE-EN24",
        True,
        run("IPE 500", IPE_500_DIAGRAM, forks(3.75), Settings(235)),
        {"M_cr_0": 895, "C1": 1.194},
        {"C1": lambda found: found["M_cr"] / found["M_cr_0"]},
    )
    cause = "The source's section has 10 mm root fillets, which raise I_T; ours is of plain plates."
    for name, row, M_cr in (("uniform", {"My": 1}, 204.12), ("udl", {"My_mid": 3.125}, 60.89 * 3.125)):
        beam = run(WeldedI(300, 10, 200, 10, 120, 10), row, forks(5), Settings(235))
        example, source = f"ltbeamn-monosym-5m, {name}", "A recorded run of LTBeamN"
        yield from figures(example, source, True, beam, {"M_cr": M_cr}, None, {"M_cr": (0.045, cause)})


def columns():
    yield from figures(
        "p364-9",
        "SCI P364, example 9",
        True,
        run(RolledI(355.6, 368.6, 10.4, 17.5, 15.2), {"N": -3500}, Member(6), Settings("S355", "UK")),
        {"N_c_Rd": 5658, "N_b_y_Rd": 5010, "N_b_z_Rd": 3678, "N_cr_T": 11000, "N_b_T_Rd": 4017},
    )
    yield from figures(
        "dlubal-heb300",
        "Dlubal RF-/STEEL EC3 manual, example 8.2",
        False,
        run("HEB 300", {"N": -2520}, Member(3), Settings("S235", "DE", fy_from="table 3.1")),
        {"N_cr_z": 19712.9, "chi_z": 0.886, "N_b_z_Rd": 2821.8, "utilisation": 0.893},
    )


def cross_sections():
    yield from figures(
        "csi-002",
        "CSI ETABS verification, EN 3-2005 example 002",
        True,
        run(RolledI(412.8, 179.5, 9.5, 16, 10.2), {"My": 367.5, "Vz": 525}, HELD, Settings("S275")),
        {"M_c_y_Rd": 412.8, "V_pl_z_Rd": 689.2, "M_y_V_Rd": 386.8},
    )
    for n, M_y, M_z in ((0.2, 160, 82), (0.4, 120, 78.3), (0.6, 80.1, 63.4), (0.9, 20, 20.1)):
        column = run(UC_203, {"N": -n * 5870 * 0.355, "My": 1, "Mz": 1}, HELD, Settings("S355", "UK"))
        yield from figures(
            f"bluebook-MN, n {n}", BLUE_BOOK, False, column, {"M_N_y_Rd": M_y, "M_N_z_Rd": M_z}
        )


def panel_rho(psi, ratio):
    stress = SimpleNamespace()
    plates.internal_stress(1, psi, stress)
    return 1 - plates.internal_gap(stress, 1 / ratio)[1]


def panels():
    # No section holds this panel alone, so the plate rule is called directly.
    source = "JRC EUR 22898 EN, chapter 17"
    yield Figure("jrc-class4-panel", source, True, "rho", 0.871, lambda: panel_rho(0.406, 492 / 8))
    yield from figures(
        "jrc-shear-panel",
        "JRC, Bridge Design to Eurocodes: worked examples (2012), chapter 6",
        True,
        run(
            WeldedI(2800, 18, 1000, 40),
            {"Vz": 1000},
            Member(16, stiffener_spacing=8),
            Settings(345, gamma_M1=1.1),
        ),
        {"k_tau": 5.802, "tau_cr": 48.22},
        {"tau_cr": lambda found: 345 * (0.76 / found["lambda_w"]) ** 2},  # (5.3)
    )


def hollow_section():
    yield from figures(
        "dg-6.9-rhs",
        "Gardner and Nethercot, Designers' Guide, 2nd edition, example 6.9",
        True,
        run("RHS 200x100x16 HF", {"N": -90}, Member(7.2, Lcr_z=2.4), Settings(355)),
        {"N_cr_y": 1470, "N_cr_z": 4127, "N_b_y_Rd": 1209, "N_b_z_Rd": 2266},
    )


def patch_loads():
    table = [(0, 0, 174), (50, 0, 273), (100, 0, 359), (200, 0, 529), (350, 0, 687)]
    table += [(0, 290, 490), (50, 240, 549), (100, 190, 603), (200, 120, 687), (350, 120, 687)]
    for ss, c, published in table:
        found = run(UB_457, {"F": 100}, Member(5, bearing=Bearing(ss, "c", c)), Settings(355))
        name = f"F_Rd, ss = {ss}, c = {c}"
        yield Figure(
            "bluebook-patch-ub457", BLUE_BOOK, False, name, published, lambda found=found: found()["F_Rd"]
        )


def fire():
    source, steel = "SZS steeltec 02:2015", Settings(235)

    def hottest(section, row, member, settings=steel):
        return lambda: critical_temperature(section, row, member, settings).item()

    column = run("HEA 300", {"N": -1205, "theta": 20}, Member(3), steel)
    yield from figures("szs-fire-column", source, True, column, {"lambda_z": 0.427, "N_b_z_Rd": 2010})
    yield Figure(
        "szs-fire-column", source, True, "theta_cr", 580, hottest("HEA 300", {"N": -1205}, Member(1.5))
    )
    for length, published in ((2, 684), (3, 667)):
        bar = hottest(RoundBar(280), {"N": -3000}, Member(length))
        yield Figure("szs-fire-column", source, True, f"theta_cr, 280 mm bar, {length} m", published, bar)
    beam = run("IPE 300", {"My": 67.5, "theta": 20}, HELD, steel)
    yield from figures("szs-fire-beam", source, True, beam, {"M_c_y_Rd": 148})
    # The source's kappa = 0.7 goes on the moment, as slank takes the temperature as uniform.
    yield Figure("szs-fire-beam", source, True, "theta_cr", 654, hottest("IPE 300", {"My": 0.7 * 67.5}, HELD))
    hot = run("HEB 300", {"N": -1000, "theta": 524}, Member(3), steel)
    yield from figures(
        "dlubal-heb300-de", "Dlubal RF-/STEEL EC3 manual, example 8.2", False, hot, {"k_y_theta": 0.704}
    )


FIGURES = [*eccs_119(), *beam_columns(), *beams(), *columns(), *cross_sections(), *panels()]
FIGURES += [*hollow_section(), *patch_loads(), *fire()]
