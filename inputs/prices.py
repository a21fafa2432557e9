"""Prices and carbon factors. The defaults are indicative: Finnish, from about 2012 to 2015."""

import dataclasses
import itertools
from typing import Annotated, Any

import numpy as np
import pydantic

from slank.catalogue.errors import InputError
from slank.catalogue.validation import NonNegative, validated


def _ascending(rows: Any) -> Any:
    if not rows or any(a[0] >= b[0] for a, b in itertools.pairwise(rows)):
        raise ValueError("must be pairs whose first values ascend")
    if rows[0][0]:
        raise ValueError("must start from 0, as in [[0, 1.0], [420, 1.12]]")
    return rows


Steps = Annotated[tuple[tuple[NonNegative, NonNegative], ...], pydantic.AfterValidator(_ascending)]


def _steps(starts: tuple[float, ...], values: tuple[float, ...]) -> Any:
    return dataclasses.field(default=tuple(zip(map(float, starts), map(float, values), strict=True)))


@validated
class Prices:
    """What steel and work cost, in `currency`, and the carbon of steel in kg CO2e/kg (modules A1 to A3).

    `plate`, `rolled` and `hollow` are for a tonne of S355. `grade` multiplies them, and `thin_or_thick` adds
    to a tonne of plate. `cut` is for a metre of edge, and `part` for each piece that is cut. Welds are priced
    by the metre and the square of the throat in mm: `girder_weld` by machine, `stiffener_weld` by hand.
    `flange` is for setting a web against a flange, `flat` for fitting one flat, and `paint` for a m2.

    Each table is a list of (from, value): a value holds upward from that thickness in mm, or f_y in MPa.
    """

    _: dataclasses.KW_ONLY
    currency: pydantic.StrictStr = "EUR"
    plate: NonNegative = 1204.0
    rolled: NonNegative = 1600.0
    hollow: NonNegative = 1880.0
    grade: Steps = ((0.0, 0.97), (355.0, 1.0), (356.0, 1.15), (501.0, 1.3))
    thin_or_thick: Steps = _steps((0, 6, 7, 8, 10, 12, 20, 50, 60), (140, 82, 35, 23, 12, 0, 12, 47, 58))
    cut: Steps = _steps(
        (0, 8, 10, 12, 15, 20, 25, 31, 40, 50), (0.32, 0.37, 0.43, 0.5, 0.62, 0.9, 1.14, 4.11, 4.29, 4.69)
    )
    part: NonNegative = 4.67
    flange: NonNegative = 10.15
    girder_weld: NonNegative = 0.0714
    flat: NonNegative = 1.04
    stiffener_weld: NonNegative = 0.352
    paint: NonNegative = 2.46
    carbon_plate: NonNegative = 2.46
    carbon_rolled: NonNegative = 1.55
    carbon_hollow: NonNegative = 2.5

    @property
    def warnings(self) -> list[str]:
        """Of values that are likely in another currency or unit."""
        usual, found = vars(Prices()), []
        own = {name: value for name, value in vars(self).items() if name not in ("currency", "grade")}
        kept = [name for name, value in own.items() if value == usual[name] and "carbon" not in name]
        if self.currency != usual["currency"] and kept:
            found.append(
                f"WARNING: these prices are still the defaults in EUR, and not in {self.currency}: "
                f"{', '.join(kept)}."
            )
        if per_kg := [name for name in ("plate", "rolled", "hollow") if 0 < own[name] < 100]:
            found.append(
                f"WARNING: the price of {', '.join(per_kg)} is for a tonne, and seems to be for a kg."
            )
        if per_tonne := [name for name, value in own.items() if "carbon" in name and value > 20]:
            found.append(
                f"WARNING: {', '.join(per_tonne)} is in kg CO2e for each kg, and seems to be for a tonne."
            )
        return found


def look_up(steps: tuple[tuple[float, float], ...], at: Any) -> Any:
    """The value of the last step that starts at or below `at`."""
    starts, values = np.array(steps).T
    return values[np.searchsorted(starts, at, side="right") - 1]


def as_prices(prices: Prices | None) -> Prices:
    if not isinstance(prices, Prices | None):
        raise InputError(f"prices must be a slank.Prices, not {prices!r:.60}")
    return prices or Prices()
