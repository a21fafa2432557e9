"""The mass and cost of members, each as an array with a value for each section. Sizes are in mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from slank.catalogue.shapes import DENSITY
from slank.inputs.prices import Prices, look_up
from slank.kernels import fields
from slank.kernels.engine.lanes import Floats

# A weld that is not given still has to be made.
UNKNOWN_THROAT = 4.0


class Plate(NamedTuple):
    name: str
    pieces: Any
    width: Any
    thickness: Any


class Stiffening(NamedTuple):
    """`flats` of b x t, each welded on both faces to the web and the flanges."""

    flats: Any
    b: Any
    t: Any
    throat: Any


def plates_of(dimensions: Floats) -> list[Plate]:
    """Of welded sections, from rows of `fields.Dimensions`."""
    h, tw, b_top, t_top, b_bot, t_bot, _, _, kind = dimensions.T[:9]
    webs = np.where(kind == fields.WELDED_I, 1, 2)
    return [
        Plate("top flange", 1, b_top, t_top),
        Plate("web", webs, h - t_top - t_bot, tw),
        Plate("bottom flange", 1, b_bot, t_bot),
    ]


def flat_weld_length(h_w: Any, b: Any) -> Any:
    return 2 * (h_w + 2 * b)


@dataclass(frozen=True)
class Quantities:
    """For a member of this `length` in m, of a steel with this nominal `fy`."""

    length: float
    fy: float
    prices: Prices

    @property
    def kg_per_area(self) -> float:
        return self.length * DENSITY

    def per_kg(self, price: float) -> float:
        """From a price for a tonne of S355."""
        return price * float(look_up(self.prices.grade, self.fy)) / 1e3

    def mass(self, dimensions: Floats, area: Any, stiffening: Sequence[Stiffening]) -> Any:
        h_w = plates_of(dimensions)[1].width
        return area * self.kg_per_area + sum(s.flats * s.b * s.t * h_w for s in stiffening) * DENSITY / 1e3

    def _of_pieces(self, pieces: Any, length: Any, width: Any, t: Any) -> tuple[Any, Any]:
        """The extra for their thickness, and their cutting."""
        prices = self.prices
        extra = length * width * t * DENSITY / 1e6 * look_up(prices.thin_or_thick, t)
        return pieces * extra, pieces * (prices.part + look_up(prices.cut, t) * 2 * (length + width) / 1e3)

    def welded_costs(self, dimensions: Floats, area: Any, stiffening: Sequence[Stiffening]) -> dict[str, Any]:
        prices, (top, web, bottom), a = self.prices, plates_of(dimensions), dimensions[:, 6]
        pieces = [
            self._of_pieces(p.pieces, 1e3 * self.length, p.width, p.thickness) for p in (top, web, bottom)
        ]
        # The inside of a closed section is not painted.
        outline = 2 * (dimensions[:, 0] + bottom.width) + 2 * (top.width - web.thickness) * (web.pieces == 1)
        costs = {
            "steel": area * self.kg_per_area * self.per_kg(prices.plate) + sum(extra for extra, _ in pieces),
            "cutting": sum(cutting for _, cutting in pieces),
            "welding": 2 * web.pieces * prices.flange
            + 4 * self.length * prices.girder_weld * np.where(a > 0, a, UNKNOWN_THROAT) ** 2,
            "stiffeners": 0.0 * a,
            "paint": prices.paint * self.length * outline / 1e3,
        }
        for flats, b, t, throat in stiffening:
            steel = web.width * b * t * DENSITY / 1e3 * self.per_kg(prices.plate)
            welding = prices.flat + prices.stiffener_weld * throat**2 * flat_weld_length(web.width, b) / 1e3
            paint = prices.paint * 2 * b * web.width / 1e6
            costs["stiffeners"] += flats * (
                steel + welding + paint + sum(self._of_pieces(1, web.width, b, t))
            )
        return costs

    def rolled_costs(self, area: float, outline: float, hollow: bool) -> dict[str, float]:
        prices = self.prices
        return {
            "steel": area * self.kg_per_area * self.per_kg(prices.hollow if hollow else prices.rolled),
            "cutting": prices.part,
            "paint": prices.paint * self.length * outline / 1e3,
        }
