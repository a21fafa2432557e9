"""Beams whose loads are known, so that they can be described to slank in full or in part."""

import itertools
from dataclasses import dataclass, field, replace

import numpy as np
from held_beams import axis_height, end_freedoms
from random_beams import supports

import slank
from slank.checks.ltb_reference import Beam, critical_factor


@dataclass(frozen=True)
class TrueBeam:
    """In m and kN. Loads are downward when positive, and a cantilever's root is at 0."""

    length: float
    line_load: float = 0.0
    points: dict = field(default_factory=dict)
    ends: tuple = (0.0, 0.0)
    N: float = 0.0
    cantilever: bool = False

    def moment(self, x):
        L, w = self.length, self.line_load
        if self.cantilever:
            return -0.5 * w * (L - x) ** 2 - sum(P * np.maximum(at - x, 0) for at, P in self.points.items())
        free = sum(P * np.minimum(x * (L - at), at * (L - x)) / L for at, P in self.points.items())
        return self.ends[0] + (self.ends[1] - self.ends[0]) * x / L + 0.5 * w * x * (L - x) + free

    def stations(self, count=41):
        """Even stations, and one on each side of each point load."""
        inner = [at for at in self.points if at < self.length]
        even = [x for x in np.linspace(0, self.length, count) if all(abs(x - at) > 0.03 for at in inner)]
        x, side = np.array([*even, *inner, *inner]), np.ones(len(even) + 2 * len(inner))
        side[len(even) - 1 : len(even) + len(inner)] = -1
        order = np.lexsort((side, x))
        x, step = x[order], 1e-6 * side[order]
        return {
            "x": x,
            "My": self.moment(x),
            "Vz": (self.moment(x + step) - self.moment(x)) / step,
            "N": self.N,
        }

    def scaled(self, factor):
        points = {at: factor * P for at, P in self.points.items()}
        ends = tuple(factor * M for M in self.ends)
        return replace(self, line_load=factor * self.line_load, points=points, ends=ends, N=factor * self.N)

    def member(self, **options):
        return slank.Member(self.length, **options, **({"support": "cantilever"} if self.cantilever else {}))

    def critical_factors(self, section, member):
        """By finite elements, for each segment on forks of its own: its start, its end and its factor."""
        height = {"top": section.z_top, "shear_centre": section.z_s, "bottom": section.z_bottom}
        options = {"k_z": member.k_z, "k_w": member.k_w}
        options = {name: k for name, k in options.items() if k != 1} | {"support": self.cantilever}
        flange = member.held_flange
        held_at = axis_height(section, flange) if flange else None
        for start, end in itertools.pairwise(member.edges):
            L = 1e3 * (end - start)
            points = {1e3 * (at - start): 1e3 * P for at, P in self.points.items() if start < at <= end}
            beams = [
                Beam(
                    L,
                    *(section.Iz, section.It, section.Iw),
                    lambda x, start=start: 1e6 * self.moment(start + x / 1e3),
                    held,
                    section.z_j,
                    height[member.load_at] - section.z_s,
                    lambda x: self.line_load + 0 * x,
                    points,
                    held_at=held_at,
                )
                for held in (end_freedoms if flange else supports)(options, L)
            ]
            yield start, end, min(critical_factor(beam, 24) for beam in beams)


def random_beam(rng, length):
    """Loads of one direction that give about 1 kNm, on a cantilever or a span with or without end moments."""
    cantilever, kind = rng.random() < 0.2, rng.integers(1, 4)
    places = (
        length * rng.choice(np.arange(2, 11 if cantilever else 9), rng.integers(1, 3), replace=False) / 10
    )
    points = {float(at): rng.uniform(1, 4) / length for at in places} if kind & 2 else {}
    beam = TrueBeam(length, rng.uniform(2, 8) / length**2 * (kind & 1), points, cantilever=cantilever)
    if not cantilever and rng.random() < 0.5:
        free = beam.moment(np.linspace(0, length, 11)).max()
        beam = replace(beam, ends=tuple(-free * rng.uniform(0, 0.8, 2)))
    return beam.scaled(-1 if rng.random() < 0.2 else 1)
