"""Units as analysis programs and people write them, and their factors to kN, kNm and m."""

import functools
import re

_KIP, _G = 4.4482216152605, 9.80665
# "ton" is left out: it is 1000 kgf to some and 2000 lbf to others.
_FORCE = {"n": 1e-3, "dan": 1e-2, "kn": 1.0, "mn": 1e3, "kgf": _G / 1e3, "kg": _G / 1e3}
_FORCE |= {"tonf": _G, "tf": _G, "mton": _G, "kip": _KIP, "kips": _KIP, "lb": _KIP / 1e3, "lbf": _KIP / 1e3}
_LENGTH = {"mm": 1e-3, "cm": 1e-2, "dm": 0.1, "m": 1.0, "in": 0.0254, "ft": 0.3048}
_MOMENT = {force + length: f * d for force, f in _FORCE.items() for length, d in _LENGTH.items()}
_MOMENT |= {
    arm + force: _MOMENT[force + arm] for force in ("kip", "kips", "lb", "lbf") for arm in ("in", "ft")
}
FACTORS = {
    "force": _FORCE,
    "moment": _MOMENT,
    "length": _LENGTH,
    "temperature": {"c": 1.0, "°c": 1.0, "ºc": 1.0, "degc": 1.0, "℃": 1.0},
    "number": {},
}
STANDARD = {"force": "kN", "moment": "kNm", "length": "m", "temperature": "°C", "number": ""}
SUPERSCRIPTS = str.maketrans("\u00b2\u00b3\u2074\u2076", "2346", "^")
_STRESS = {"pa": "N/m2", "kpa": "kN/m2", "mpa": "N/mm2", "gpa": "kN/mm2", "psi": "lb/in2", "ksi": "kip/in2"}
_NO_UNIT = {"", "text", "unitless", "\u2013", "\u2014"}


def _bare(unit: str) -> str:
    return re.sub(r"[\s\-_.*·⋅•\u00d7\[\]()]", "", unit).casefold()


def is_blank(unit: str) -> bool:
    return _bare(unit) in _NO_UNIT


def factor(unit: str, quantity: str) -> float | None:
    return FACTORS[quantity].get(_bare(unit))


def length_power(unit: str, power: int) -> float | None:
    """A unit such as cm4, as a number of mm to that power."""
    bare, suffix = unit.translate(SUPERSCRIPTS).strip(), str(power) if power > 1 else ""
    length = factor(bare.removesuffix(suffix), "length") if bare.endswith(suffix) else None
    return length and float(round(length * 1000, 9) ** power)


def in_mm(unit: str, quantity: str) -> float | None:
    """The factor of a "length", an "area", a "second moment" or a "stress" to mm and MPa."""
    if quantity != "stress":
        return length_power(unit, {"length": 1, "area": 2, "second moment": 4}[quantity])
    above, _, below = _STRESS.get(_bare(unit), unit).partition("/")
    force, area = factor(above, "force"), length_power(below, 2)
    return force and area and 1e3 * force / area


def quantity_of(unit: str) -> str | None:
    return next((quantity for quantity, factors in FACTORS.items() if _bare(unit) in factors), None)


@functools.lru_cache(maxsize=4096)
def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit of `N [kN]`, `N (kN)`, `N kN`, `N_kN` or `N / kN`."""
    if len(heading) > 200:
        return heading, ""
    if match := re.fullmatch(r"(.+?)\s*[\[(]([^\[\]()]*)[\])]", heading, re.DOTALL):
        return match[1], match[2].strip()
    for gap in re.finditer(r"\s+in\s+|[\s_,/]+", heading):
        unit = heading[gap.end() :]
        if gap.start() and quantity_of(unit) and _bare(unit) != "c":  # L/C is not in degrees
            return heading[: gap.start()], unit
    return heading, ""


def unit_in_title(title: str) -> str | None:
    """A unit other than kN or kNm in a line such as `Forces in N and Nmm`."""
    if match := re.search(r"(\bunits?\b|\bin\b|[\[(])(.*)", title, re.IGNORECASE):
        for word in re.findall(r"[A-Za-z]+(?:[-·*][A-Za-z]+)?", match[2]):
            if (factor(word, "force") or factor(word, "moment") or 1.0) != 1.0:
                return str(word)
    return None
