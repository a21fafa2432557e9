"""Sections by name."""

import contextlib
import random
import subprocess
import sys

import pytest

import slank
from slank.catalogue.angles import Angle, DoubleAngle
from slank.catalogue.boxes import RHS, WeldedBox
from slank.catalogue.flanged import Channel, TaperedI, Tee
from slank.catalogue.rounds import CHS, RectangularBar, RoundBar

MADE = [
    TaperedI(200, 90, 7.5, 11.3, 7.5, 4.5),
    TaperedI(200, 90, 7.5, 11.3, 7.5, slope=0),
    Channel(200, 75, 8.5, 11.5, 11.5, 6, 8),
    Channel(200, 80, 6, 11),
    Channel(300, 100, 8, 12, a=4, process="welded"),
    Channel(200, 60, 4, 4, 6, process="cold-formed"),
    Tee(100, 120, 9, 11, 11, 5.5),
    Tee(200, 150, 8, 12, process="welded"),
    Angle(100, 100, 10),
    Angle(90, 60, 7, 9, 4.5, axes="principal").turned(),
    Angle(100, 80, 8, a=4, process="welded"),
    DoubleAngle(Angle(80, 50, 4, 6, process="cold-formed"), 8),
    RoundBar(30),
    RectangularBar(20, 100),
    CHS(170, 5.5, "cold-formed"),
    RHS(100, 200, 8, "hot-finished", 16),
    WeldedBox(400, 8, 200, 20, 5),
]


@pytest.mark.parametrize("made", MADE, ids=str)
def test_generated_names_are_read_back(made):
    assert slank.section(made.name) == made


def test_catalogue_names_are_read_back():
    assert all(slank.section(section.name) is section for section in slank.sections())


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("unp200", "UPN 200"),
        ("INP 200", "IPN 200"),
        ("L100*10", "L 100x100x10"),
        ("300x90x41 PFC", "PFC 300x90x41"),
        ("chs 168,3 x 5.0 hot-finished", "CHS 168.3x5 HF"),
        ("CFRHS100X100X8", "SHS 100x100x8 CF"),
        ("VKR 200x100x8", "RHS 200x100x8 HF"),
        ("KKR 100x100x8", "SHS 100x100x8 CF"),
        ("SHS 100x8 HF", "SHS 100x100x8 HF"),
        ("SHS 180x180x14.2", "SHS 180x180x14.2 HF"),
        ("2 x L 100x100x10 gap 10", "2L 100x100x10 gap10"),
        ("Ø30", "RB 30"),
    ],
)
def test_spellings(typed, name):
    assert slank.section(typed).name == name


def test_a_hollow_section_made_both_ways_needs_its_process():
    with pytest.raises(slank.InputError, match=r"ambiguous.*'SHS 100x100x8 HF'.*'SHS 100x100x8 CF'"):
        slank.section("SHS 100x100x8")
    with pytest.raises(slank.InputError, match="add HF"):
        slank.section("SHS 101x101x8")


@pytest.mark.parametrize(
    ("typed", "dimensions"),
    [
        ("THP 250x6-200x30-462x15", (265, 6, 212, 30, 462, 15, 0)),
        ("WQ 250x6-200x30-462x15 a5", (265, 6, 212, 30, 462, 15, 5)),
        ("WQ250-6-30x200-15x462", (265, 6, 212, 30, 462, 15, 0)),
        ("HSQ260*6-30*200-20*440", (280, 6, 200, 30, 440, 20, 0)),
    ],
)
def test_the_trades_hats(typed, dimensions):
    hat = slank.section(typed)
    assert hat.dimensions == slank.Hat(*dimensions).dimensions
    assert slank.section(hat.name) == hat


def test_families():
    assert len(slank.sections("L")) == len(slank.sections("L equal", "L unequal"))
    assert {section.process for section in slank.sections("SHS CF")} == {"cold-formed"}
    assert [section.name for section in slank.sections("UPN", h=(None, 65))] == ["UPN 50", "UPN 65"]


def test_i_sections_load_no_other_family():
    code = "import sys; from slank.catalogue.tables import *; sections('IPE'); section('HEA 280'); "
    subprocess.run(
        [sys.executable, "-c", code + "assert 'slank.kernels.section.outline' not in sys.modules"], check=True
    )


def test_any_string_gives_a_section_or_an_input_error(monkeypatch):
    monkeypatch.setattr("slank.catalogue.tables.suggest", lambda *_: "")  # it takes most of the time
    chance = random.Random(1)
    names = [made.name for made in MADE] + ["THP 250x6-200x30-462x15", "IPE 300 with It=1e5", "SHS 100x8 HF"]
    pieces = [
        *"0123456789x-./ =,*",
        "0",
        "999999",
        "e-9",
        "e999",
        " turned",
        " with A=",
        "2",
        "\0",
        "²",
        "٣",
        "ß",
    ]
    for _ in range(3000):
        letters = list(chance.choice(names))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(letters) + 1)
            letters[at : at + chance.randint(0, 3)] = [chance.choice(pieces)]
        with contextlib.suppress(slank.InputError):
            section = slank.section("".join(letters))
            assert min(section.A, section.It, section.Wpl_y, section.Av_y, section.Av_z) > 0, section
