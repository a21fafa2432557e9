"""No force is dropped for its heading, and whatever is ignored is named in every result."""

import ast
import dataclasses
import json
import re
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest
from typer.testing import CliRunner

import slank
from slank import InputError
from slank.cli import app
from slank.files.loads import iter_loads

FIXTURES = Path(__file__).parents[1] / "fixtures"
MEMBER = slank.Member(3)
WORDS = {
    "N": "Normalkraft, Längskraft, Aksialkraft, Normaalivoima, Effort normal, Esfuerzo axil, Siła osiowa, "
    "N_uls, Design axial, \u039d, \uff2e, N\u200b",
    "Vz": "Querkraft, Skjærkraft, Tvärkraft, Forskydningskraft, Leikkausvoima, Effort tranchant, Cortante, "
    "Vz_sls, Siła tnąca, Max shear, V\u0437",
    "My": "Biegemoment, Bøyemoment, Böjmoment, Bøjningsmoment, Taivutusmomentti, Moment fléchissant, "
    "design My, M_span, "
    "Momento flector, Moment zginający, DesignMoment, \u041c\u0443, \u039cy, M\u0443 [kNm]",
    "T": "Torsionsmoment, Torsjon, Vridmoment, Vääntömomentti, Moment de torsion, Momento torsor, "
    "Moment skręcający, \u0422",
    "Vy": "Querkraft y, V minor",
}
HEADINGS = [(heading, meant) for meant, words in WORDS.items() for heading in words.split(", ")]
VAGUE = [
    "S [kN]",
    "R (\u043a\u041d)",
    "R_kNm",
    "Wert in kN",
    "Q1x (kip-ft)",
    "R [t·m]",
    "R [ft-kip]",
    "R [m.kN]",
    "R {kN}",
    "R_kNm_max",
    "Kraft",
    "Fuerza",
    "轴力 [千牛]",
]
HARMLESS = "Stab Lastfall Bezug reinforcement Trägheitsmoment Poikkileikkaus bekreftet deflection Комментарий"


def write(tmp_path, text, name="f.csv"):
    (tmp_path / name).write_text(text, "utf-8")
    return tmp_path / name


def advised(path, **options):
    with pytest.raises(InputError) as error:
        slank.read_loads(path, **options)
    return ast.literal_eval(re.search(r"columns=(\{.*?\})", str(error.value))[1])


@pytest.mark.parametrize(("heading", "meant"), HEADINGS)
def test_a_foreign_force_is_refused_with_a_mapping_that_works(tmp_path, heading, meant):
    with pytest.raises(InputError, match=f"Did you mean '{meant}'"):
        slank.check("IPE 300", {"Mz": 1, heading: 7}, MEMBER)
    if heading != "N\u200b":  # a file's cells lose their invisible spaces
        path = write(tmp_path, f"case;Mz;{heading}\nA;1;7\n")
        assert slank.read_loads(path, columns=advised(path))[meant][0] == 7


@pytest.mark.parametrize("heading", VAGUE)
def test_a_force_that_could_be_any(tmp_path, heading):
    with pytest.raises(InputError, match="looks like a force"):
        slank.check("IPE 300", pd.DataFrame({"Mz": [1], heading: [7]}), MEMBER)
    path = write(tmp_path, f"Mz;{heading}\n1;7\n")
    with pytest.raises(InputError, match="looks like a force"):
        slank.read_loads(path)
    result = slank.check("IPE 300", slank.read_loads(path, columns={"ignore": heading}), MEMBER)
    assert f"Ignored in the loads: column {heading!r}." in result.assumptions


def test_german_and_cyrillic_files():
    path = FIXTURES / "german-headings.csv"
    found = slank.read_loads(path, columns=advised(path))
    assert found.to_dict("records") == [{"N": -1200.5, "Vz": 40, "My": 384}]
    path = FIXTURES / "cyrillic-letters.csv"
    assert slank.read_loads(path, columns=advised(path), units={"My": "kNm"})["My"][0] == 384


@pytest.mark.parametrize(
    "heading", ["FX", "FX max", "F\u0425", "Druckkraft", "Trykk", "Compresión", "Ściskanie"]
)
def test_no_advice_turns_compression_into_tension(tmp_path, heading):
    path = write(tmp_path, f"case;{heading}\nA;800\n")
    mapping = advised(path)
    with pytest.raises(InputError, match="sign of N"):
        slank.check("IPE 300", slank.read_loads(path, columns=mapping), MEMBER)
    assert slank.read_loads(path, columns=mapping, tension="negative")["N"][0] == -800
    with pytest.raises(InputError, match=f"N is minus {heading}"):
        slank.check("IPE 300", {heading: 800}, MEMBER)


@pytest.mark.parametrize(
    "heading", [*HARMLESS.split(), "E [N/mm2]", "mass [kg]", "section_tf", "\u03c4 [MPa]"]
)
def test_other_columns_ride_along_and_are_named(heading):
    result = slank.check("IPE 300", {"My": 10, heading: 1}, MEMBER)
    assert f"Ignored in the loads: column {heading!r}." in result.assumptions


@pytest.mark.parametrize(
    "field", [f.name for f in dataclasses.fields(MEMBER) if f.name != "deflection_limit"]
)
def test_a_field_of_the_member_is_said_not_to_be_used(field):
    result = slank.check("IPE 300", {"N": -100, field: 30}, MEMBER)
    assert result.utilisation == slank.check("IPE 300", {"N": -100}, MEMBER).utilisation
    assert any(f"{field!r}, not used" in note for note in result.assumptions)


def test_the_index_of_a_frame():
    frame = pd.DataFrame({"N": [-5], "My": [1], "storey": [2]})
    assert "storey" in " ".join(slank.check("IPE 300", frame.set_index("storey"), MEMBER).assumptions)
    with pytest.raises(InputError, match="reset_index"):
        slank.check("IPE 300", frame.set_index("N"), MEMBER)


def test_rows_and_sheets_are_named(tmp_path):
    members = {"member": ["31", "32"], "section": ["IPE 300"] * 2, "length": [6, 6]}
    notes = slank.screen_model(pd.DataFrame(members), FIXTURES / "etabs.csv").attrs["assumptions"]
    assert "Ignored in the loads: 1 row (mode shape)." in notes
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as book:
        pd.DataFrame({"My": [1]}).to_excel(book, sheet_name="ULS", index=False)
        pd.DataFrame({"Biegemoment": [9]}).to_excel(book, sheet_name="Brand", index=False)
    notes = slank.check("IPE 300", slank.read_loads(path), MEMBER).assumptions
    assert "Ignored in the loads: sheet 'Brand'." in notes


@pytest.mark.parametrize("source", ["dict", "arrow", "csv", "parquet", "piece"])
def test_every_result_names_it(tmp_path, source):
    loads = table = {"member": ["B1"], "My": [30.0], "Geschoss": [2]}
    if source == "arrow":
        loads = table = pa.table(loads)
    elif source != "dict":
        frame, table = pd.DataFrame(loads), tmp_path / f"f.{source}"
        frame.to_parquet(table) if source == "parquet" else frame.to_csv(table, index=False)
        loads = next(iter_loads(table)) if source == "piece" else slank.read_loads(table)
    members = pd.DataFrame({"member": ["B1"], "section": ["IPE 300"], "length": [3]})
    space = slank.WeldedISpace(h=[300], b=[150], tw=[8], tf=[10, 12])
    results = [
        slank.check("IPE 300", loads, MEMBER),
        slank.check("IPE 300", loads, MEMBER).to_pandas(),
        slank.screen("IPE 300", loads, MEMBER),
        slank.explain("IPE 300", loads, MEMBER),
        slank.select("IPE", loads, MEMBER),
        slank.minimise(space, loads, MEMBER),
        slank.study("IPE", loads, MEMBER, vary={"load_factor": [2]}),
        slank.screen_model(members, table),
        slank.optimise_model(members, table, sections="IPE"),
        slank.optimise_model(members, table, sections=["IPE 80"]),
    ]
    for result in results:
        notes = result.attrs["assumptions"] if isinstance(result, pd.DataFrame) else result.assumptions
        assert "Ignored in the loads: column 'Geschoss'." in notes


@pytest.mark.parametrize(
    ("verb", "kind"),
    [
        *[(verb, "single") for verb in ("check", "screen", "explain", "optimise", "study")],
        *[(verb, "model") for verb in ("screen", "explain", "optimise")],
        ("optimise", "hopeless"),
    ],
)
def test_every_result_file_names_it(tmp_path, verb, kind):
    write(tmp_path, f"member,My,Geschoss\nB1,{9000 if kind == 'hopeless' else 30},2\nB1,20,2\n")
    write(tmp_path, "member,section,length\nB1,IPE 300,3\n", "m.csv")
    rest = 'members = "m.csv"' if kind == "model" else "[member]\nlength = 3\n[vary]\nspan = [3, 4]"
    job = write(tmp_path, f'sections = ["IPE 300"]\nloads = "f.csv"\n{rest}\n', "j.toml")
    for suffix in ("csv", "xlsx", "parquet"):
        report = ["--report", str(tmp_path / "r.html")] * (suffix == "csv")
        arguments = [verb, str(job), "--json", "--out", str(tmp_path / f"out.{suffix}"), *report]
        found = json.loads(CliRunner().invoke(app, arguments, catch_exceptions=False).stdout)
    note = "Ignored in the loads: column 'Geschoss'."
    assert note in found["assumptions"]
    plain, typed = pd.read_csv(tmp_path / "out.csv"), pd.read_parquet(tmp_path / "out.parquet")
    columns = [*typed, *["cutting_list"] * (verb == "optimise" and kind != "model"), "ignored"]
    assert (plain["ignored"][0], list(plain), len(plain)) == (note, columns, len(typed))
    assert note in typed.attrs["assumptions"]
    assert note in pd.read_excel(tmp_path / "out.xlsx", "Notes", header=None, engine="calamine")[1].tolist()
    assert "Ignored in the loads: column" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *[(symbol, 0.3) for symbol in ("\u03bd", "\u03c1", "\u03c7", "n_total", "My_ratio")],
        ("has_moment", True),
        ("governing force", "shear"),
        ("Effort level", "high"),
    ],
)
def test_a_column_that_holds_no_forces_rides_along(tmp_path, heading, cell):
    from_file = slank.read_loads(write(tmp_path, f"N,{heading}\n1,{cell}\n"))
    columns = {"N": [1], heading: [cell]}
    for loads in (from_file, columns, pd.DataFrame(columns), pa.table(columns)):
        result = slank.check("IPE 300", loads, MEMBER)
        assert f"Ignored in the loads: column {heading!r}." in result.assumptions


@pytest.mark.parametrize("cells", [("high", "5"), ("n/a", "n/a"), ("", ""), ("ca. 40", "ca. 40")])
def test_text_that_may_hold_forces_does_not_ride_along(tmp_path, cells):
    with pytest.raises(InputError, match="Did you mean 'Vz'"):
        slank.check("IPE 300", {"N": 1, "Querkraft": cells}, MEMBER)
    with pytest.raises(InputError, match="Did you mean 'Vz'"):
        slank.read_loads(write(tmp_path, "N,Querkraft\n1,{}\n1,{}\n".format(*cells)))
