"""General polygons with holes."""

import dataclasses
import hashlib
import importlib.util
import math
from typing import Annotated, Any, Literal

import numpy as np
import pydantic
from numpy.typing import ArrayLike

from slank.catalogue import overrides, rings
from slank.catalogue.errors import InputError, within
from slank.catalogue.outlined import Row, Skew, sizes, to_principal
from slank.catalogue.shapes import GEOMETRY, LARGEST, SMALLEST, Size, geometry, need
from slank.catalogue.validation import Number, validated
from slank.kernels import fields
from slank.kernels.section.outline import Measures

MOST_POINTS = 2000
Points = tuple[tuple[float, float], ...]


@validated
class Stated:
    """The values that the user states, since they do not follow from the outline."""

    section_class: Annotated[Number, pydantic.Field(ge=1, le=3, multiple_of=1)]
    t_max: Size
    shear_centre: tuple[Number, Number] | None
    axes: Literal["drawn", "principal"]


def _ring(given: ArrayLike, hole: bool) -> rings.Ring:
    """Without repeated points, and with the steel on its left."""
    try:
        points = np.asarray(given, float)
    except (TypeError, ValueError, OverflowError):
        points = np.empty(0)
    need(points.ndim == 2 and points.shape[1] == 2, "a ring is a list of (y, z) points in mm")
    need(bool((abs(points) <= 1e6).all()), "the points must be finite numbers of a realistic size")
    ring: rings.Ring = points[:, 0] + 1j * points[:, 1]
    ring = ring[ring != np.roll(ring, 1)]
    before, after = ring - np.roll(ring, 1), np.roll(ring, -1) - ring
    bend = after * before.conj()
    ring = ring[(abs(bend.imag) > 1e-12 * abs(bend)) | (bend.real < 0)]
    need(len(ring) >= 3, "a ring needs three corners or more")
    area = float(rings.cross(ring - ring[0], np.roll(ring, -1) - ring[0]).sum()) / 2
    need(abs(area) >= SMALLEST**2, "a ring encloses no area, or crosses itself. Points are in mm.")
    return np.asarray(ring[::-1] if (area > 0) == hole else ring, complex)


def _inside(point: complex, ring: rings.Ring) -> bool:
    return bool(abs(np.angle((np.roll(ring, -1) - point) / (ring - point)).sum()) > np.pi)


def _check_rings(outline: list[rings.Ring]) -> None:
    a, b = np.concatenate(outline), np.concatenate([np.roll(ring, -1) for ring in outline])
    need(len(a) <= MOST_POINTS, f"has {len(a)} corners; the most is {MOST_POINTS}")
    need(float(max(np.ptp(a.real), np.ptp(a.imag))) <= LARGEST, f"is larger than {LARGEST:g} mm")
    for start, end in zip(a, b, strict=True):
        # Along this edge from 0 to 1, and across it.
        p, q = (a - start) / (end - start), (b - start) / (end - start)
        touches = (abs(p.imag) < 1e-9) & (p.real > -1e-9) & (p.real < 1 + 1e-9)
        across = p.imag * q.imag < -1e-18
        at = rings.cross(p[across], q[across]) / (q.imag - p.imag)[across]
        clear = touches.sum() == 2 and not ((at > 0) & (at < 1)).any()
        need(bool(clear), f"the edge from ({start.real:g}, {start.imag:g}) touches or crosses another")
    for i, hole in enumerate(outline[1:], 1):
        around = [j for j, ring in enumerate(outline) if j != i and _inside(hole[0], ring)]
        need(around == [0], f"hole {i} lies outside the outline, or in another hole")


def _is_mirrored(outline: list[rings.Ring], sign: float) -> bool:
    """Whether it is its own image in the y axis (sign 1) or the z axis (sign -1)."""
    marks = np.concatenate([*outline, *((ring + np.roll(ring, 1)) / 2 for ring in outline)])
    tolerance = 1e-7 * abs(marks).max()
    return all(abs(marks - image).min() <= tolerance for image in sign * marks.conj())


def _mesh(outline: list[rings.Ring]) -> tuple[float, float, tuple[float, float]]:
    """I_T, I_w and the shear centre, by finite elements."""
    try:
        import shapely  # type: ignore[import-untyped, unused-ignore]
        from sectionproperties.analysis.section import Section as Mesh
        from sectionproperties.pre.geometry import Geometry
    except ImportError:
        raise InputError(
            "give It, Iw and shear_centre, or have them computed: pip install sectionproperties"
        ) from None
    origin = outline[0].mean()
    outer, *holes = (np.column_stack([(ring - origin).real, (ring - origin).imag]) for ring in outline)
    shape = shapely.Polygon(outer, holes)
    # A coarse mesh overstates I_T, so the elements follow the mean wall thickness.
    size = min(shape.area / 400, max((shape.area / shape.length) ** 2, shape.area / 2000))
    mesh: Any = Mesh(Geometry(shape).create_mesh(float(size)))
    mesh.calculate_geometric_properties()
    mesh.calculate_warping_properties()
    y, z = mesh.get_sc_t()
    return float(mesh.get_j()), max(float(mesh.get_gamma()), 0.0), (y + origin.real, z + origin.imag)


def _check_units(outline: list[rings.Ring], A: float, t_max: float, given: dict[str, float]) -> None:
    """Refuse what is far too small for an outline of this area and mean wall thickness."""
    perimeter = float(sum(abs(np.roll(ring, -1) - ring).sum() for ring in outline))
    t = 2 * A / perimeter
    thin_and_open = len(outline) == 1 and perimeter > 20 * t
    # Each is a fraction of the value for one flat plate of thickness t. In cm2, Av would be at most A / 100.
    least = {"t_max": t / 2, "Av_y": A / 90, "Av_z": A / 90, "It": A * t**2 / 30}
    least |= {"Wt": A * t**2 / (30 * t_max), "Iw": A**3 / 1e4 if thin_and_open else 0.0}
    for name, value in ({"t_max": t_max} | given).items():
        need(
            value == 0 or value >= least[name],
            f"{name} = {value:g} is too small for this outline: the least is {least[name]:.4g}. "
            "Properties are in mm.",
        )
    if len(outline) == 1:
        most = overrides.FURTHEST * A * t_max**2 / 3
        need(given["It"] <= most, f"It exceeds {most:.4g} mm4, the most for an open outline with this t_max")


@dataclasses.dataclass(frozen=True, init=False)
class Polygon(Skew):
    """Any outline of (y, z) `points` in mm, with `holes`.

    The user states what the outline cannot give: `section_class` (1 to 3) under the worst load, the thickest
    plate `t_max`, and the shear areas along y and z as drawn. `It`, `Iw` and `shear_centre` (among the
    points) come from sectionproperties where they are left out. Torsion needs the elastic modulus `Wt`.
    `axes` says whether forces are given along the axes as drawn or the principal ones.
    """

    name: str
    points: Points = dataclasses.field(repr=False)
    holes: tuple[Points, ...] = dataclasses.field(repr=False)
    stated: Stated
    given: tuple[tuple[str, float], ...]

    def __init__(
        self,
        points: ArrayLike,
        holes: Any = (),
        *,
        section_class: int | None = None,
        t_max: float | None = None,
        Av_y: float | None = None,
        Av_z: float | None = None,
        It: float | None = None,
        Iw: float | None = None,
        shear_centre: tuple[float, float] | None = None,
        Wt: float | None = None,
        axes: Literal["drawn", "principal"] = "drawn",
        name: str = "",
    ) -> None:
        needed = {"section_class": section_class, "t_max": t_max, "Av_y": Av_y, "Av_z": Av_z}
        missing = ", ".join(key for key, value in needed.items() if value is None)
        need(not missing, f"Polygon: state {missing}, which an outline cannot tell")
        stated = within("Polygon", Stated, section_class, t_max, shear_centre, axes)
        given = {"Av_y": Av_y, "Av_z": Av_z, "It": It, "Iw": Iw, "Wt": Wt}
        within("Polygon", self._build, points, holes, stated, given, name)

    def _build(self, points: ArrayLike, holes: Any, stated: Stated, typed: dict[str, Any], name: str) -> None:
        need(isinstance(holes, list | tuple | np.ndarray), "holes is a list of rings")
        need(isinstance(name, str), "name must be text")
        given = {key: overrides.number(key, value) for key, value in typed.items() if value is not None}
        outline = [_ring(points, False), *(_ring(hole, True) for hole in holes)]
        _check_rings(outline)
        meshed = None
        if stated.shear_centre is None or not {"It", "Iw"} <= given.keys():
            It, Iw, centre = meshed = _mesh(outline)
            given = {"It": It, "Iw": Iw} | given
            stated = dataclasses.replace(stated, shear_centre=stated.shear_centre or centre)
        outer, *inner = (tuple((p.real, p.imag) for p in ring.tolist()) for ring in outline)
        vars(self).update(points=outer, holes=tuple(inner), stated=stated, given=tuple(sorted(given.items())))
        # Results are told apart by name.
        mark = hashlib.sha256(repr((outer, inner, stated, self.given)).encode()).hexdigest()[:6]
        vars(self)["name"] = name or f"Polygon {self.h:g}x{self.b:g} #{mark}"
        _check_units(outline, self._measures().A, stated.t_max, given)
        # Without two axes of symmetry, only a mesh detects a wrong shear centre, which gives a wrong z_j.
        symmetric = geometry([self])[0, GEOMETRY["symmetric"]]
        if not meshed and not symmetric and importlib.util.find_spec("sectionproperties"):
            meshed = _mesh(outline)
        if meshed and math.isfinite(meshed[0]):
            self._compare(*meshed)

    def _compare(self, It: float, Iw: float, centre: tuple[float, float]) -> None:
        """Refuse stated constants that are far from the mesh's."""
        given, size = dict(self.given), max(self.h, self.b)
        for name, computed in (("It", It), ("Iw", Iw)):
            overrides.guard(name, given[name], computed, overrides.torsion_limits(name, It, Iw, size))
        need(
            math.dist(self.stated.shear_centre or (), centre) <= 0.08 * size,
            f"shear_centre lies far from the computed ({centre[0]:.1f}, {centre[1]:.1f}). "
            "It is in mm, and measured as the points are.",
        )

    @property
    def h(self) -> float:
        return float(np.ptp(self._rings()[0].imag))

    @property
    def b(self) -> float:
        return float(np.ptp(self._rings()[0].real))

    @property
    def dimensions(self) -> dict[str, float]:
        """The overall size."""
        return {"h": self.h, "b": self.b}

    @property
    def product_standard(self) -> None:
        return None

    def kernel_input(self) -> dict[str, float]:
        return sizes(fields.GENERAL, self.h, self.b, self.stated.t_max, 0.0, 0.0)

    def _notes(self) -> tuple[str, ...]:
        return (
            f"Class {self.stated.section_class:g} and the shear areas are the user's. "
            "Local buckling and shear buckling of a polygon are not checked.",
            *["Buckling lengths and results refer to the principal axes: u as y, v as z."] * bool(self.alpha),
        )

    def _rings(self) -> list[rings.Ring]:
        return [np.array([complex(*point) for point in ring]) for ring in (self.points, *self.holes)]

    def _fill(self, row: Row, found: Measures, points: rings.Ring) -> None:
        given, size = dict(self.given), max(self.h, self.b)
        for name in ("Av_y", "Av_z"):
            need(given[name] <= found.A * (1 + 1e-9), f"{name} exceeds the area, {found.A:g} mm2")
        polar, Wt = found.Iu + found.Iv, given.get("Wt", 0.0)
        need(given["It"] <= 1.001 * polar, f"It exceeds the polar moment, {polar:g} mm4")
        need(given["Iw"] <= polar * size**2, f"Iw = {given['Iw']:g} is too large for this outline")
        need(Wt <= found.A * size / 2, f"Wt = {Wt:g} is too large for this outline")
        row.set(Av_y=given["Av_y"], Av_z=given["Av_z"], given_class=self.stated.section_class)
        row.set_torsion(given["It"], given["Iw"], Wt, Wt)
        row.set_corners(points)
        row.set_axes(found.alpha, self.stated.axes == "principal")

        outline = [to_principal(found, ring) for ring in self._rings()]
        about_y, about_z = _is_mirrored(outline, 1.0), _is_mirrored(outline, -1.0)
        centre = to_principal(found, complex(*self.stated.shear_centre or ()))
        kept = complex(0.0 if about_z else centre.real, 0.0 if about_y else centre.imag)
        need(
            abs(centre - kept) <= 0.01 * size and abs(centre) <= 2 * size,
            "shear_centre lies off the axis of symmetry, or far away. It is measured as the points are.",
        )
        row.set_shear_centre(kept, 0.0 if about_y else found.wagner)
        row.set(symmetric=about_y and about_z and not found.alpha)
        row.set(no_ltb_rule=not (about_z or about_y), no_ltb_rule_z=not about_z)
