"""Programs' tables in other languages and groupings, and with spare columns."""

from pathlib import Path

import pandas as pd
import pytest

from slank import InputError, read_loads, read_members

FIXTURES = Path(__file__).parents[2] / "fixtures"
BY_SECTION = """{};Location;;;Forces [kN];;;Moments [kNm];;;
;No.;No.;x [m];Flags;;N;V_y;V_z;M_T;M_y;M_z;
1;IPE 200 | 1 - S235;;;;;;;;;;;
1;26;3;0.0;;;-4;0;9;0;-15;0;
1;26;4;4.0;;;-4;0;-9;0;-16;0;
1;28;5;0.0;;;-6;0;8;0;-17;0;
1;28;6;4.0;;;-6;0;-8;0;-12;0;
Extremes;26;;2.0;;M_y;-4;0;0;0;14;0;
1;28;5;0.0;;M_y;-6;0;8;0;-17;0;
Total;;;;;;-4;0;9;0;14;0;
1;;;;;;-6;0;-9;0;-17;0;
;;;;;;;;;;;;
2;HEB 200 | 1 - S235;;;;;;;;;;;
2;1;1;0.0;;;-90;0;0;0;3;0;
"""


def write(tmp_path, text):
    (tmp_path / "CO1.csv").write_text(text, "utf-8")
    return tmp_path / "CO1.csv"


def rows(frame, *names):
    return list(frame[list(names)].itertuples(index=False, name=None))


@pytest.mark.parametrize(
    "headings",
    [
        "Section No.;Member;Node",
        "Member Set No.;Member;Node",
        "Querschnitt Nr.;Stab;Knoten",
        "Nro;Sauva;Solmu",
    ],
)
def test_rfem_by_section_goes_by_member(tmp_path, headings):
    frame = read_loads(write(tmp_path, BY_SECTION.format(headings)))
    expected = [("26", 0, -15), ("26", 2, 14), ("26", 4, -16), ("28", 0, -17), ("28", 4, -12), ("1", 0, 3)]
    assert rows(frame, "member", "x", "My") == expected
    assert "envelope" not in frame


def test_rfem_never_takes_a_section_for_a_member(tmp_path):
    assert rows(read_loads(FIXTURES / "rfem-by-section.csv"), "member", "My") == [("26", -15)]
    content = (FIXTURES / "CO7_members.csv").read_text().replace("Member No.", "Section No.")
    with pytest.raises(InputError, match="no column names the member"):
        read_loads(write(tmp_path, content))


@pytest.mark.parametrize(
    "heading",
    [
        "Barre/Noeud/Cas",
        "Barre / Nœud / Cas",
        "Stab/Knoten/Fall",
        "Pręt/Węzeł/Przypadek",
        "Стержень/Узел/Нагружение",
    ],
)
def test_robot_by_node_in_any_language(tmp_path, heading):
    content = (FIXTURES / "robot_nodes.csv").read_text().replace("Member/Node/Case", heading)
    frame = read_loads(write(tmp_path, content))
    assert rows(frame, "member", "x_rel", "N")[:2] == [("5", 0, -150.5), ("5", 1, -148.5)]


@pytest.mark.parametrize(
    ("heading", "origin", "end"),
    [("Barre/Point [m]/Cas", "origine", "extrémité"), ("Pręt/Punkt (m)/Przypadek", "początek", "koniec")],
)
def test_robot_by_point_in_any_language(tmp_path, heading, origin, end):
    content = (FIXTURES / "robot_points.csv").read_text().replace("Member/Point (m)/Case", heading)
    frame = read_loads(write(tmp_path, content.replace("origin", origin).replace("end", end)))
    assert rows(frame.fillna(-1), "x", "x_rel", "N") == [
        (0, -1, -10),
        (0.75, -1, -10),
        (2.5, -1, -10),
        (-1, 1, -10),
    ]
    with pytest.raises(InputError, match=r"row 5.*not a known point"):
        read_loads(write(tmp_path, content.replace("end", "loppu")))


def test_robot_with_one_node_and_mapped_by_hand():
    path = FIXTURES / "robot-french.csv"
    assert rows(frame := read_loads(path), "member", "case", "N", "My") == [("1", "3 (C)", -832.57, 11.2)]
    assert any("one node" in note for note in frame.attrs["reading"]["notes"])
    mapped = read_loads(path, columns={"N": "FX", "case": "Barre/Noeud/Cas"}, tension="negative")
    assert rows(mapped, "case", "N") == [("1/ 1/ 3 (C)", -832.57)]


def test_what_only_resembles_robot(tmp_path):
    with pytest.raises(InputError, match="not in the order"):
        read_loads(write(tmp_path, "Cas/Barre/Noeud;FX [kN]\n3/ 1/ 1;800\n"))
    assert rows(read_loads(write(tmp_path, "dd/mm/yy;N;MY\n1/2/24;8;3\n")), "N", "My") == [(8, 3)]


@pytest.mark.parametrize("name", ["etabs.csv", "saf.csv", "robot_nodes.csv", "staad.tsv", "femdesign.txt"])
def test_a_spare_column_of_numbers_changes_nothing(tmp_path, name):
    lines = (FIXTURES / name).read_text().splitlines()
    mark = max("\t;,", key=lambda mark: lines[-1].count(mark) * (1 + (mark != ",")))
    width = lines[-1].count(mark)
    content = "\n".join(line + f"{mark}1" * (line.count(mark) == width) for line in lines)
    pd.testing.assert_frame_equal(read_loads(write(tmp_path, content)), read_loads(FIXTURES / name))


def test_a_number_beside_the_units(tmp_path):
    assert rows(read_loads(FIXTURES / "sap-spare-column.csv"), "N", "Vz", "My") == [(-5, 1, 2)]
    for heading in ("Filter", "2024"):
        path = write(tmp_path, f"case,N,My,{heading}\n,N,Nmm,1\nA,-5000,2000000,1\n")
        assert rows(read_loads(path), "N", "My") == [(-5, 2)]
    assert read_members(write(tmp_path, "member,length,#\n,mm,1\nB1,6000,2\n"))["length"].tolist() == [6]


def test_a_row_of_data_is_never_taken_for_units(tmp_path):
    assert read_loads(write(tmp_path, "Grid,My\nN,5\n2,6\n"))["My"].tolist() == [5, 6]
    with pytest.raises(InputError, match="row 2, column 'Vy2': holds a number"):
        read_loads(write(tmp_path, "Grid,Vy2\nm,5\n2,6\n"), columns={"Vy": "Vy2"}, units="kN")
