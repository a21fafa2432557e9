"""Formulas, merged cells and the three workbook formats.

LibreOffice saved the fixtures calculated.* after calculating them, and resaved.* without: these come from
a workbook in which XlsxWriter had stored 0 for =C2. xlwt wrote uncalculated.xls.
LibreOffice also saved percentages.*.
"""

import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from slank import InputError, read_loads, read_members, read_sections

FIXTURES = Path(__file__).parents[3] / "fixtures"
FORMATS = pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
WITH_FORMULA = [
    (read_loads, [["case", "N", "My"], ["a", "=-1.35*2000", 5]], "N"),
    (read_loads, [["case", "N"], ['="a"', 5]], "case"),
    (read_loads, [["Frame", "Station [m]", "OutputCase", "P [kN]"], [1, 0, "a", "=2*3"]], r"P \[kN\]"),
    (read_members, [["member", "length", "Lcr_z"], ["C1", 6, "=B2"]], "Lcr_z"),
    (read_members, [["member", "restraints"], ["C1", "=6/2"]], "restraints"),
    (read_members, [["member", "sway"], ["C1", "=1>0"]], "sway"),
    (read_members, [["member", "load_at"], ["C1", "=300/2"]], "load_at"),
    (read_members, [["member", "steel"], ["C1", '="S235"']], "steel"),
    (read_sections, [["shape", "d", "t", "Iw"], ["CHS", 100, 5, "=2*3"]], "Iw"),
]


def scripted(tmp_path, rows, finish=lambda book, sheet: None):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        finish(book, sheet)
    return tmp_path / "a.xlsx"


def merged(tmp_path, rows, *areas):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for area in areas:
        book.active.merge_cells(area)
    book.save(tmp_path / "a.xlsx")
    return tmp_path / "a.xlsx"


def edited(tmp_path, path, edit):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / f"edited{path.suffix}", "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(
                name, edit(content.decode()) if name.endswith(("sheet1.xml", "content.xml")) else content
            )
    return tmp_path / f"edited{path.suffix}"


@pytest.mark.parametrize("write", [scripted, merged])
@pytest.mark.parametrize(("read", "rows", "heading"), WITH_FORMULA)
def test_formulas_from_scripts_are_refused(tmp_path, write, read, rows, heading):
    with pytest.raises(InputError, match=rf"row 2, column '{heading}': .*never calculated.*Ctrl\+Alt\+F9"):
        read(write(tmp_path, rows))


@pytest.mark.parametrize(
    "finish",
    [
        lambda book, sheet: (book.set_calc_mode("manual"), sheet.write_formula("C3", "=B3")),
        lambda book, sheet: sheet.write_formula("C3", "=B3", None, ""),
        lambda book, sheet: sheet.write_array_formula("C2:C3", "{=B2:B3}", None, 6),
        lambda book, sheet: (sheet.write_formula("C2", "=B2", None, 6), sheet.write_formula("C3", "=B3")),
    ],
)
def test_other_ways_to_leave_a_formula_uncalculated(tmp_path, finish):
    path = scripted(tmp_path, [["member", "length", "Lcr_z"], ["C1", 6], ["C2", 6]], finish)
    with pytest.raises(InputError, match=r"row 3, column 'Lcr_z': .*never calculated"):
        read_members(path)


@pytest.mark.parametrize(
    "edit",
    [
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: xml.replace("><", ">\n  <"),
        lambda xml: xml.replace("<f>B2</f>", '<f t="shared" si="0"/>'),
    ],
)
def test_formulas_are_found_however_the_xml_is_spelt(tmp_path, edit):
    path = scripted(tmp_path, [["member", "length", "Lcr_z"], ["C1", 6, "=B2"]])
    with pytest.raises(InputError, match=r"row 2, column 'Lcr_z': .*never calculated"):
        read_members(edited(tmp_path, path, edit))


def test_a_heading_may_not_be_an_uncalculated_formula(tmp_path):
    with pytest.raises(InputError, match=r"row 1: the heading of column 2 is a formula"):
        read_loads(scripted(tmp_path, [["My", '="N"'], [1, -900]]))


def test_stored_results_typed_zeros_and_unused_formulas_are_read(tmp_path):
    rows = [["member", "length", "Lcr_y", "Lcr_z", "note"], ["C1", 6, 0, None, "=B2"]]
    path = scripted(tmp_path, rows, lambda _, sheet: sheet.write_formula("D2", "=B2/2", None, 3))
    assert read_members(path).to_numpy().tolist() == [["C1", 6, 0, 3]]


@FORMATS
def test_zeros_that_were_only_saved_again_are_refused(suffix):
    with pytest.raises(InputError, match=r"row 2, column 'Lcr_y': .*Ctrl\+Shift\+F9"):
        read_members(FIXTURES / f"resaved.{suffix}")


def test_formulas_without_a_result_in_xls_and_ods(tmp_path):
    with pytest.raises(InputError, match=r"row 2, column 'Lcr_z': .*without a result"):
        read_members(FIXTURES / "uncalculated.xls")
    stored = ' office:value-type="float" office:value="12"'
    path = edited(tmp_path, FIXTURES / "calculated.ods", lambda xml: xml.replace(stored, ""))
    with pytest.raises(InputError, match=r"row 5, column 'Lcr_y': .*never calculated"):
        read_members(path, sheet="Members")


def test_a_formula_that_gives_empty_text_is_an_empty_cell(tmp_path):
    def emptied(xml):
        xml = re.sub(
            r' office:value-type="float" office:value="12"[^>]*><text:p>12</text:p>', "><text:p/>", xml
        )
        return xml.replace('t="n"><f aca="false">C5*2</f><v>12</v>', 't="str"><f>C5*2</f><v></v>')

    for suffix in ("ods", "xlsx"):
        path = edited(tmp_path, FIXTURES / f"calculated.{suffix}", emptied)
        assert read_members(path, sheet="Members").Lcr_y.isna().tolist() == [False, True]


@FORMATS
def test_calculated_workbooks_with_merged_cells(suffix):
    path = FIXTURES / f"calculated.{suffix}"
    assert read_members(path, sheet="Members").to_numpy().tolist() == [
        ["Stütze 1", "HEA 200", 6, 3, 3, "S235"],
        ["C2", "HEA 200", 6, 12, 0, "S235"],
    ]
    assert read_loads(path, sheet="Forces").to_numpy().tolist() == [
        ["Stütze 1", -1500, 5],
        ["Stütze 1", -20, 0],
    ]
    assert [(tube.d, tube.t) for tube in read_sections(path)] == [(100, 5), (120, 5)]
    with pytest.raises(InputError, match=r"row 3, column 'Lcr_z': a spreadsheet error"):
        read_members(path, sheet="Error")


def test_a_merged_area_fills_rows_and_columns(tmp_path):
    rows = [["member", "Lcr_y", "Lcr_z"], ["A", 9], ["B"], ["C", 1, 2]]
    assert read_members(merged(tmp_path, rows, "B2:C3")).to_numpy().tolist() == [
        ["A", 9, 9],
        ["B", 9, 9],
        ["C", 1, 2],
    ]
    assert read_loads(merged(tmp_path, [["N", "theta"], [1, 600], [2]], "B2:B3")).theta.tolist() == [600, 600]


def test_merged_titles_headings_and_units(tmp_path):
    header = [["member", "Lcr_y", "Lcr_z"], [None, "mm"]]
    rows = [["Member"], *header, ["A", 3000, 2000], ["# upper floor"], *header, ["B", 1000, 500]]
    path = merged(tmp_path, rows, "A1:C1", "A2:A3", "B3:C3", "A5:C5", "A6:A7", "B7:C7")
    assert read_members(path).to_numpy().tolist() == [["A", 3, 2], ["B", 1, 0.5]]


def test_a_heading_merged_down_beside_a_group_of_headings(tmp_path):
    path = merged(tmp_path, [["N", "Moments"], [None, "My", "Mz"], [-900, 2, 3]], "A1:A2", "B1:C1")
    assert read_loads(path).to_dict("list") == {"N": [-900], "My": [2], "Mz": [3]}


def test_cells_merged_only_to_be_wider_or_taller(tmp_path):
    rows = [["member", None, "length"], ["A", None, 3], [], ["B", None, 4]]
    path = merged(tmp_path, rows, "A1:B1", "A2:B3", "C2:C3", "A4:B4")
    assert read_members(path).to_numpy().tolist() == [["A", 3], ["B", 4]]


def test_another_value_hidden_under_a_merged_cell(tmp_path):
    def hiding(steel):
        def finish(_, sheet):
            sheet.merge_range("B2:B3", "S235")
            sheet.write("B3", steel)

        return scripted(tmp_path, [["member", "steel"], ["A"], ["B"]], finish)

    assert read_members(hiding("S235")).steel.tolist() == ["S235", "S235"]
    with pytest.raises(InputError, match=r"row 3, column 'steel': .*hidden under a merged cell"):
        read_members(hiding("S355"))


def test_repeated_cells_count_towards_the_size_of_an_ods(tmp_path):
    def edit(xml):
        cell = '<table:table-cell table:number-columns-repeated="16384"'
        return xml.replace(cell, f'{cell} office:value-type="float" office:value="1"', 1)

    with pytest.raises(InputError, match="the limit is"):
        read_loads(edited(tmp_path, FIXTURES / "calculated.ods", edit), sheet="Forces")


@FORMATS
def test_a_workbook_that_is_cut_short(tmp_path, suffix):
    (path := tmp_path / f"a.{suffix}").write_bytes((FIXTURES / f"calculated.{suffix}").read_bytes()[:3000])
    with pytest.raises(InputError, match="is damaged"):
        read_loads(path)


def formatted(tmp_path, headings, cells, code="0%"):
    """One row, whose last cell has the number format `code`."""

    def finish(book, sheet):
        sheet.write(1, len(cells) - 1, cells[-1], book.add_format({"num_format": code}))

    return scripted(tmp_path, [headings, cells], finish)


@FORMATS
def test_percentages_are_read_as_shown(suffix):
    path = FIXTURES / f"percentages.{suffix}"
    # The cells show 14%, 14.0%, 14% with the sign as text, and 14.
    assert [section.slope for section in read_sections(path, sheet="sections")] == [14, 14, 14, 14]
    with pytest.raises(InputError, match="row 3, column 'Lcr_z': 70% is not a length"):
        read_members(path, sheet="members")


@pytest.mark.parametrize(
    ("read", "headings", "cells"),
    [
        (read_members, ["member", "restraints"], ["C1", 0.5]),
        (read_loads, ["N", "x"], [-5, 0.5]),
        (read_sections, ["shape", "d", "t"], ["CHS", 100, 0.5]),
    ],
)
def test_a_percentage_is_not_a_length(tmp_path, read, headings, cells):
    with pytest.raises(InputError, match=f"row 2, column '{headings[-1]}': 50% is not a length"):
        read(formatted(tmp_path, headings, cells))


def test_a_ratio_may_be_a_percentage(tmp_path):
    assert read_members(formatted(tmp_path, ["member", "k_z"], ["C1", 0.5]))["k_z"][0] == 0.5
    assert read_loads(formatted(tmp_path, ["N", "x_rel"], [-5, 0.5]))["x_rel"][0] == 0.5
