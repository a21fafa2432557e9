"""Member tables."""

import math

import pytest

from slank import InputError
from slank.files.member_tables import read_members


def read(tmp_path, content, **options):
    (tmp_path / "members.csv").write_text(content, "cp1252")
    return read_members(tmp_path / "members.csv", **options)


def test_values_units_and_rows(tmp_path):
    frame = read(
        tmp_path,
        "Hall B\n\nMEMBER;Section;Length [mm];L_cr,z [m];load at;restraints [m];sway;deflection limit;#ref\n"
        "Bjälke;IPE 300;6300;2,1;Shear centre;2,1 4,2;Yes;L/300;a\n\n007;;4000;;-50;;;;\n",
    )
    first, second = frame.to_dict("records")
    assert list(first.values()) == ["Bjälke", "IPE 300", 6.3, 2.1, "shear_centre", (2.1, 4.2), True, 300]
    assert [second[name] for name in ("member", "section", "load_at", "restraints", "sway")] == [
        "007",
        None,
        -50,
        None,
        None,
    ]
    assert math.isnan(second["Lcr_z"])
    assert frame.attrs["rows"] == [4, 6]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("member,lenght\nA,1\n", "row 1, column 'lenght': .*Did you mean 'length'"),
        ("section,length\nA,1\n", "no column 'member'"),
        ("member,length\nA,1\nA,2\n", "row 3, column 'member': 'A' is also in row 2"),
        ("member,length\n,1\n", "row 2, column 'member': is empty"),
        ("member,length\nA,five\n", "row 2, column 'length': 'five' is not a number"),
        ("member,length [mm],Lcr_z\nA,1,1\n", "has no unit"),
        ("member,length [kN]\nA,1\n", "not a unit of length"),
        ("member,length\nA,1\nTotal,1\n", "sum of the rows"),
        ("member,sway\nA,maybe\n", "unknown word"),
        ("member;length;restraints\nA;6;2,4\n", "may be a list"),
        ('member,length,restraints\nA,6,"2, 4"\n', "may be a list"),
        ("member;length;restraints\nA;6,5;2, 4\n", "may be a list"),
        ("member,deflection_limit [mm]\nA,20\n", "is a ratio"),
    ],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)
