"""S420, S460 and S690 without a delivery letter."""

import pytest

import slank
from slank.kernels.fields import STEEL_STEPS


@pytest.mark.parametrize(
    ("steel", "t", "fy", "fu"),
    [
        ("S460", 16, 460, 530),  # f_u of S460MH
        ("S460", 17, 440, 530),
        ("S460", 64, 410, 510),
        ("S460", 110, 380, 490),  # f_y of S460N, f_u of S460M
        ("S460", 200, 370, 490),
        ("s 420", 16, 420, 500),
        ("S420", 70, 370, 480),
        ("S420", 250, 320, 460),
        ("S690", 50, 690, 770),
        ("S690", 51, 650, 760),
    ],
)
def test_the_weakest_grade_at_each_thickness(steel, t, fy, fu):
    settings, bar = slank.Settings(steel), slank.RectangularBar(300, t)
    found = slank.check(bar, {"N": 1000}, slank.Member(1), settings)
    assert found.utilisation[0, 0] == pytest.approx(1e6 / (300 * t * fy))
    grade = settings.grade
    assert next(value for end, value in zip(grade.t_max, grade.fu, strict=True) if t <= end) == fu
    assert len(grade.t_max) <= STEEL_STEPS
    assert "weakest" in found.assumptions[0]


def test_table_3_1():
    grade = slank.Settings("S460", fy_from="table 3.1").grade
    assert (grade.t_max, grade.fy, grade.fu) == ((40, 80), (460, 430), (530, 530))
    with pytest.raises(slank.InputError, match=r"in Table 3\.1"):
        slank.Settings("S690", fy_from="table 3.1")


@pytest.mark.parametrize("steel", ["S460J2", "S460+N", "S460H", "S500"])
def test_other_steels_are_not_guessed(steel):
    with pytest.raises(slank.InputError, match="unknown steel"):
        slank.Settings(steel)


@pytest.mark.parametrize(("bare", "full"), [("S420", "S420N"), ("S460", "S460M"), ("S690", "S690Q")])
def test_columns_buckle_on_the_curves_of_the_full_grade(bare, full):
    job = (["HEB 300", "IPE 400", "SHS 200x200x8 HF"], {"N": -900}, slank.Member(6))
    found, expected = (slank.check(*job, slank.Settings(steel)).utilisation for steel in (bare, full))
    assert (found == expected).all()


@pytest.mark.parametrize(("steel", "warned"), [("S420", False), ("S460", False), ("S690", True)])
def test_warnings_follow_the_grades_of_that_name(steel, warned):
    sections = ["IPE 300", "SHS 200x200x8 HF", "SHS 200x200x8 CF"]
    notes = " ".join(slank.check(sections, {"N": 1}, slank.Member(1), slank.Settings(steel)).assumptions)
    assert ("is not a steel to EN 10210" in notes, "rest on one source" in notes) == (warned, warned)
