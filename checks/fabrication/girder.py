"""One whole member: its stiffeners or bearing lengths, its cutting list, its mass, cost and carbon."""

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from slank.catalogue.errors import InputError
from slank.catalogue.shapes import DENSITY, GEOMETRY, Section, geometry
from slank.catalogue.tables import Sections, as_sections
from slank.checks.calculation.girder_notes import takes_flats
from slank.checks.fabrication.quantities import Quantities, Stiffening, flat_weld_length, plates_of
from slank.checks.fabrication.sites import END_POST, SUPPORT, Site, sites_of
from slank.checks.fabrication.sizing import Flats, bearing_length, size_flats, whole_length
from slank.checks.planning.problem import WELDED, Problem, problems_for, traits
from slank.checks.planning.valid_inputs import valid_loads
from slank.inputs.member import Member
from slank.inputs.panels import in_openings
from slank.inputs.positions import in_words
from slank.inputs.prices import Prices, as_prices
from slank.inputs.settings import Settings
from slank.kernels import fields
from slank.kernels.engine.lanes import Floats
from slank.kernels.member.stiffeners import post_spacing

WELDING_ROOM = 50.0  # mm between two flats


@dataclass(frozen=True)
class Stiffener:
    """A pair of flats of `b` x `t` mm at `x` m, with fillet welds of this `throat`."""

    x: float
    b: float
    t: float
    utilisation: float
    throat: float
    role: str


@dataclass(frozen=True)
class SupportBearing:
    """The stiff `length` in mm that the bare web needs at `x` m. It is inf where it needs a stiffener."""

    x: float
    length: float


@dataclass(frozen=True)
class Part:
    """A line of the cutting list, in mm. `mass` is that of all its pieces, in kg; a weld has a `throat`.

    The masses add up to the girder's. A weld that does not count in it has none.
    """

    item: str
    pieces: int
    length: float
    width: float | None = None
    thickness: float | None = None
    throat: float | None = None
    mass: float | None = None


@dataclass(frozen=True)
class Girder:
    """`total_mass` is in kg, `carbon` in kg CO2e, and `costs` by item in the `currency` of the prices.

    `unsolved` lists the places in m that need a stiffener, and where no stock flats both fit and pass, or
    an opening is in their way.
    """

    stiffeners: list[Stiffener]
    bearings: list[SupportBearing]
    parts: list[Part]
    total_mass: float
    costs: dict[str, float]
    currency: str
    carbon: float
    unsolved: list[float]

    @property
    def cost(self) -> float:
        return sum(self.costs.values())

    @property
    def notes(self) -> list[str]:
        """What the supports of a section without flats need, and where stock flats are not enough."""
        places: dict[float, list[float]] = {}
        for bearing in self.bearings:
            places.setdefault(bearing.length, []).append(bearing.x)
        needs = {
            math.inf: "a stiffener, which is not in the mass or cost",
            0.0: "no more than a line bearing",
        }
        found = [
            f"At x = {in_words(xs)} m the web needs {needs.get(length, f'{length:g} mm of stiff bearing')}."
            for length, xs in places.items()
        ]
        if at := in_words(self.unsolved):
            found.append(
                f"At x = {at} m no pair of stock flats both fits and passes, or an opening is in its way: "
                "design that stiffener."
            )
        pairs = itertools.pairwise(self.stiffeners)
        if at := ", ".join(
            f"{a.x:g} and {b.x:g}" for a, b in pairs if 1e3 * (b.x - a.x) - (a.t + b.t) / 2 < WELDING_ROOM
        ):
            found.append(
                f"At x = {at} m two pairs are too close to weld between. Make them one, for both forces."
            )
        return found


def stiffening_of(flats: Sequence[Flats]) -> list[Stiffening]:
    return [Stiffening(2 * f.pairs * len(f.site.places) * (f.b > 0), f.b, f.t, f.throat) for f in flats]


def _stiffeners(flats: Sequence[Flats], h_w: float, length: float) -> list[Stiffener]:
    """The second pair of a rigid end post lies towards the span."""
    found = []
    for own in flats:
        utilisation, b, t, throat = (float(values[0]) for values in own[2:])
        for x in own.site.places if b else ():
            inward = post_spacing(h_w) / 1e3 * (1 if x < 0.5 * length else -1)
            places = [(x, own.site.role), (x + inward, END_POST)][: own.pairs]
            found += [Stiffener(round(at, 6), b, t, utilisation, throat, role) for at, role in places]
    return sorted(found, key=lambda stiffener: stiffener.x)


def _welded_parts(shape: Floats, length: float, stiffeners: list[Stiffener]) -> list[Part]:
    plates: list[Any] = [(p.name, *(np.ravel(value)[0].item() for value in p[1:])) for p in plates_of(shape)]
    h_w, sizes = plates[1][2], Counter((s.b, s.t) for s in stiffeners)
    pieces: list[Any] = [(name, count, length, w, t) for name, count, w, t in plates]
    pieces += [("stiffener flat", 2 * count, h_w, b, t) for (b, t), count in sizes.items()]
    parts = [Part(name, n, run, w, t, mass=n * run * w * t * DENSITY / 1e3) for name, n, run, w, t in pieces]
    a = float(shape[0, GEOMETRY["a"]])
    # A box's area leaves its welds out, and so does its mass.
    weld = 4 * a * a * length * DENSITY / 1e3 * (shape[0, GEOMETRY["kind"]] != fields.WELDED_BOX)
    parts.append(Part("web-to-flange weld", 4, length, throat=a or None, mass=float(weld) or None))
    welds = Counter((flat_weld_length(h_w, s.b), s.throat) for s in stiffeners)
    return parts + [Part("weld round a flat", 2 * n, run, throat=a) for (run, a), n in welds.items()]


def _bearings(problem: Problem, sites: Sequence[Site], prepared: Floats) -> list[SupportBearing]:
    longest: dict[float, float] = {}
    for site in sites:
        if (
            site.role == SUPPORT
            and site.force(1.0)
            and (found := bearing_length(problem, site, prepared)) is not None
        ):
            longest |= {x: max(found, longest.get(x, 0.0)) for x in site.places}
    return [SupportBearing(*item) for item in sorted(longest.items())]


def _painted_outline(section: Section) -> float:
    """mm, round every solid part. Holes run clockwise, and are not painted."""
    rings = [ring @ (1, 1j) for ring in section.outline()]
    outer = [ring for ring in rings if (np.roll(ring, 1).conj() * ring).imag.sum() > 0]
    return float(sum(np.abs(ring - np.roll(ring, 1)).sum() for ring in outer))


def fabricate(section: Section, problems: Sequence[Problem], prices: Prices, sites: Sequence[Site]) -> Girder:
    problem, shape = problems[0], geometry([section])
    amounts = Quantities(whole_length(problem), problem.settings.grade.fy[0], prices)
    prepared, kind, length = problem.prepare(shape), shape[0, GEOMETRY["kind"]], 1e3 * amounts.length
    flats = size_flats(problem, sites, prepared) if takes_flats(section) else []
    bearings = [] if takes_flats(section) else _bearings(problem, sites, prepared[0])
    stiffeners = _stiffeners(flats, float(shape[0, GEOMETRY["panel.0.h_w"]]), amounts.length)
    costs: dict[str, Any]
    if kind in WELDED:
        mass = float(np.ravel(amounts.mass(shape, section.A, stiffening_of(flats)))[0])
        costs = amounts.welded_costs(shape, section.A, stiffening_of(flats))
        parts, carbon = _welded_parts(shape, length, stiffeners), prices.carbon_plate
    else:
        hollow, outline = kind in (fields.HOT_HOLLOW, fields.COLD_HOLLOW), _painted_outline(section)
        mass, costs = section.A * amounts.kg_per_area, amounts.rolled_costs(section.A, outline, hollow)
        parts = [Part(section.name, 1, length, mass=mass)]
        carbon = prices.carbon_hollow if hollow else prices.carbon_rolled
    costs = {name: float(np.ravel(value)[0]) for name, value in costs.items()}
    cap = problem.settings.max_utilisation
    members = (
        [beam.member for beam in problem.table.beams.stages] if problem.table.beams else [problem.member]
    )
    failing = {x for own in flats if not own.utilisation[0] <= cap for x in own.site.places}
    unsolved = sorted(failing.union(*(in_openings(own, (s.x for s in stiffeners)) for own in members)))
    return Girder(stiffeners, bearings, parts, mass, costs, prices.currency, carbon * mass, unsolved)


def girder(
    section: Sections,
    loads: Any,
    member: Member,
    settings: Settings | None = None,
    *,
    prices: Prices | None = None,
) -> Girder:
    """The stiffeners, cutting list, mass, cost and carbon of a member with this section.

    It does not say whether the section passes: use `check` for that.
    """
    listed, table, prices = as_sections(section), valid_loads(loads, member, settings), as_prices(prices)
    if len(listed) != 1:
        raise InputError(f"girder takes one section, not {len(listed)}")
    problems = problems_for(table, member, settings, **traits(listed))
    return fabricate(listed[0], problems, prices, sites_of(problems))
