"""Changes to a row of `fields.Geometry`: a user's own properties, and a quarter turn."""

import math
import numbers
from collections.abc import Mapping
from typing import Any, cast

from slank.catalogue.errors import InputError
from slank.kernels import fields
from slank.kernels.engine.lanes import Floats, rows

GEOMETRY = rows(fields.Geometry)
SIGNED = ("y_s", "z_s", "z_j")
PAIRS = (("Iy", "Iz"), ("Wel_y", "Wel_z"), ("Wpl_y", "Wpl_z"), ("Av_y", "Av_z"))
NAMES = ("A", "It", "Iw", "t_max", *(name for pair in PAIRS for name in pair), *SIGNED)
# The row's axes are the principal ones, which a skew section calls u and v.
PRINCIPAL = {"Iu": "Iy", "Iv": "Iz", "Wel_u": "Wel_y", "Wel_v": "Wel_z", "Wpl_u": "Wpl_y", "Wpl_v": "Wpl_z"}
# A turned section's property: the upright one that it is, and its sign. The top turns towards -y.
TURNED = {a: (b, 1.0) for pair in PAIRS for a, b in (pair, pair[::-1])}
TURNED |= {"y_s": ("z_s", -1.0), "z_s": ("y_s", 1.0), "z_top": ("y_right", 1.0), "z_bottom": ("y_left", 1.0)}
FURTHEST = 4.0  # times the computed value; more is taken as a wrong unit
FURTHEST_OFFSET = 1.5  # likewise for SIGNED; it also refuses beta_y = 2 z_j


def number(name: str, value: Any) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or not -1e30 <= cast(float, value) <= 1e30
    ):
        raise InputError(f"{name} = {value!r:.40} must be a finite number")
    if name not in SIGNED and (float(value) < 0 or (value == 0 and name != "Iw")):
        raise InputError(f"{name} = {float(value):g} must be positive")
    return float(value)


def _kept(row: Floats) -> float:
    """The least share of any plate that stays effective, in the strongest steel."""
    shares = [1.0]
    for group, width in (("internal", 22.0), ("outstand", 8.0)):
        for i in range(fields.PLATES):
            c, t = row[GEOMETRY[f"{group}.{i}.c"]], row[GEOMETRY[f"{group}.{i}.t"]]
            shares += [width * t / c] if c > 0 else []
    return min(shares)


def torsion_limits(name: str, It: float, Iw: float, size: float) -> tuple[float, float]:
    """Where a given It or Iw may lie, beside the computed ones. Low values are safe, so allow more."""
    if name == "It":
        return It / 100, It * FURTHEST
    # Theories differ widely on the Iw of a tube. This much adds 1 % to It over a length of five times `size`.
    negligible = 0.01 * It * size**2
    return Iw / 100, max(Iw * FURTHEST, negligible)


def _limits(row: Floats, name: str, given: dict[str, float]) -> tuple[float, float]:
    computed = row[GEOMETRY[name]]
    size = max(row[GEOMETRY[side]] for side in ("h", "b_top", "b_bot"))
    if name in ("A", "Iy", "Iz"):  # class 4 subtracts from these, and must leave something
        return computed * (1.0 - 0.75 * _kept(row)), computed * FURTHEST
    if name in ("Av_y", "Av_z"):
        return computed / 10, min(computed * FURTHEST, given.get("A", row[GEOMETRY["A"]]))
    if name in ("It", "Iw"):
        return torsion_limits(name, row[GEOMETRY["It"]], row[GEOMETRY["Iw"]], size)
    if name in SIGNED:
        if name == "y_s":  # only its square is used, and tables print it without a sign
            computed = math.copysign(computed, given[name])
        # Near zero a ratio means nothing, and a mesh differs from the formulas by up to this much.
        slack = 0.005 * size
        ends = (computed / FURTHEST_OFFSET, computed * FURTHEST_OFFSET, computed - slack, computed + slack)
        return min(ends), max(ends)
    return computed / FURTHEST, computed * FURTHEST


def guard(name: str, value: float, computed: float, limits: tuple[float, float]) -> None:
    """Refuse a value outside the limits. Iw = 0 neglects warping, which is always safe."""
    low, high = sorted(limit + 0.0 for limit in limits)
    if low <= value <= high or (name == "Iw" and value == 0):
        return
    power = unit_power(name)
    hint = f"It is in mm{power if power > 1 else ''}"
    raise InputError(
        f"{value:g} in place of {name} = {computed + 0.0:.4g} must lie between {low:.4g} and {high:.4g}. "
        f"{hint}{', and its sign counts' if name in SIGNED and value * high < 0 else ''}."
    )


def unit_power(name: str) -> int:
    """The power of length in a property or dimension."""
    return 6 if name == "Iw" else {"A": 2, "W": 3, "I": 4}.get(name[0], 1)


def override(row: Floats, given: dict[str, float], spelling: Mapping[str, tuple[str, float]]) -> None:
    """Put in the given values. Dependent properties are lowered with them, but never raised.

    `spelling` has the name and the sign by which the user knows each field.
    """
    old = {name: float(row[GEOMETRY[name]]) for name in NAMES}
    for name, value in given.items():
        (low, high), (known_as, sign) = _limits(row, name, given), spelling[name]
        guard(known_as, sign * value, sign * old[name], (sign * low, sign * high))
    new = old | given

    def lower(cause: str, *names: str) -> None:
        for name in set(names) - set(given):
            row[GEOMETRY[name]] *= min(new[cause] / old[cause], 1.0)

    for name, value in given.items():
        row[GEOMETRY[name]] = value
    lower("A", "Av_y", "Av_z", "A_w", "flanges.A", "webs.A")
    weakness = 1.0
    for axis in "yz":
        elastic, plastic = f"Wel_{axis}", f"Wpl_{axis}"
        implied = old[elastic] * new[f"I{axis}"] / old[f"I{axis}"]
        W_el = row[GEOMETRY[elastic]] = given.get(elastic, min(implied, old[elastic], new[plastic]))
        if W_el > new[plastic]:
            raise InputError(f"the elastic modulus {W_el:g} exceeds the plastic one, {new[plastic]:g}")
        lower(plastic, f"flanges.{plastic}", f"webs.{plastic}")
        weakness = max(weakness, implied / W_el)
    # Elastic stresses come from I and the corners, so apply a lower W_el to the corners.
    for i in range(int(row[GEOMETRY["corners"]])):
        row[GEOMETRY[f"corner.{i}.weakness"]] = weakness - 1.0
    row[GEOMETRY["corner_radius"]] *= weakness
    lower("It", "Wt_el")
    if "Av_z" in given:
        row[GEOMETRY["A_w"]] = 0.0  # or eta would raise it again
    if any(given.get(name) for name in SIGNED):
        row[GEOMETRY["symmetric"]] = 0.0
    if new["y_s"] and not old["y_s"]:
        row[GEOMETRY["no_ltb_rule_z"]] = 1.0
    if new["y_s"] and new["z_s"] and not (old["y_s"] and old["z_s"]):
        row[GEOMETRY["no_ltb_rule"]] = 1.0


def quarter_turn(row: Floats) -> None:
    for turn in ("moment_turn", "shear_turn"):
        at = [GEOMETRY[f"{turn}.cos"], GEOMETRY[f"{turn}.sin"]]
        cos, sin = row[at]
        row[at] = (0.0 - sin, cos) if cos or sin else (0.0, 1.0)
