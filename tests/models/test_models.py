"""Whole models against one member at a time."""

import numpy as np
import pandas as pd
import pytest
from random_models import model

import slank
from slank.files import loads as loads_module
from slank.models import streaming
from slank.models import whole_model as model_module

MEMBERS, FORCES = model()
SECTIONS = slank.sections("IPE", "HEA")
SPACE = slank.WeldedISpace(range(200, 401, 50), (4, 6), range(120, 301, 30), (8, 10, 17))


def alone(sections, row):
    own = FORCES[FORCES["member"] == row.member]
    return own, slank.check(sections, own, slank.Member(row.length), slank.Settings(steel=row.steel))


def saved(table, folder, form):
    if form == "frame":
        return table
    path = folder / ("forces.csv" if form == "csv" else "forces.parquet")
    if form == "csv":
        table.to_csv(path, index=False)
    else:
        table.to_parquet(path, index=False, row_group_size=form)
    return path


def test_screening_equals_checking_each_member():
    found = slank.screen_model(MEMBERS, FORCES)
    for row, result in zip(MEMBERS.itertuples(), found.itertuples(), strict=True):
        own, expected = alone(row.section, row)
        at = expected.utilisation.argmax()
        assert (result.member, result.utilisation) == (row.member, expected.utilisation.max())
        assert (result.governing, result.passed) == (expected.governing[0, at], expected.passed.all())
        assert (result.case, result.x) == tuple(own.iloc[at][["case", "x"]])
    assert 0 < found["passed"].sum() < len(found)
    pd.testing.assert_frame_equal(slank.screen(None, FORCES, MEMBERS), found)


@pytest.mark.parametrize("sections", [SECTIONS, SPACE], ids=["rolled", "welded"])
def test_each_member_or_group_gets_the_lightest_section_that_serves_it_all(sections):
    found, listed = slank.optimise_model(MEMBERS, FORCES, sections=sections), list(sections)
    worst = pd.DataFrame([alone(listed, row)[1].utilisation.max(axis=1) for row in MEMBERS.itertuples()])
    of_unit = worst.groupby(MEMBERS["group"].fillna(MEMBERS["member"])).transform("max").to_numpy()
    areas = np.where(of_unit <= 1, [round(section.A, 6) for section in listed], np.inf)
    best = np.lexsort((of_unit, areas))[:, 0]
    assert list(found["section"]) == [listed[i].name for i in best]
    assert found["utilisation"].to_numpy() == pytest.approx(worst.to_numpy()[np.arange(len(best)), best])
    before, after = [slank.section(name).A for name in MEMBERS["section"]], areas.min(axis=1)
    tonnage = {"before": MEMBERS["length"] @ before * 7.85e-6, "after": MEMBERS["length"] @ after * 7.85e-6}
    assert found.attrs["tonnage"] == pytest.approx(tonnage)
    assert "Forces change" in found.attrs["assumptions"][0]


@pytest.mark.parametrize("form", ["frame", "csv", 7, 50, 10_000])
@pytest.mark.parametrize("shuffled", [False, True])
def test_neither_the_file_nor_its_order_matters(form, shuffled, tmp_path, monkeypatch):
    expected = slank.screen_model(MEMBERS, FORCES), slank.optimise_model(MEMBERS, FORCES, sections=SECTIONS)
    monkeypatch.setattr(streaming, "BUCKET_ROWS", 60)
    monkeypatch.setattr(streaming, "LARGEST_GROUP", 100)
    monkeypatch.setattr(loads_module, "PIECE", 40)
    monkeypatch.setattr(model_module, "ROWS_PER_TASK", 50)
    loads = saved(FORCES.sample(frac=1, random_state=0) if shuffled else FORCES, tmp_path, form)
    MEMBERS.to_csv(members := tmp_path / "members.csv", index=False)
    pd.testing.assert_frame_equal(slank.screen_model(members, loads), expected[0])
    pd.testing.assert_frame_equal(slank.optimise_model(members, loads, sections=SECTIONS), expected[1])


def test_a_member_without_loads_does_not_pass():
    forces = FORCES[~FORCES["member"].isin(["B0", "B11"])]
    for found in (slank.screen_model(MEMBERS, forces), slank.optimise_model(MEMBERS, forces)):
        bare = found.iloc[[0, 11]]
        assert not bare["passed"].any()
        assert bare["governing"].str.startswith("not verified").all()


def test_an_infeasible_member_keeps_its_old_mass():
    found = slank.optimise_model(MEMBERS, FORCES, sections="IPE 100")
    assert not found["passed"].any()
    assert found["governing"].str.startswith("infeasible").all()
    assert found.attrs["tonnage"]["after"] == found.attrs["tonnage"]["before"]


@pytest.mark.parametrize("form", ["frame", "csv", 50])
def test_numbered_members(form, tmp_path):
    members, forces = (
        table.assign(member=table["member"].str[1:].astype(int)) for table in (MEMBERS, FORCES)
    )
    found = slank.screen_model(members, saved(forces.astype({"member": float}), tmp_path, form))
    assert list(found["utilisation"]) == list(slank.screen_model(MEMBERS, FORCES)["utilisation"])


@pytest.mark.parametrize("form", ["frame", "csv", 50])
@pytest.mark.parametrize(
    ("column", "value", "message"),
    [("member", "B77", "row {}.*: member 'B77'"), ("x", 40.0, "row {}.*beyond"), ("My", np.nan, "row {}")],
)
def test_errors_name_the_file_and_the_row(form, column, value, message, tmp_path):
    forces = FORCES.sample(frac=1, random_state=0, ignore_index=True)
    forces.loc[130, column] = value
    row = 132 if form == "csv" else 131  # the reader counts the header
    with pytest.raises(slank.InputError, match=message.format(row)) as caught:
        slank.screen_model(MEMBERS, saved(forces, tmp_path, form))
    assert form == "frame" or "forces." in str(caught.value)


def test_a_bad_member_is_named_by_file_and_row(tmp_path):
    MEMBERS.assign(section=["IPE 240"] * 11 + ["IPE 241"]).to_csv(tmp_path / "members.csv", index=False)
    with pytest.raises(slank.InputError, match=r"members\.csv, row 13.*IPE 241"):
        slank.screen_model(tmp_path / "members.csv", FORCES)
