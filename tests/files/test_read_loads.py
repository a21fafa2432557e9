"""Tables in slank's own layout, as people save them."""

import datetime
import pickle
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest

from slank import InputError
from slank.files import loads
from slank.files.loads import iter_loads, read_loads
from slank.files.member_tables import read_members
from slank.files.tables import generic, text
from slank.files.tables.parquet import parquet_plan

EXPECTED = {"case": ["Snö", "Vind"], "N": [-1200.5, 30.0], "My": [45.25, 0.0]}


def saved(tmp_path, content, encoding="utf-8"):
    path = tmp_path / "loads.csv"
    path.write_bytes(content.encode(encoding))
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "content",
    [
        "case,N,My\nSnö,-1200.5,45.25\nVind,30,0",
        "sep=;\r\nCASE;n;MY\r\nSnö;-1200,5;45,25\r\nVind;30;0\r\n;;\r\n",
        "Hall B, forces\n\nLoad case\tN_Ed\tM_y,Ed\n\nSnö\t-1 200,5\t45,25\n\nVind\t30\t0\n",
        'case,N [N],"M_y,Ed (Nmm)"\nSnö,"-1,200,500.0",45.25e6\nVind,30000,0\n',
        "case;N;My\n-;[MN];kN·m\nSnö;-1.2005;45.25\ncase;N;My\nVind;0.03;0\n",
        ",case, N_kN, M_y,Ed,note\r0, Snö , -1200.5, 45.25,a\r1,Vind,+30,0,\r",
    ],
)
def test_same_result(tmp_path, content, encoding):
    pd.testing.assert_frame_equal(read_loads(saved(tmp_path, content, encoding)), pd.DataFrame(EXPECTED))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("N,My\n", "no rows"),
        ("Title\n\nN,My\n1,2\n\n3,\n", r"loads.csv, row 6, column 'My': is empty"),
        ("N,My\n1,abc\n", "row 2, column 'My': 'abc' is not a number"),
        ("N,My\nnan,1\n", "not a number"),
        ("N,My\n1e999,1\n", "not a finite"),
        ("N;My\n1,250;3\n", "thousands separator"),
        ("N;My\n1.250;3\n", "thousands separator"),
        ("N;My\n1.250;3,5\n", "thousands separator"),
        ("N;My\n1.5;3,5\n", "does not go with"),
        ("N,My\n1,5,3,5\n", "no heading"),
        ("N,My,C1\n1,5\n", "only 2 of 3"),
        ("N,Myy\n1,2\n", "Did you mean 'My'"),
        ("Axial,Moment\n1,2\n", "Did you mean 'N'"),
        ("N,Wind [kN]\n1,2\n", "holds forces"),
        ("N,N_Ed\n1,2\n", "both stand for N"),
        ("N [N],My\n1,2\n", "column 'My': has no unit"),
        ("Forces in N and Nmm\nN,My\n1,2\n", "has no unit"),
        ("N,My [kN/m]\n1,2\n", "not a unit of moment"),
        ("member,N\nB1,1\n,2\n", "row 3, column 'member': is empty"),
        ("case,x,N\nA,0,1\nB,,1\nA,,1\n", "row 4, column 'x': is empty"),
        ("case,N\nA,1\nTotal,1\n", "sum of the rows"),
        ("N,limit_state\n1,ULT\n", "row 2, column 'limit_state': unknown word"),
        ("N,C1\n1,\n1,50\n", "row 3, column 'C1': 50 is outside"),
        ('N,note\n1,"\n2,"\n3,a\n', "quotation"),
        ("Fx,Fz\n1,2\nN,My\n1,2\n", "above the header"),
    ],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_loads(saved(tmp_path, content))


def test_options(tmp_path):
    path = saved(tmp_path, "Bar;FX;Mz;Mx\n007;1.250;2.000;9\n")
    options = {"columns": {"N": "fx", "My": "Mz", "ignore": ["Mx"]}, "decimal": ","}
    assert read_loads(path, **options).attrs["reading"]["unconfirmed"] == ["tension", "sagging"]
    frame = read_loads(path, **options, units={"force": "N", "moment": "Nm"}, tension="negative")
    assert frame.to_dict("list") == {"N": [-1.25], "My": [2], "member": ["007"]}
    for bad in ({"tension": "up"}, {"format": "nastran"}, {"encoding": "hex"}, {"sheet": "A"}, {"units": 3}):
        with pytest.raises(InputError):
            read_loads(path, **options, **bad)


def test_one_row_diagrams_may_leave_forces_empty(tmp_path):
    frame = read_loads(saved(tmp_path, "N,My,My_1,My_2\n1,,5,-5\n2,3,,\n"), sagging="negative")
    assert frame.fillna(0).to_dict("list") == {"N": [1, 2], "My": [0, -3], "My_1": [-5, 0], "My_2": [5, 0]}


@pytest.mark.parametrize("cell", ["#REF!", "=A1*2", datetime.date(2025, 5, 1), True])
def test_workbook_cells_that_are_not_numbers(tmp_path, cell):
    book = openpyxl.Workbook()
    for row in ([], [None, "N", "C1"], [None, 1, 1.1], [None, 2, cell]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"row 4, column 'C1': .* is not a number"):
        read_loads(tmp_path / "a.xlsx")


def test_sheets(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as writer:
        pd.DataFrame({"N": [1]}).to_excel(writer, sheet_name="A")
        pd.DataFrame({"N": [2]}).to_excel(writer, sheet_name="B")
    with pytest.raises(InputError, match="several sheets"):
        read_loads(tmp_path / "a.xlsx")
    assert read_loads(tmp_path / "a.xlsx", sheet="b").N.tolist() == [2]


def test_limits(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "N", 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="the limit is"):
        read_loads(tmp_path / "a.xlsx")
    monkeypatch.setattr(text, "LARGEST_TEXT", 3)
    for path, message in (
        (saved(tmp_path, "a = 1"), "limit"),
        (tmp_path, "folder"),
        (tmp_path / "x", "no such"),
    ):
        with pytest.raises(InputError, match=message):
            text.read_text(path)


def test_text_needs_no_table_library():
    code = "import sys, slank.files.tables.text; assert not {'pandas', 'pyarrow'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.fixture
def big(monkeypatch):
    monkeypatch.setattr(generic, "HEAD", 200)
    monkeypatch.setattr(generic, "CHUNK", 500)
    monkeypatch.setattr(loads, "PIECE", 100)
    return pd.DataFrame({"member": [f"B{i // 7}" for i in range(400)], "N": np.arange(400) / 4, "My": -1.5})


@pytest.mark.parametrize(("sep", "decimal", "encoding"), [(",", ".", "utf-8"), (";", ",", "utf-16")])
def test_streamed_text(tmp_path, big, sep, decimal, encoding):
    lines = big.to_csv(index=False, sep=sep, decimal=decimal).splitlines()
    lines[200:200] = ["", sep * 2, lines[0]]
    path = saved(tmp_path, "\n".join(lines), encoding)
    pd.testing.assert_frame_equal(read_loads(path), big)
    pieces = list(iter_loads(path))
    assert len(pieces) > 2
    assert pa.types.is_dictionary(pieces[0]["member"].type)
    assert pa.concat_tables(pieces).to_pydict() == big.to_dict("list")
    for cell in ("", "x", "nan", "inf"):
        lines[350] = sep.join(["B1", "1", cell])
        with pytest.raises(InputError, match="row 351, column 'My'"):
            read_loads(saved(tmp_path, "\n".join(lines), encoding))


def test_parquet(tmp_path, big):
    path = tmp_path / "a.parquet"
    big.assign(N=big.N * 4).rename(columns={"N": "N_Ed [MN]", "My": "My [kNm]"}).to_parquet(
        path, row_group_size=150
    )
    big["N"] *= 4000
    pd.testing.assert_frame_equal(read_loads(path), big)
    plan = pickle.loads(pickle.dumps(parquet_plan(path)))
    assert (plan.row_groups, plan.sources["N"].factor) == ((150, 150, 100), 1000)
    for pieces in (list(iter_loads(path)), [plan.read(group) for group in range(3)]):
        assert pa.concat_tables(pieces).to_pydict() == big.to_dict("list")
    big.assign(member=7, My=big.My.mask(big.index == 320)).to_parquet(path, row_group_size=150)
    assert parquet_plan(path).read(0)["member"][0].as_py() == "7"
    with pytest.raises(InputError, match="row 321, column 'My': is empty"):
        parquet_plan(path).read(2)


def test_only_input_errors_whatever_the_bytes(tmp_path):
    frame = pd.DataFrame(EXPECTED)
    frame.to_excel(tmp_path / "a.xlsx")
    frame.to_parquet(tmp_path / "a.parquet")
    (tmp_path / "a.csv").write_text("member;length [mm];restraints;sway;load_at\nB1;5000,5;1 2;yes;top\n")
    files = sorted([*(Path(__file__).parents[1] / "fixtures").iterdir(), *tmp_path.iterdir()])
    seeds, chance = [path.read_bytes() for path in files], random.Random(1)
    scraps = [
        b"",
        b"\n",
        b";",
        b",",
        b"\t",
        b'"',
        b"\0",
        b"\xff",
        b" ",
        b"-",
        b"/",
        b"[",
        b"1e400",
        b"N",
        b"x",
    ]
    for _ in range(600):
        data = bytearray(chance.choice(seeds))
        for _ in range(chance.randint(1, 3)):
            at, scrap = chance.randrange(len(data) + 1), chance.choice(scraps)
            data[at : at + chance.choice([0, 1, len(scrap), len(scrap), 9, 80, 5000])] = scrap
        (tmp_path / "fuzz").write_bytes(data)
        for reader in (read_loads, read_members):
            try:
                assert len(reader(tmp_path / "fuzz"))
            except InputError as error:
                message = str(error)
                assert "fuzz" in message


def test_names_are_spelt_one_way(tmp_path):
    assert read_loads(saved(tmp_path, "case,N\nSno\u0308\xa01,1\n")).case.tolist() == ["Snö 1"]
    (tmp_path / "a.csv").write_bytes("case,N\nSnö,1\n".encode() + "Snö,2\n".encode("cp1252"))
    with pytest.raises(InputError, match="neither UTF-8"):
        read_loads(tmp_path / "a.csv")


def test_a_title_that_speaks_of_signs_raises_a_doubt(tmp_path):
    path = saved(tmp_path, "Compression positive\nN\n5\n")
    assert read_loads(path).attrs["reading"]["unconfirmed"] == ["tension"]
    assert read_loads(path, tension="negative").N.tolist() == [-5]
