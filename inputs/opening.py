"""An opening in the web of a beam, and what follows from the openings' geometry alone."""

import itertools
from collections.abc import Sequence
from typing import Annotated, Any, Literal

import pydantic

from slank.catalogue.errors import InputError
from slank.catalogue.validation import NonNegative, Number, validated
from slank.kernels.fields import MAX_OPENINGS

LEAST_RADIUS = 10.0  # mm, 4.3


def _in_millimetres(size: float) -> float:
    if size < 5:
        raise ValueError("is less than 5 mm: the sizes of an opening are in mm")
    return size


Size = Annotated[Number, pydantic.AfterValidator(_in_millimetres)]


@validated
class Opening:
    """An unstiffened web opening, `h_o` high and `a_o` long, with its centre `x` m from the member's start.

    The rest is in mm. `e_o` is the centre's height above mid-depth. `r_o` is a rectangle's corner radius;
    0 means not specified, but the corners have to be cut to at least 10 mm.
    """

    x: NonNegative
    h_o: Size
    a_o: Size
    r_o: NonNegative = 0.0
    shape: Literal["rectangular", "circular", "elongated"] = "rectangular"
    e_o: Number = 0.0

    def __post_init__(self) -> None:
        if self.shape == "circular" and self.a_o != self.h_o:
            raise InputError("a circular opening has a_o = h_o, its diameter")
        if self.shape == "elongated" and self.a_o < self.h_o:
            raise InputError("an elongated opening is at least as long as it is high: a_o >= h_o")
        if self.shape != "rectangular" and self.r_o not in (0, self.h_o / 2):
            raise InputError(f"the radius of this shape is h_o/2: leave out r_o = {self.r_o:g}")
        if self.r_o > min(self.h_o, self.a_o) / 2:
            raise InputError(f"r_o = {self.r_o:g} is more than half of the opening")
        if 0 < self.r_o < LEAST_RADIUS and self.rectangular:
            raise InputError(f"r_o = {self.r_o:g} is less than the {LEAST_RADIUS:g} mm that corners need")

    @property
    def rectangular(self) -> bool:
        """A rectangle whose ends are half circles is an elongated opening."""
        return self.shape == "rectangular" and self.r_o < self.h_o / 2

    @property
    def circular(self) -> bool:
        return not self.rectangular and self.a_o == self.h_o

    @property
    def edges(self) -> tuple[float, float]:
        """Where it starts and ends, in mm."""
        return 1e3 * self.x - self.a_o / 2, 1e3 * self.x + self.a_o / 2

    @property
    def a_eff(self) -> float:
        """The effective length of 7.5(4)."""
        return self.a_o if self.rectangular else self.a_o - 0.3 * self.h_o

    @property
    def cut(self) -> dict[str, float]:
        """The values of `fields.Cut`."""
        names = ("h_o", "a_o", "e_o", "a_eff", "rectangular", "circular")
        return {name: float(getattr(self, name)) for name in names}

    def rectangles(self, research: bool) -> list[tuple[float, float]]:
        """a_eq and h_eq of Table 8.3. The research proposal extends them to rounded corners."""
        radius = self.h_o / 2 if not self.rectangular else self.r_o if research else 0.0
        found, straight = [(self.a_o - 1.1 * radius, self.h_o - 0.2 * radius)], self.a_o - 2 * radius
        # In a long opening with large radii, the hinges form where the straight part ends.
        return [*found, (straight, self.h_o)] if radius > self.h_o / 4 and straight > 0 else found

    def least_end_post(self, fixed: bool) -> float:
        """8.8.1(2) and (3). Other shapes than circles also keep their lesser size from a support."""
        if self.circular:
            return self.h_o if fixed else 0.25 * self.h_o
        return max(self.a_eff if fixed else 0.5 * self.a_eff, min(self.a_o, self.h_o))


def _from_table(value: Any) -> Any:
    """Made here, so that an error names the opening's key and not the member's."""
    return Opening(**value) if isinstance(value, dict) else value


Openings = Annotated[
    tuple[Annotated[Opening, pydantic.BeforeValidator(_from_table)], ...],
    pydantic.Field(max_length=MAX_OPENINGS),
]


def check_within(openings: Sequence[Opening], length: float) -> None:
    for opening in openings:
        if opening.edges[0] <= 0 or opening.edges[1] >= 1e3 * length:
            raise InputError(f"the opening at x = {opening.x:g} m does not lie within length = {length:g}")


def _closely_spaced(first: Opening, second: Opening) -> bool:
    """8.5.1."""
    s_o = 1e3 * abs(first.x - second.x) - (first.a_o + second.a_o) / 2
    if first.circular and second.circular:
        return s_o <= max(first.h_o, second.h_o) + 1e-9
    return s_o <= max((first.a_o + second.a_o) / 2, first.h_o + second.h_o) + 1e-9


def opening_fields(openings: Sequence[Opening]) -> dict[str, float]:
    """The values of `Job.openings`, by path."""
    close = any(itertools.starmap(_closely_spaced, itertools.combinations(openings, 2)))
    values = {"openings.count": float(len(openings)), "openings.close": float(close)}
    for i, opening in enumerate(openings):
        values |= {f"openings.cut.{i}.{name}": value for name, value in opening.cut.items()}
    return values
