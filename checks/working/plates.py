"""The flat parts of a section under names, and the stress at a point."""

from typing import NamedTuple

from slank.checks.working import given
from slank.checks.working.working import SECTION, Working, once
from slank.kernels import fields
from slank.kernels.section.plates import end_stresses

_NAMES = {"w": "web", "f": "flange", "ft": "top flange", "fb": "bottom flange", "o": "outstand"}


class Wall(NamedTuple):
    """Walls of one `tag` have the same width and thickness. `number` is the plate's index."""

    tag: str
    name: str
    plate: fields.Plate
    internal: bool
    number: int

    def ends(self, plane: fields.Plane) -> list[tuple[float, float, float]]:
        """The stress, y and z of each end: the more compressed first, or of equal ones an outstand's tip."""
        plate, (first, second) = self.plate, end_stresses(self.plate, plane)
        found = [
            (first, plate.y1, plate.z1),
            (second, plate.y1 + plate.c * plate.dy, plate.z1 + plate.c * plate.dz),
        ]
        return found[::-1] if second >= first - 1e-9 * abs(first) else found


def _tag(w: Working, plate: fields.Plate, internal: bool) -> str:
    if abs(plate.dz) == 1 and (internal or w.s.kind != fields.ANGLE):
        return "w" if internal or w.s.kind == fields.OPEN else "o"
    if abs(plate.dy) != 1 or (not internal and w.s.kind >= fields.HAT and w.s.kind != fields.OPEN):
        return "o"
    return "f" if w.s.symmetric else "ft" if plate.z1 > 0 else "fb"


@once
def walls(w: Working) -> list[Wall]:
    found: list[Wall] = []
    sizes: dict[str, list[tuple[float, float, bool]]] = {}
    for internal, plates in ((True, w.s.internal), (False, w.s.outstand)):
        for number, plate in enumerate(plates):
            if plate.c > 0:
                tag, size = _tag(w, plate, internal), (round(plate.c, 9), plate.t, internal)
                own = sizes.setdefault(tag, [])
                own += [size] * (size not in own)
                mark = str(own.index(size) + 1) * bool(own.index(size))
                found.append(Wall(tag + mark, f"{_NAMES[tag]} {mark}".strip(), plate, internal, number))
    return found


def thickness(w: Working, wall: Wall) -> str:
    own = "t_w" if wall.tag[0] == "w" else given.flange(w, int(wall.plate.z1 < 0))[1]
    if w[own] == wall.plate.t and (given.is_stacked(w) or wall.tag[0] != "o"):
        return own
    return given.of_section(w, f"t_{wall.tag}p", "mm", wall.plate.t, wall.name)


def width(w: Working, wall: Wall) -> str:
    usual, root = "", given.root(w)
    less = f" - 2 * {root}" * bool(root)
    if w.s.kind <= fields.WELDED_I and not wall.internal:
        usual = f"({given.flange(w, int(wall.plate.z1 < 0))[0]} - t_w{less}) / 2"
    elif given.is_stacked(w) and wall.tag == "w":
        usual = given.web(w, 0)[0] + less
    return given.derived(w, f"c_{wall.tag}", "mm", usual, wall.plate.c, f"flat width of the {wall.name}")


def ratio(w: Working, wall: Wall) -> str:
    formula = f"{width(w, wall)} / {thickness(w, wall)}"
    return w.add(f"ct_{wall.tag}", "", "Table 5.2", formula, tier=SECTION)


def gross_stress(w: Working, tag: str, y: float, z: float, note: str) -> str:
    """The formula of the elastic compression at a point, with its coordinates under `tag`."""
    terms = ["-N_Ed / A"] * w.acts("N")
    if w.acts("My"):
        terms.append(f"+ M_y_Ed * {w.given(f'z_{tag}', 'mm', z, f'{note}, above the centroid')} / I_y")
    if w.acts("Mz"):
        terms.append(f"- M_z_Ed * {w.given(f'y_{tag}', 'mm', y, f'{note}, from the centroid')} / I_z")
    return " ".join(terms).removeprefix("+ ") or "0"


def worst_fibre(w: Working, plane: fields.Plane) -> tuple[float, float, bool]:
    """y and z where the stress over the strength is largest, and whether a ledge load weakens it."""
    s, slope = w.s, abs(complex(plane.slope_y, plane.slope_z))

    def stress(point: fields.Point) -> float:
        return plane.mean + plane.slope_y * point.y + plane.slope_z * point.z

    corner = max(s.corner[: int(s.corners)], key=lambda point: abs(stress(point)) * (1 + point.weakness))
    out = s.corner_radius / slope * (1 if stress(corner) >= 0 else -1) if slope else 0.0
    if not stress(corner) and slope:  # the centre of a round section
        out = s.corner_radius / slope
    return corner.y + out * plane.slope_y, corner.z + out * plane.slope_z, bool(corner.weakness)


def weakened(w: Working, plane: fields.Plane, stress: str) -> str:
    """`stress` at the worst fibre, raised by what that has lost in strength."""
    s = w.s
    y, z, weak = worst_fibre(w, plane)
    if not weak:
        return stress
    factor = 1 / (1 + min(s.corner[: int(s.corners)], key=lambda c: abs(complex(c.y - y, c.z - z))).weakness)
    if given.ledge_factor(w) and w.gives("ledge_factor", factor):
        return f"{stress} / ledge_factor"
    return (
        f"{stress} / "
        f"{w.given(f'k_e{round(1e3 * factor)}', '', factor, 'the share of f_y that this fibre may use')}"
    )
