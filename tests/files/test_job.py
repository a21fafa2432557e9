"""Job files: what they may hold, and what is said of the rest."""

import random
import re
from contextlib import suppress

import pytest

import slank
from slank.files.job import SHAPES, read_job

# Files like this one are in users' hands. Add to the format, but never edit this to make a test pass.
FORMAT_1 = """\
format = 1
title = "Bjälke"
sections = [
    "IPE 300",
    { families = ["HEA"], h = [90, 120] },
    { shape = "WeldedI", h = 500, tw = 6, b = 200, tf = 12 },
]

[member]
length = 6.5
restraints = [2, 4]
load_at = "bottom"
deflection_limit = 300
ledge = { load = 10, lever = 50 }

[settings]
steel = "S275"
annex = "NO"

[loads]
case = ["a", "b"]
limit_state = ["ULS", "SLS"]
N = -10
My_mid = [100, 70]

[space.welded_i]
h = { from = 300, to = 320, step = 10 }
tw = [5, 6]
b = 200
tf = 10

[limits]
max_depth = 600

[search]
alternatives = 2

[vary]
span = { from = 5, to = 6, step = 0.5 }
"""
SHORT = "[member]\nlength = 3\n[loads]\nMy = 10\n"


@pytest.fixture
def read(tmp_path):
    def from_text(text, encoding="utf-8"):
        (path := tmp_path / "job.toml").write_bytes(text.encode(encoding))
        return read_job(path)

    return from_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_format_1(encoding, newline, read):
    job = read(FORMAT_1.replace("\n", newline), encoding)
    assert job.title == "Bjälke"
    assert [s.name for s in job.sections] == ["IPE 300", "HEA 100", "HEA 120", "WI 500x6-200x12"]
    ledge = slank.Ledge(10, 50)
    assert job.member == slank.Member(
        6.5, restraints=(2, 4), load_at="bottom", deflection_limit=300, ledge=ledge
    )
    assert (job.settings, job.limits) == (slank.Settings("S275", "NO"), slank.Limits(max_depth=600))
    assert (job.loads.get("N").tolist(), job.loads.get("My_mid").tolist()) == ([-10, -10], [100, 70])
    assert job.kinds["welded I"] == slank.WeldedISpace([300, 310, 320], [5, 6], 200, 10)
    assert (job.search, job.vary) == ({"alternatives": 2}, {"span": [5, 5.5, 6]})


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("title", "titel", "Did you mean 'title'"),
        ("[member]", "[membr]", "Did you mean 'member'"),
        ("length", "lenght", "Did you mean 'length'"),
        ("annex", "anex", "Did you mean 'annex'"),
        ("My_mid", "My_mdi", "Did you mean 'My_mid'"),
        ("max_depth", "max_dept", "Did you mean 'max_depth'"),
        ("welded_i", "welded", "Did you mean 'welded_i'"),
        ("alternatives", "alternative", "Did you mean 'alternatives'"),
        ("WeldedI", "WeldI", "Did you mean 'WeldedI'"),
        ("lever", "levr", "Did you mean 'lever'"),
        ("step = 10", "steps = 10", "Did you mean 'step'"),
        ("step = 10", "step = 0", "step above 0"),
        ("format = 1", "format = 2", "Upgrade slank"),
        ("format = 1", 'format = "1"', "without quotes"),
        ("format = 1", "```toml", "Remove the lines"),
        ("6.5", "6,5", "decimals with a point"),
        ("6.5", "6500", "are in m"),
        ('"S275"', "\N{LEFT DOUBLE QUOTATION MARK}S275\N{RIGHT DOUBLE QUOTATION MARK}", "straight quotes"),
        ('"S275"', "S275", "straight quotes"),
        ("[settings]", '[settings]\nsections = ["IPE"]', "above the first table"),
    ],
)
def test_slips_are_named(right, wrong, message, read):
    with pytest.raises(slank.InputError, match=rf"job\.toml: .*{message}"):
        read(FORMAT_1.replace(right, wrong))


def test_no_break_spaces(read):
    assert read(FORMAT_1.replace(" ", "\N{NO-BREAK SPACE}")).member == read(FORMAT_1).member


def test_every_shape_can_be_named():
    def leaves(kind):
        return {leaf for child in kind.__subclasses__() for leaf in leaves(child)} or {kind}

    assert {kind for kind in leaves(slank.Section) if kind.__module__.startswith("slank.")} <= {
        *SHAPES.values()
    }


def test_only_rolled_sections_are_called_rolled(read):
    assert list(read(f'sections = ["IPE", "HEA"]\n{SHORT}').kinds) == ["rolled"]
    assert list(read(FORMAT_1).kinds) == ["listed", "welded I"]


def test_turned_and_given_properties(read):
    listed = (
        '[{ names = "IPE 300", turned = true }, { shape = "RoundBar", d = 75, properties = { It = 3e6 } }]'
    )
    turned, bar = read(f"sections = {listed}\n{SHORT}").sections
    assert turned == slank.section("IPE 300").turned()
    assert bar.It == 3e6


def test_sections_from_a_file(read, tmp_path):
    (tmp_path / "own.csv").write_text("name,shape,h,tw,b,tf\nG1,WeldedI,500,6,200,12\n")
    (section,) = read(f'sections = {{ file = "own.csv" }}\n{SHORT}').sections
    assert (section.name, section.A) == ("G1", slank.WeldedI(500, 6, 200, 12).A)


ODD = ['""', '"x"', "0", "-1", "1e400", "nan", "true", "[]", "[[]]", '[1, "a"]', "{}", "{ a = 1 }", "[{}]"]
ODD += [
    "1979-05-27",
    "9" * 400,
    "1e-300",
    "{ file = 1 }",
    '{ file = "" }',
    "{ shape = [] }",
    "{ names = 1 }",
    '"\\u0000"',
]
ODD += [
    '{ names = "IPE", turned = 1 }',
    '{ names = "IPE 80", properties = 1 }',
    "{ from = 1, to = 2, step = 1e-320 }",
]
_VALUE = re.compile(r'(?<== )("[^"]*"|[-\d.]+|\[[^\[\]]*\]|\{[^{}]*\})')


def mutated(text, rng):
    values, lines = list(_VALUE.finditer(text)), text.split("\n")
    at, line = rng.randrange(len(text)), rng.randrange(len(lines))
    match rng.randrange(8):
        case 0:
            return text[:at] + rng.choice('[]{}=",.#\\\n\0é') + text[at + rng.randrange(3) :]
        case 1:
            lines.insert(rng.randrange(len(lines)), lines.pop(line))
            return "\n".join(lines)
        case 2:
            table = rng.choice(["member", "settings", "loads", "space.welded_i", "limits", "search", "vary"])
            return f"{table} = {rng.choice(ODD)}\n" + re.sub(rf"\[{table}\]\n(.+\n)*", "", text)
    value = rng.choice(values)
    return text[: value.start()] + rng.choice(ODD) + text[value.end() :]


def test_only_input_errors_come_out(read):
    rng = random.Random(7)
    for _ in range(1000):
        text = mutated(FORMAT_1, rng)
        with suppress(slank.InputError):
            read(mutated(text, rng) if rng.random() < 0.3 else text)
