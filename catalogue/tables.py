"""The catalogue: sections by name and by family."""

import csv
import importlib
import math
import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from slank.catalogue.errors import InputError, suggest, within
from slank.catalogue.i_and_hat import Hat, RolledI, WeldedI
from slank.catalogue.shapes import Section, geometry

Sections = str | Section | Iterable[str | Section]

_NUMBER = r"(\d{1,6}(?:\.\d+)?(?:E-\d+)?)"
_PLATE = f"{_NUMBER}X{_NUMBER}"
_WELDED = re.compile(f"(WI|HAT){_PLATE}-{_PLATE}(?:-{_PLATE})?(?:A{_NUMBER})?")
_ROLLED = re.compile(f"RI{_PLATE}-{_PLATE}R{_NUMBER}")
_VARIANT = re.compile(r"(.+?)[\s_]+(turned|principal|with(?:\s+\w+=[-+.\deE]+)+)", re.IGNORECASE)

# Each table's class, and how its names start. A table is read when a name first asks for it.
_TABLES = {
    "i_sections": ("i_and_hat.RolledI", "H|IPE|U[BC]"),
    "tapered_i": ("flanged.TaperedI", "IPN"),
    "channels": ("flanged.Channel", "UP|PFC"),
    "tees": ("flanged.Tee", r"T(?!\D)"),
    "angles": ("angles.Angle", "L"),
    "rhs": ("boxes.RHS", "[RS]HS"),
    "chs": ("rounds.CHS", "CHS"),
}
_SYNONYMS = (
    (r"^UK([BC])", r"U\1"),
    (r"^([IU])NP", r"\1PN"),
    (r"^(PFC|UP[EN]|IPN|[RSC]HS|L|T)-", r"\1"),
    (r"^(\d+X\d+X\d+)PFC$", r"PFC\1"),
    (r"^VKR-?(\d.*)", r"RHS\1HF"),
    (r"^KKR-?(\d.*)", r"RHS\1CF"),
    (r"^([HC]F)([RSC]HS)(.*)", r"\2\3\1"),
    (r"^([RSC]HS)([HC]F)(.*)", r"\1\3\2"),
    (r"^([RSC]HS.*?)-?(?:HOT-?FINISHED|HF)$", r"\1HF"),
    (r"^([RSC]HS.*?)-?(?:COLD-?FORMED|CF)$", r"\1CF"),
    (r"(\.\d*[1-9])0+(?!\d)|\.0+(?!\d)", r"\1"),
    (r"^(SHS|L)([\d.]+)X([\d.]+)([HC]F)?$", r"\1\2X\2X\3\4"),
    (r"^RHS([\d.]+)X\1X", r"SHS\1X\1X"),
)


def _spelling(name: str) -> str:
    """Upper case with no spaces, and the series letter before the size: HE 280 A is HEA280."""
    text = re.sub(r"[\s_]", "", name).upper().replace(",", ".")
    text = re.sub("[*\N{MULTIPLICATION SIGN}]", "X", text)
    if text.startswith(("HE", "IPE")):
        text = text.replace("-", "")
    text = re.sub(r"^(HE|IPE)(\d+)(AA|[ABCMOV])$", r"\1\3\2", text)
    text = re.sub(r"^(\d+X\d+)(?:X([\d.]+))?(UK?[BC])([\d.]*)$", r"\3\1X\2\4", text)
    # Most names are those of I sections, and every name in a table passes through here.
    for pattern, replacement in () if text.startswith(("HE", "IPE", "UB", "UC")) else _SYNONYMS:
        text = re.sub(pattern, replacement, text)
    return text


@cache
def _families(table: str) -> dict[str, list[Section]]:
    module, shape = _TABLES[table][0].split(".")
    make = getattr(importlib.import_module(f"slank.catalogue.{module}"), shape)
    families: dict[str, list[Section]] = {}
    for row in csv.DictReader(
        files("slank.catalogue").joinpath(f"data/{table}.csv").read_text().splitlines()
    ):
        family = row.pop("family")
        values = {key: cell if key in ("name", "process") else float(cell) for key, cell in row.items()}
        families.setdefault(family, []).append(make(**values))
    return families


@cache
def _by_name(table: str) -> dict[str, Section]:
    return {_spelling(member.name): member for family in _families(table).values() for member in family}


def _table(text: str) -> str:
    """The table in which to look for this name or family."""
    return next((table for table, (_, start) in _TABLES.items() if re.match(start, text)), "i_sections")


def families() -> list[str]:
    """The names that `sections` takes."""
    return [family for table in _TABLES for family in _families(table)]


def i_sections() -> list[Section]:
    """The rolled I sections with parallel flanges."""
    return list(_by_name("i_sections").values())


def _from_dimensions(text: str) -> Section | None:
    """The section that a generated name describes."""
    if match := _ROLLED.fullmatch(text):
        h, tw, b, tf, r = map(float, match.groups())
        return RolledI(h, b, tw, tf, r)
    if (match := _WELDED.fullmatch(text)) and (match[1] == "WI" or match[6]):
        h, tw, b, t, b_bot, t_bot, a = (float(value or 0) for value in match.groups()[1:])
        if match[1] == "HAT":
            return Hat(h, tw, b, t, b_bot, t_bot, a)
        return WeldedI(h, tw, b, t, b_bot if match[6] else None, t_bot if match[6] else None, a)
    from slank.catalogue.designations import from_designation

    return from_designation(text)


def _hollow(text: str) -> Section | None:
    """A hollow section named without its process, which changes both its area and its buckling curve."""
    if not re.fullmatch(r"[RSC]HS\d[\d.X]*", text):
        return None
    known = _by_name(_table(text))
    found = [known[text + mark] for mark in ("HF", "CF") if text + mark in known]
    if len(found) == 2:
        raise InputError(
            f"{text[:3]} {text[3:].lower()} is ambiguous: "
            f"write {found[0].name!r} if it is hot-finished, or {found[1].name!r} if it is cold-formed"
        )
    return found[0] if found else None


def _double_angle(text: str) -> Section | None:
    if not (match := re.fullmatch(rf"2X?((?:W|CF)?L\d.*?)(?:GAP{_NUMBER})?", text)):
        return None
    from slank.catalogue.angles import Angle, DoubleAngle

    angle = section(match[1])
    return DoubleAngle(angle, float(match[2] or 0)) if isinstance(angle, Angle) else None


def _variant(base: Section, change: str) -> Section:
    """Apply a name's suffix, such as `turned`, to its base section."""
    if change.lower() == "turned":
        return base.turned()
    if change.lower() == "principal":
        from slank.catalogue.angles import Angle

        if not isinstance(base, Angle):
            raise InputError(f"only an angle takes 'principal', and {base.name!r} is none")
        return base.principal()
    try:
        given = {key: float(value) for key, value in (word.split("=") for word in change.split()[1:])}
    except ValueError:
        raise InputError(f"{base.name}: cannot read the numbers in {change!r:.60}") from None
    return base.with_properties(**given)


def section(name: str | Section) -> Section:
    """A section by name, however it is spelt: `HE 280 A`, `hea280`, `WI 600x6-250x12 a4`."""
    if isinstance(name, Section):
        return name
    if not isinstance(name, str):
        raise InputError(f"a section is a name or a shape such as WeldedI(...), not {name!r:.60}")
    if len(name) > 400:
        raise InputError(f"unknown section {name[:60]!r}: the name is too long")
    if match := _VARIANT.fullmatch(name.strip()):
        return _variant(section(match[1]), match[2])
    text = _spelling(name)
    found = _by_name(_table(text)).get(text) or _hollow(text) or _double_angle(text)
    if found := found or within(repr(name[:60]), _from_dimensions, text):
        return found
    family = _family(name)
    if family is not None:
        raise InputError(f"{name!r} is a family, not a section. Use sections({name!r}), or add a size.")
    raise InputError(f"unknown section {name[:60]!r}. {_offer(text)}")


def _offer(text: str) -> str:
    """The neighbouring sizes of the same series, or else the nearest spellings."""
    known = _by_name(_table(text))
    if re.fullmatch(r"[RSC]HS\d[\d.X]*", text):
        return "For a size outside the catalogue, add HF (hot-finished) or CF (cold-formed)."
    if match := re.fullmatch(r"([A-Z]+)(\d{1,5})", text):
        series = {key: found for key, found in known.items() if re.fullmatch(match[1] + r"\d+", key)}
        nearest = sorted(series, key=lambda key: abs(int(key[len(match[1]) :]) - int(match[2])))[:2]
        if nearest:
            return f"Did you mean {' or '.join(repr(series[key].name) for key in nearest)}?"
    return suggest(text, [found.name for found in known.values()]) or "`slank sections` lists them."


def _family(name: str) -> list[Section] | None:
    """A family's members. `L` is every angle, and `SHS HF` the hot-finished ones alone."""
    if len(name) > 40 or re.search(r"\d", name):
        return None
    text = _spelling(name)
    table = _table(text)
    if text == "L":
        return list(_by_name(table).values())
    if re.fullmatch("[RSC]HS[HC]F", text):
        return [member for member in _families(table)[text[:3]] if member.name.endswith(text[3:])]
    return next((members for key, members in _families(table).items() if _spelling(key) == text), None)


def _within(member: Section, key: str, limits: Any) -> bool:
    bounds = limits if isinstance(limits, tuple | list) else (limits, limits)
    try:
        low, high = bounds
        low, high = -math.inf if low is None else float(low), math.inf if high is None else float(high)
    except (TypeError, ValueError, OverflowError):
        low = high = math.nan
    if not low <= high:
        raise InputError(f"sections: {key} = {limits!r} must be a number or (lowest, highest)")
    value = getattr(member, key, None)
    return isinstance(value, float) and low <= value <= high


def sections(*names: str, **limits: Any) -> list[Section]:
    """The catalogue's sections of some families, or of all. Single sections may be named too.

    Any dimension or property filters them: `sections("HEA", "HEB", h=(200, 400), mass=(None, 90))`.
    """
    found: list[Section] = []
    for name in names or families():
        if isinstance(name, str) and not re.search(r"\d", name) and _family(name) is None:
            raise InputError(f"unknown family {name[:60]!r}. {suggest(name, families())}")
        found += as_sections(name)
    for key, bounds in limits.items():
        if hasattr(Section, key) or not any(hasattr(member, key) for member in found[:1]):
            geometry(found)  # in batches, not one by one
        known = [
            name for name in dir(found[0]) if name[0] != "_" and isinstance(getattr(found[0], name), float)
        ]
        if not any(isinstance(getattr(member, key, None), float) for member in found):
            raise InputError(f"sections: unknown filter {key!r}. {suggest(key, known)}")
        found = [member for member in found if _within(member, key, bounds)]
        if not found:
            raise InputError(
                f"sections: none of {', '.join(map(str, names)) or 'the catalogue'} has {key} = {bounds}"
            )
    return list(dict.fromkeys(found))


def as_sections(given: Sections) -> list[Section]:
    """A list from a name, a family's name, one section, or any mix of them."""
    found: list[Section] = []
    for item in [given] if isinstance(given, str) or not isinstance(given, Iterable) else given:
        if isinstance(item, list | tuple):
            found += as_sections(item)
        else:
            found += (isinstance(item, str) and _family(item)) or [section(item)]
    if not found:
        raise InputError("no sections were given")
    return found
