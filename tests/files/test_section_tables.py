"""Users' own section tables."""

import openpyxl
import pytest

import slank
from slank.catalogue.angles import Angle, DoubleAngle
from slank.catalogue.boxes import RHS
from slank.catalogue.flanged import Channel
from slank.files.section_tables import read_sections

TABLE = """name,shape,process,h,b,t,tw,tf,r1,gap,turned,It [cm4]
Rim,Channel,,200,80,,6,11,13,,,8.5
,RHS,CF,120,80,4.5,,,,,yes,
Tie,double angle,,90,60,7,,,9,10,,
"""
EXPECTED = [
    Channel(200, 80, 6, 11, 13).with_properties(It=85000).named("Rim"),
    RHS(120, 80, 4.5, "cold-formed").turned(),
    DoubleAngle(Angle(90, 60, 7, 9), 10).named("Tie"),
]


def read(tmp_path, table, encoding="utf-8"):
    (path := tmp_path / "sections.csv").write_text(table, encoding)
    return read_sections(path)


def test_text_files(tmp_path):
    assert read(tmp_path, TABLE) == EXPECTED
    assert read(tmp_path, TABLE.replace(",", ";").replace(".", ","), "utf-16") == EXPECTED


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for line in TABLE.splitlines():
        book.active.append([float(cell) if cell[:1].isdigit() else cell or None for cell in line.split(",")])
    book.save(tmp_path / "sections.xlsx")
    assert read_sections(tmp_path / "sections.xlsx") == EXPECTED


def test_units_and_the_weld_that_is_not_the_area(tmp_path):
    (box,) = read(
        tmp_path, "shape,h [m],tw [mm],b [cm],tf [m],a [mm],A_cm2\nWeldedBox,0.4,8,20,0.016,5,120\n"
    )
    assert (box.dimensions, box.A) == ({"h": 400, "tw": 8, "b": 200, "tf": 16, "a": 5}, 12000)


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("Channel", "Chanel", "row 2.*shape.*Did you mean 'Channel'"),
        ("200,80", "200,eighty", "row 2.*'b'"),
        ("200,80", "200,-80", "row 2.*'b'"),
        (",CF,", ",,", "row 3.*process.*RHS needs process"),
        ("4.5,,", "4.5,5,", "row 3.*'tw'.*RHS has no tw"),
        ("Tie", "Rim", "row 4.*also in row 2"),
        ("It [cm4]", "It [cm3]", "not a unit for It"),
        ("It [cm4]", "iy [cm]", "is unknown"),
        (",h,", ",h [cm],", "has no unit"),
        ("shape", "#shape", "no column 'shape'"),
    ],
)
def test_mistakes_are_placed(tmp_path, old, new, problem):
    with pytest.raises(slank.InputError, match=problem):
        read(tmp_path, TABLE.replace(old, new))
