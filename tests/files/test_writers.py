"""Result files."""

import errno
import math
from functools import partial

import openpyxl
import pandas as pd
import pytest

import slank
from slank import InputError
from slank.files import writers
from slank.files.job import read_job
from slank.files.loads import read_loads
from slank.files.member_tables import read_members
from slank.files.piecewise_writer import write_pieces
from slank.files.writers import check_writable, write_table
from slank.runtime.paths import atomic_path

NAMES = ["=SUM(A1)", "+1", "-x", "@a", "'=b", "'c", "Bjälke"]
READERS = {"csv": pd.read_csv, "xlsx": partial(pd.read_excel, engine="openpyxl"), "parquet": pd.read_parquet}


@pytest.mark.parametrize("suffix", READERS)
def test_names_come_back(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    write_table(pd.DataFrame({"member": NAMES, "N": -1.5}), path)
    assert read_loads(path).to_dict("list") == {"member": NAMES, "N": [-1.5] * 7}
    write_table(pd.DataFrame({"member": NAMES, "length": 2}).set_index("member"), path)
    assert read_members(path).member.tolist() == NAMES
    assert list(tmp_path.iterdir()) == [path]


def test_formulas_stay_text(tmp_path):
    frame = pd.DataFrame({"=name": pd.Categorical(["=SUM(A1)"])})
    write_table(frame, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text("utf-8-sig") == "'=name\n'=SUM(A1)\n"
    write_table(frame, tmp_path / "a.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")


@pytest.mark.parametrize("suffix", READERS)
def test_infinity_mixed_names_and_notes(tmp_path, suffix):
    frame = pd.DataFrame(
        {"case": [3, "ULS", None], "u": [0.5, math.inf, math.nan], "passed": [True, False, False]}
    )
    frame.attrs = {"assumptions": ["Fork ends"], "not_checked": ["Torsion"]}
    write_table(frame, path := tmp_path / f"a.{suffix}")
    back = READERS[suffix](path)
    assert back.u.astype(float).tolist()[:2] == [0.5, math.inf]
    assert back.passed.tolist() == [True, False, False]
    if suffix == "parquet":
        assert back.attrs == frame.attrs
    if suffix == "xlsx":
        notes = list(openpyxl.load_workbook(path)["Notes"].values)
        assert notes == [("assumptions", "Fork ends"), ("not_checked", "Torsion")]


def test_a_failure_leaves_the_old_file(tmp_path):
    def fill_the_disk():
        with atomic_path(path) as temporary:
            temporary.write_text("half")
            raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "a.csv").write_text("old")
    with pytest.raises(InputError, match=r"a\.csv: cannot be written \(No space"):
        fill_the_disk()
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_refusals(tmp_path, monkeypatch):
    (tmp_path / "b.csv").mkdir()
    for name, message in (("a.txt", "must end in"), ("no/a.csv", "no folder"), ("b.csv", "is a folder")):
        with pytest.raises(InputError, match=message):
            check_writable(tmp_path / name)
    monkeypatch.setattr(writers, "XLSX_ROWS", 3)
    with pytest.raises(InputError, match="do not fit"):
        write_table(pd.DataFrame({"u": [1, 2, 3]}), tmp_path / "a.xlsx")


def test_every_file_name_may_start_at_home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "m.csv").write_text("member,section,length,restraint_spacing\nB1,IPE 300,6,2\n")
    (tmp_path / "f.csv").write_text("member,My\nB1,50\n")
    (tmp_path / "j.toml").write_text('members = "~/m.csv"\nloads = "f.csv"\n')
    expected = slank.check("IPE 300", {"My": 50}, slank.Member(6, restraints=[2, 4])).utilisation[0, 0]
    assert slank.screen_model("~/m.csv", "~/f.csv")["utilisation"][0] == expected
    assert read_job("~/j.toml").files == [tmp_path / "f.csv", tmp_path / "m.csv"]
    slank.study("IPE", {"My": 50}, slank.Member(6), vary={"span": [4]}, out="~/s.parquet")
    assert (tmp_path / "s.parquet").is_file()


def test_a_report_keeps_the_link_and_the_mode_of_the_file_that_it_replaces(tmp_path):
    (target := tmp_path / "signed.html").write_text("old")
    target.chmod(0o600)
    (link := tmp_path / "latest.html").symlink_to(target)
    spans = (span for span in (4, 6))
    slank.write_report(link, "study", "IPE", {"My": 50}, slank.Member(6), vary={"span": spans})
    assert link.is_symlink()
    assert "Parametric study" in target.read_text("utf-8")
    assert target.stat().st_mode & 0o777 == 0o600


def test_a_csv_file_in_pieces_names_what_was_ignored_once(tmp_path):
    note = "Ignored in the loads: column 'storey'."
    first, second = pd.DataFrame({"a": [1, 2]}), pd.DataFrame({"a": [3, 4]})
    first.attrs = second.attrs = {"assumptions": [note]}
    write_pieces(first, iter([second]), tmp_path / "r.csv")
    lines = (tmp_path / "r.csv").read_text("utf-8-sig").splitlines()
    assert lines == ["a,ignored", f"1,{note}", "2,", "3,", "4,"]
