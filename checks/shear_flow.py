"""Elastic shear stresses along the walls of an explained pair, for drawing."""

from typing import NamedTuple

import numpy as np

from slank.checks.explain import Explanation
from slank.checks.working.places import Place
from slank.kernels.engine.lanes import Floats
from slank.kernels.section.elastic import ring_shear, wall_shear
from slank.kernels.verdict import Check

POINTS = 25
_SHEARS = (Check.shear_y, Check.shear_z, Check.torsion)


class ShearStresses(NamedTuple):
    """Arrays of (walls, points), in the section's principal axes. `tau` is in MPa along (dy, dz).

    The torsion of an open wall runs both ways through its thickness, and is left out.
    """

    y: Floats
    z: Floats
    dy: Floats
    dz: Floats
    tau: Floats


def most_sheared(explanation: Explanation) -> Place | None:
    """Where shear or torsion is highest."""
    own = {check: place for check, place in explanation._places.items() if check in _SHEARS}
    return own[max(own, key=lambda check: own[check].utilisation(check))] if own else None


def shear_stresses(explanation: Explanation) -> ShearStresses:
    """Where the shear is highest. Empty for solid sections and polygons, which have no walls."""
    s, q, _ = (most_sheared(explanation) or explanation).state
    walls = []
    if s.tube_ratio:
        angles, radius = np.linspace(0, 2 * np.pi, POINTS), s.corner_radius * (1 - 1 / s.tube_ratio)
        ring = zip(np.cos(angles).tolist(), np.sin(angles).tolist(), strict=True)
        walls.append([(radius * y, radius * z, -z, y, sum(ring_shear(s, q, y, z))) for y, z in ring])
    for free, plates in ((False, s.internal), (True, s.outstand)):
        for plate, flow in zip(plates, s.flow, strict=True):
            if plate.c > 0:
                round_cell = np.sign(plate.y1 * plate.dz - plate.z1 * plate.dy) * (s.A_cell > 0 and not free)
                wall = []
                for at in np.linspace(0, plate.c, POINTS).tolist():
                    from_y, from_z, twist = wall_shear(s, q, plate, flow, free, at)
                    place = (plate.y1 + at * plate.dy, plate.z1 + at * plate.dz)
                    wall.append((*place, plate.dy, plate.dz, from_y + from_z + round_cell * twist))
                walls.append(wall)
    return ShearStresses(*np.array(walls, float).reshape(len(walls), POINTS, 5).transpose(2, 0, 1))
