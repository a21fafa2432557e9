"""The catalogue: sections by name and by family."""

import csv
import math
import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from slank.catalogue.errors import InputError, suggest
from slank.catalogue.shapes import Hat, RolledI, Section, WeldedI

Sections = str | Section | Iterable[str | Section]

_NUMBER = r"(\d{1,6}(?:\.\d+)?(?:E-\d+)?)"
_PLATE = f"{_NUMBER}X{_NUMBER}"
_WELDED = re.compile(f"(WI|HAT){_PLATE}-{_PLATE}(?:-{_PLATE})?(?:A{_NUMBER})?")
_ROLLED = re.compile(f"RI{_PLATE}-{_PLATE}R{_NUMBER}")


def _spelling(name: str) -> str:
    """Upper case with no spaces, and the series letter before the size: HE 280 A is HEA280."""
    text = re.sub(r"[\s_]", "", name).upper().replace(",", ".")
    text = re.sub("[*\N{MULTIPLICATION SIGN}]", "X", text)
    if text.startswith(("HE", "IPE")):
        text = text.replace("-", "")
    text = re.sub(r"^(HE|IPE)(\d+)(AA|[ABCMOV])$", r"\1\3\2", text)
    text = re.sub(r"^(\d+X\d+)(?:X([\d.]+))?(UK?[BC])([\d.]*)$", r"\3\1X\2\4", text)
    return re.sub(r"^UK([BC])", r"U\1", text)


@cache
def _families() -> dict[str, list[Section]]:
    families: dict[str, list[Section]] = {}
    for row in csv.DictReader(
        files("slank.catalogue").joinpath("data/i_sections.csv").read_text().splitlines()
    ):
        family, name = row.pop("family"), row.pop("name")
        families.setdefault(family, []).append(RolledI(**{key: float(row[key]) for key in row}, name=name))
    return families


@cache
def _by_name() -> dict[str, Section]:
    return {_spelling(member.name): member for family in _families().values() for member in family}


def families() -> list[str]:
    """The names that `sections` takes."""
    return list(_families())


def i_sections() -> list[Section]:
    """The rolled I sections with parallel flanges."""
    return [member for member in _by_name().values() if type(member) is RolledI]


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
    return None


def section(name: str | Section) -> Section:
    """A section by name, however it is spelt: `HE 280 A`, `hea280`, `WI 600x6-250x12 a4`."""
    if isinstance(name, Section):
        return name
    if not isinstance(name, str):
        raise InputError(f"a section is a name or a shape such as WeldedI(...), not {name!r:.60}")
    text = _spelling(name[:200])
    if found := _by_name().get(text) or _from_dimensions(text):
        return found
    family = _family(name)
    if family is not None:
        raise InputError(f"{name!r} is a family, not a section. Use sections({name!r}), or add a size.")
    raise InputError(f"unknown section {name[:60]!r}. {_offer(text)}")


def _offer(text: str) -> str:
    """The neighbouring sizes of the same series, or else the nearest spellings."""
    if match := re.fullmatch(r"([A-Z]+)(\d{1,5})", text):
        series = {key: found for key, found in _by_name().items() if re.fullmatch(match[1] + r"\d+", key)}
        nearest = sorted(series, key=lambda key: abs(int(key[len(match[1]) :]) - int(match[2])))[:2]
        if nearest:
            return f"Did you mean {' or '.join(repr(series[key].name) for key in nearest)}?"
    return suggest(text, [found.name for found in _by_name().values()]) or "`slank sections` lists them."


def _family(name: str) -> list[Section] | None:
    return next((members for key, members in _families().items() if _spelling(key) == _spelling(name)), None)


def _within(member: Section, key: str, limits: Any) -> bool:
    bounds = limits if isinstance(limits, tuple | list) else (limits, limits)
    try:
        low, high = bounds
        low, high = -math.inf if low is None else float(low), math.inf if high is None else float(high)
    except (TypeError, ValueError):
        low = high = math.nan
    if not low <= high:
        raise InputError(f"sections: {key} = {limits!r} must be a number or (lowest, highest)")
    value = getattr(member, key, None)
    return isinstance(value, float) and low <= value <= high


def sections(*families: str, **limits: Any) -> list[Section]:
    """The catalogue's sections of some families, or of all. Single sections may be named too.

    Any dimension or property filters them: `sections("HEA", "HEB", h=(200, 400), mass=(None, 90))`.
    """
    found: list[Section] = []
    for name in families or _families():
        if isinstance(name, str) and not re.search(r"\d", name) and _family(name) is None:
            raise InputError(f"unknown family {name[:60]!r}. {suggest(name, _families())}")
        found += as_sections(name)
    for key, bounds in limits.items():
        known = [
            name for name in dir(found[0]) if name[0] != "_" and isinstance(getattr(found[0], name), float)
        ]
        if not any(isinstance(getattr(member, key, None), float) for member in found):
            raise InputError(f"sections: unknown filter {key!r}. {suggest(key, known)}")
        found = [member for member in found if _within(member, key, bounds)]
        if not found:
            raise InputError(
                f"sections: none of {', '.join(families) or 'the catalogue'} has {key} = {bounds}"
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
