"""Bad input gets an InputError that names it and offers the fix."""

import math

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import slank
from slank.inputs.member import Bearing, Holes

MEMBER = slank.Member(5)


def check(loads, member=MEMBER, settings=None):
    return slank.check("IPE 300", loads, member, settings)


@pytest.mark.parametrize(
    ("loads", "message"),
    [
        ({"N": [1, math.nan]}, "'N', row 2: is empty or NaN"),
        ({"My": [1, None], "case": ["a", "b"]}, r"'My', row 2 \(case 'b'\)"),
        ({"Vz": np.array([math.inf])}, "'Vz', row 1: inf is not a finite"),
        ({"N": ["12"]}, "'N', row 1: '12' is not a number"),
        ({"N": [True]}, "not a number"),
        ({"N": [1, 2], "My": [1, 2, 3]}, "'N' has 2 rows where another has 3"),
        ({"N": []}, "no rows"),
        ({"case": ["a"]}, "no force column"),
        ({"N": [[1, 2]]}, "one value for each row"),
        ({"My_mid": 10, "My_shape": "uld"}, "unknown word 'uld'. Did you mean 'udl'"),
        ({"My_1": 10, "My_2": 0, "My_shape": "udl"}, "'My_mid', row 1: is empty"),
        ({"My_1": 10, "My_mid": 9, "My_2": 0, "My_shape": "linear"}, "not midway"),
        ({"My_1": [math.nan], "My_mid": [5], "My_2": [0]}, "'My_1', row 1: is empty"),
        ({"My": 10, "My_shape": "udl"}, "a shape needs"),
        ({"My": 10, "M_cr": -5}, "'M_cr', row 1: -5 is outside"),
        ({"My": 10, "C2": 0.5}, "needs C1"),
        ({"My_mid": 10, "C1": 1.13}, "leaves out the height"),
        ({"My": 10, "limit_state": "SLS"}, "no deflection_limit"),
        ({"My": 10, "limit_state": "ALS"}, "unknown word"),
        ({"My": 10, "x": 7}, "beyond the member's length"),
        ({"F": 10}, "needs the member's bearing"),
        ({"N": 1, "theta": 1300}, "'theta', row 1: 1300 is outside"),
        ({"N": 1, "dk_combination": 3}, "needs annex = 'DK'"),
        (pd.DataFrame([[1, 2]], columns=["N", "N"]), "appears twice"),
        (pa.table({"N": [1.0, None]}), "'N', row 2"),
        (42, "must be a dict"),
    ],
)
def test_loads(loads, message):
    with pytest.raises(slank.InputError, match=message):
        check(loads)


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        *[
            (name, "My")
            for name in ("my", "MY", "M_y", "My_Ed", "M_y,Ed", "My [kNm]", "Myy", "M3", "moment", "M")
        ],
        *[(name, "N") for name in ("n", "N_Ed", "NEd", "P", "Fx", "axial")],
        ("Vzz", "Vz"),
        ("Mx", "T"),
        ("Mcr", "M_cr"),
        ("My_middle", "My_mid"),
        ("thetha", "theta"),
        ("limitstate", "limit_state"),
    ],
)
def test_a_column_that_looks_like_a_misspelt_one(name, meant):
    with pytest.raises(slank.InputError, match=f"Did you mean '{meant}'"):
        check({"Mz": 1, name: 100})


def test_other_columns_ride_along_and_every_container_gives_the_same():
    columns = {"N": [-100, 50], "My": [20.5, 30], "case": ["a", "b"], "comment": ["", "x"], "storey": [1, 2]}
    frame = pd.DataFrame(columns, index=[7, 3])
    expected = check({"N": np.array([-100.0, 50]), "My": np.array([20.5, 30])}).utilisation
    for loads in (columns, frame, frame.convert_dtypes(), pa.table(columns), frame.to_dict("records")):
        result = check(loads)
        assert (result.utilisation == expected).all()
        assert list(result.to_pandas()["case"]) == ["a", "b"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: slank.Member(-1), "length = -1"),
        (lambda: slank.Member(math.nan), "length = nan must be a finite"),
        (lambda: slank.Member(5000), "lengths along a member are in m"),
        (lambda: slank.Member("5"), "must be a number"),
        (lambda: slank.Member(), "'length' is missing"),
        (lambda: slank.Member(5, Lcrz=2), "unknown key 'Lcrz'. Did you mean 'Lcr_z'"),
        (lambda: slank.Member(5, load_at="tpo"), "load_at = 'tpo' should be 'top'"),
        (lambda: slank.Member(5, restraints=[6]), "restraint at 6 m lies beyond"),
        (lambda: slank.Member(5, k_z=0.8), "k_z = 0.8 must be 1"),
        (lambda: slank.Member(5, bearing={"ss": 10, "kind": "d"}), "bearing"),
        (lambda: Holes(20), "how many"),
        (lambda: Bearing(-1, "a"), "ss = -1"),
        (lambda: slank.Settings("S335"), "unknown steel 'S335'. Did you mean"),
        (lambda: slank.Settings(3550), "100 to 700 MPa"),
        (lambda: slank.Settings(annex="SW"), "unknown annex 'SW'"),
        (lambda: slank.Settings(max_utilisation=1.1), "max_utilisation = 1.1"),
        (lambda: slank.Settings(gamma_M0=0.9), "gamma_M0 = 0.9"),
        (lambda: slank.WeldedI(20, 5, 100, 10), "leaves no web"),
        (lambda: slank.WeldedI(300, 10, 15, 10, a=4), "leaves no outstand"),
        (lambda: slank.WeldedI(0.3, 0.01, 0.2, 0.01), "h = 0.3"),
        (lambda: slank.RolledI(300, 150, 7, math.nan, 15), "tf = nan"),
        (lambda: slank.Hat(300, 6, 200, 20, 150, 15), "narrower than the box"),
        (lambda: slank.WeldedISpace(h=[]), "from 1 to"),
        (lambda: slank.section("IPE 305"), "unknown section 'IPE 305'. Did you mean 'IPE 300'"),
        (lambda: slank.sections("IPEE"), "unknown family 'IPEE'. Did you mean"),
        (lambda: slank.sections("IPE", hh=(1, 2)), "unknown filter 'hh'"),
        (lambda: slank.check([], {"N": 1}, MEMBER), "no sections"),
        (lambda: slank.check("IPE 300", {"N": 1}, 5), "slank.Member"),
        (lambda: slank.check("IPE 300", {"N": 1}, MEMBER, workers=0), "workers = 0"),
        (lambda: check({"My": 1, "M_cr": 50}, slank.Member(5, L_LT=0)), "L_LT = 0 holds"),
        (lambda: check({"My": 1}, slank.Member(5, deflection_limit=300)), "needs load rows with limit_state"),
        (
            lambda: check({"N": 1}, slank.Member(5, holes=Holes(20, web=1)), slank.Settings(355)),
            "tensile strength",
        ),
    ],
)
def test_arguments(make, message):
    for _ in range(2):  # validation must not depend on being the first use
        with pytest.raises(slank.InputError, match=message):
            make()


def test_a_matrix_beyond_the_limit_is_refused_at_once():
    with pytest.raises(slank.InputError, match="Use screen"):
        slank.check(["IPE 300"] * 1000, {"N": np.zeros(1_000_000)}, MEMBER)


@pytest.mark.parametrize("name", ["HE 280 A", "hea280", "HEA-280", " he280a ", "HE_280_A"])
def test_spellings_of_a_section(name):
    assert slank.section(name).name == "HEA 280"
