"""What users are told about file names, code pages and the place of an unknown member."""

import json

import pandas as pd
import pytest
from typer.testing import CliRunner

import slank
from slank import InputError
from slank.cli import app
from slank.files.job import read_job
from slank.files.tables import generic

MEMBERS = {"member": ["B1"], "section": "IPE 300", "length": 4}


@pytest.mark.parametrize("name", ["results", "new", "table", "beams", "forces", "sap", "uls"])
@pytest.mark.parametrize(
    "line", ['loads = "{}"', 'loads = {{ file = "{}" }}', 'members = "{}"', 'sections = [{{ file = "{}" }}]']
)
def test_backslashes_in_a_job(tmp_path, line, name):
    loads = "" if line.startswith("loads") else "loads = { N = 1 }"
    named = line.format(f"data\\{name}.csv")
    (tmp_path / "job.toml").write_text(f"{named}\n{loads}\n[member]\nlength = 3\n")
    with pytest.raises(InputError, match=r"with / in place of \\") as caught:
        read_job(tmp_path / "job.toml")
    assert str(caught.value).isprintable()


@pytest.mark.parametrize("name", [r"'data\results.csv'", r'"data\\results.csv"'])
def test_backslashes_that_toml_keeps(tmp_path, name):
    (tmp_path / "job.toml").write_text(f"loads = {name}\n[member]\nlength = 3\n")
    assert read_job(tmp_path / "job.toml").files == [tmp_path / "data" / "results.csv"]


def test_backslashes_in_python():
    with pytest.raises(InputError, match=r"with / in place of \\"):
        slank.read_loads("data\results.csv")


@pytest.mark.parametrize("heading", ["Iw [dm6]", "Iw_dm6", "I_w (dm⁶)", "Iw [dm^6]"])
def test_warping_constant_in_dm6(tmp_path, heading):
    (tmp_path / "s.csv").write_text(f"shape,h,b,tw,tf,{heading}\nWeldedI,300,150,7,11,0.126\n", "utf-8")
    assert slank.read_sections(tmp_path / "s.csv")[0].Iw == pytest.approx(1.26e11)


def test_a_guessed_code_page_is_reported_in_python(tmp_path):
    (tmp_path / "s.csv").write_text("name,shape,process,d,t\nRør,CHS,CF,100,5\n", "cp1252")
    with pytest.warns(UnicodeWarning, match="s.csv is not Unicode"):
        assert slank.read_sections(tmp_path / "s.csv")[0].name == "Rør"
    (tmp_path / "m.csv").write_text("member,section,length\nSøyle,IPE 300,3\n", "cp1252")
    frame = slank.screen_model(tmp_path / "m.csv", {"member": ["Søyle"], "N": [-10]})
    assert any("m.csv is not Unicode" in note for note in frame.attrs["assumptions"])


@pytest.mark.parametrize("verb", ["screen", "explain"])
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_a_guessed_code_page_is_reported_for_every_file_of_a_job(tmp_path, verb, encoding):
    files = {
        "job.toml": 'title = "Bygg Ø"\nmembers = "m.csv"\nloads = "f.csv"\nsections = { file = "s.csv" }\n',
        "m.csv": "member,section,length\nSøyle,IPE 300,3\n",
        "f.csv": "member,N\nSøyle,-10\n",
        "s.csv": "name,shape,process,d,t\nRør,CHS,CF,100,5\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content, encoding)
    result = CliRunner().invoke(app, [verb, str(tmp_path / "job.toml"), "--json"])
    found = json.loads(result.stdout)
    notes = " ".join([*found["assumptions"], *found["reading"]["notes"]])
    assert [notes.count(f"{name} is not Unicode") for name in files] == [encoding == "cp1252"] * 4


@pytest.mark.parametrize("before", [1, generic.HEAD // 5])
def test_an_unknown_member_has_the_row_that_a_spreadsheet_shows(tmp_path, before):
    (tmp_path / "f.csv").write_text("Forces\n\nBeam,N\n,kN\n" + "B1,-10\n" * before + "B9,-10\n")
    with pytest.raises(InputError, match=rf"f.csv, row {before + 5}, column 'Beam': member 'B9' has forces"):
        slank.screen_model(MEMBERS, tmp_path / "f.csv")


def test_an_unknown_member_in_other_kinds_of_file(tmp_path):
    frame = pd.DataFrame({"member": ["B1", "B9"], "N": -10})
    frame.to_excel(tmp_path / "f.xlsx", sheet_name="ULS", index=False)
    frame.to_parquet(tmp_path / "f.parquet")
    # The rows of an export are sorted by member, which makes B9 the third.
    rows = "Frame,Station,OutputCase,P\nText,m,Text,KN\nB1,0,a,-1\nB9,0,a,-1\nB1,4,a,-1\n"
    (tmp_path / "sap.csv").write_text(rows)
    for name, place in {"f.xlsx": "sheet 'ULS', row 3", "f.parquet": "row 2", "sap.csv": "row 4"}.items():
        with pytest.raises(InputError, match=rf"{place}\b.*member 'B9' has forces"):
            slank.screen_model(MEMBERS, tmp_path / name)


@pytest.mark.parametrize("before", [1, generic.HEAD // 5])
@pytest.mark.parametrize("members", ['members = "m.csv"', 'sections = ["IPE 300"]\n[member]\nlength = 4'])
def test_a_refused_row_has_the_number_that_a_spreadsheet_shows(tmp_path, before, members):
    rows = "B1,a,0,-10\n" * before + "\nB1,a,9,-10\n"
    (tmp_path / "f.csv").write_text("Forces\n\nmember,case,x [m],N\n" + rows)
    pd.DataFrame(MEMBERS).to_csv(tmp_path / "m.csv", index=False)
    (tmp_path / "job.toml").write_text(f'loads = "f.csv"\n{members}')
    said = " ".join(CliRunner().invoke(app, ["check", str(tmp_path / "job.toml")]).output.split())
    assert f"f.csv, row {before + 5}, column 'x [m]' (case 'a', member 'B1'): 9 m is beyond" in said


def test_a_refused_row_of_an_export_is_not_given_as_a_row_of_the_file(tmp_path):
    (tmp_path / "f.csv").write_text("Frame,Station,OutputCase,P\nText,m,Text,KN\nB1,9,a,-1\nB1,0,a,-1\n")
    with pytest.raises(InputError, match=r"column 'x', sorted row 2 \(case 'a', member 'B1'\)"):
        slank.screen_model(MEMBERS, tmp_path / "f.csv")
