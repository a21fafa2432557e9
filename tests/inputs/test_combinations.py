"""The combinations of EN 1990 against published values and hand calculations."""

import pytest

import slank
from slank import Action, InputError, Settings

FLOOR = [Action("G", "permanent", 10), Action("Q", "B", 8), Action("S", "snow", 4)]
SITE = {"altitude": 100, "s_k": 2.5}


def loads(actions, situation, **settings):
    """The line load of each combination whose name starts with `situation`."""
    table = slank.combinations(actions, Settings(**settings))
    table = table[table["case"].str.startswith(f"{situation}:")]
    return sum(table[action.name] * action.line_load for action in actions)


@pytest.mark.parametrize(
    ("settings", "a", "b"),
    [
        ({"annex": "EN"}, 24.9, 26.475),
        ({"annex": "UK"}, 24.9, 27.4875),
        ({"annex": "NO"}, 26.1, 28.2),
        ({"annex": "SE"}, 13.5, 28.2),
        ({"annex": "SE", "consequence_class": 3}, 13.5, 28.2),
        ({"annex": "SE", "consequence_class": 2}, 12.285, 25.662),
        ({"annex": "DK"}, 12.0, 23.8),
        ({"annex": "DK", "K_FI": 1.1}, 13.2, 26.18),
        ({"annex": "DK", "consequence_class": 3}, 13.2, 26.18),
        ({"annex": "FI"}, 13.5, 27.7),
        ({"annex": "NO", "consequence_class": 1}, 13.5 + 0.9 * 12.6, 12 + 0.9 * 16.2),
    ],
)
def test_6_10a_and_6_10b(settings, a, b):
    found = [
        loads(FLOOR, name, combination="6.10ab", **SITE, **settings).max() for name in ("6.10a", "6.10b")
    ]
    assert found == pytest.approx([a, b])


@pytest.mark.parametrize("annex", ["EN", "UK", "DE"])
def test_6_10_is_the_default_where_it_is_allowed(annex):
    assert loads(FLOOR, "6.10", annex=annex, **SITE).max() == pytest.approx(28.5)


@pytest.mark.parametrize(
    ("annex", "site", "psi_0"),
    [
        ("EN", {}, 0.7),
        ("EN", {"altitude": 1000}, 0.5),
        ("EN", {"altitude": 1001}, 0.7),
        ("SE", {}, 0.8),
        ("SE", {"s_k": 1.5}, 0.6),
        ("SE", {"s_k": 2}, 0.7),
        ("SE", {"s_k": 3}, 0.8),
        ("NO", {"altitude": 0}, 0.7),
    ],
)
def test_snow_goes_by_the_site_and_an_unknown_one_takes_the_highest(annex, site, psi_0):
    assert loads(FLOOR, "characteristic", annex=annex, **site).max() == pytest.approx(18 + 4 * psi_0)


def test_sci_p364_example_2():
    """As quoted by a third party: 63.7 kN/m, 125.0 kN, 539.5 kNm and 269.5 kN, from rounded loads."""
    actions = [Action("G", "permanent", 15, [(3.25, 40)]), Action("Q", "B", 30, [(3.25, 50)])]
    settings = Settings(annex="UK", combination="6.10ab")
    assert loads(actions, "6.10b", annex="UK", combination="6.10ab").max() == pytest.approx(63.7, abs=0.05)
    found = slank.explain("UB 533x210x92", actions, slank.Member(6.5, L_LT=0), settings)
    assert found["M_y_Ed"] == pytest.approx(539.5, abs=0.2)
    assert found.reactions.set_index("case").loc["ULS max", "force"].tolist() == pytest.approx(
        [269.5] * 2, abs=0.15
    )


@pytest.mark.parametrize(
    ("G", "Q", "design"), [(40, 50, 125.0), (3, 0, 3.7), (40, 60, 140.0), (20, 30, 70.0)]
)
def test_sci_p364_loads(G, Q, design):
    actions = [Action("G", "permanent", G), Action("Q", "B", Q)]
    assert loads(actions, "6.10b", annex="UK", combination="6.10ab").max() == pytest.approx(design, abs=0.051)


@pytest.mark.parametrize(("annex", "ratio"), [("UK", 4.44), ("EN", 2.22)])
def test_6_10a_governs_from_a_ratio_of_permanent_to_imposed(annex, ratio):
    for G, governs in ((ratio - 0.01, False), (ratio + 0.01, True)):
        actions = [Action("G", "permanent", G), Action("Q", "B", 1)]
        a, b = (loads(actions, name, annex=annex, combination="6.10ab").max() for name in ("6.10a", "6.10b"))
        assert (a > b) == governs


def test_danish_fire_and_accident():
    usual = [Action("G", "permanent", 5), Action("Q", "A", 4), Action("S", "snow", 2)]
    assert loads(usual, "fire", annex="DK").max() == pytest.approx(6.2)
    assert loads([*usual, Action("A", "fire", 10)], "fire", annex="DK").max() == pytest.approx(16.2)
    assert loads([*usual, Action("A", "accidental", 10)], "accident", annex="DK").max() == pytest.approx(15.8)


def test_imposed_load_leads_a_finnish_fire_with_psi_2():
    assert loads(FLOOR[:2], "fire", annex="FI").max() == pytest.approx(10 + 0.3 * 8)
    assert loads(FLOOR[:2], "fire", annex="EN").max() == pytest.approx(10 + 0.5 * 8)


def test_danish_psi_0_goes_by_what_leads():
    actions = [Action("E", "E", 1), Action("S", "snow", 1), Action("W", "wind", 1)]
    table = slank.combinations(actions, Settings(annex="DK")).query("limit_state == 'ULS'")
    found = {tuple(row) for row in table[["E", "S", "W"]].to_numpy().tolist()}
    assert {(1.5, 0.9, 0.9), (1.2, 1.5, 0.45), (1.2, 0.0, 1.5)} <= found
    assert not [row for row in found if row[2] == 1.5 and row[1]]
    assert set(table["dk_combination"]) == {2}


@pytest.mark.parametrize(("annex", "least"), [("EN", 1.0), ("DK", 0.9), ("FI", 0.9), ("SE", 1.0)])
def test_uplift_meets_the_least_permanent_load_and_no_snow(annex, least):
    actions = [Action("G", "permanent", 2), Action("S", "snow", 3), Action("W", "wind", -4)]
    name, k = "6.10" if annex == "EN" else "6.10b", 1.0 if annex == "SE" else 1.1
    assert loads(actions, name, annex=annex, consequence_class=3).min() == pytest.approx(2 * least - 6 * k)


def test_a_permanent_action_that_lifts_has_its_own_factor():
    found = loads([Action("G", "permanent", 10), Action("up", "permanent", -4)], "6.10")
    assert (found.min(), found.max()) == pytest.approx((10 - 1.35 * 4, 13.5 - 4))


def test_a_permanent_tension_has_its_own_factor():
    table = slank.combinations([Action("G", "permanent", N=-500), Action("tie", "permanent", N=500)])
    assert (500 * (table["tie"] - table["G"])).min() == pytest.approx(500 - 1.35 * 500)


def test_psi_2_cannot_exceed_psi_1():
    with pytest.raises(InputError, match="cannot exceed"):
        Action("Q", "B", 8, psi=(0.3, 0.5, 0.7))


def test_what_acts_together():
    winds = [Action("east", "wind", 3, group="wind"), Action("west", "wind", 5, group="wind")]
    assert loads(winds, "6.10").max() == 7.5
    assert loads([Action("H", "H", 4), Action("S", "snow", 3)], "6.10").max() == 6
    assert loads([Action("a", "B", 4), Action("b", "B", 2)], "6.10").max() == 9
    mixed = [Action("a", "B", 4), Action("b", "C", 2)]
    assert loads(mixed, "6.10").max() == pytest.approx(6 + 1.05 * 2)
    assert loads([*mixed, Action("W", "wind", 1)], "6.10").max() == pytest.approx(9 + 0.9)


def test_service_combinations_and_names():
    found = [loads(FLOOR, name, **SITE).max() for name in ("characteristic", "frequent", "quasi-permanent")]
    assert found == pytest.approx([20, 14, 12.4])
    table = slank.combinations(FLOOR, Settings(**SITE))
    assert list(table) == ["case", "limit_state", "G", "Q", "S"]
    assert table["case"].is_unique
    assert table["case"][0] == "6.10: 1.35 G + 1.5 Q + 0.75 S"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Action("a", "imposed"), "unknown kind 'imposed'"),
        (lambda: Action("", "B"), "name"),
        (lambda: Action("case", "B"), "taken"),
        (lambda: Action("a", "B", "5"), "line_load = '5' must be a number"),
        (lambda: Action("a", "B", (0, 3, 5, 5)), r"list of \(x1, x2, q1, q2\)"),
        (lambda: Action("a", "B", [(3, 1, 5, 5)]), "x2 must be beyond x1"),
        (lambda: Action("a", "B", point_loads=(3, 50)), r"list of \(x, kN\)"),
        (lambda: Action("a", "B", point_loads=[(3000, 50)]), "are in m"),
        (lambda: Action("a", "B", point_loads=[(3, float("nan"))]), "finite"),
        (lambda: Action("a", "permanent", 1, group="g"), "for variable actions"),
        (lambda: Action("a", "B", 1, psi=(7, 5, 3)), "psi"),
        (lambda: Settings(annex="DE", combination="6.10ab"), "'6.10' only"),
        (lambda: Settings(annex="NO", combination="6.10"), "'6.10ab' only"),
        (lambda: Settings(annex="DK", K_FI=1.1, consequence_class=1), "K_FI"),
        (lambda: slank.combinations([FLOOR[0], FLOOR[0]]), "two actions are called 'G'"),
        (lambda: slank.combinations([Action(i, "B", 1) for i in range(20)]), "more than 100,000"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()
