"""What all sections have in common. Each holds its dimensions in mm, and derives every property."""

import cmath
import copy
import dataclasses
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Self, overload

import numpy as np
import pydantic

from slank.catalogue import overrides, rings
from slank.catalogue.errors import InputError, suggest, within
from slank.catalogue.validation import Number
from slank.kernels import fields
from slank.kernels.drivers import derive
from slank.kernels.engine.jit import Stage
from slank.kernels.engine.lanes import Floats, rows

DENSITY = 7850e-6  # kg/m for each mm2
SMALLEST, LARGEST = 0.5, 20_000.0  # mm; anything outside is taken as a wrong unit

Size = Annotated[Number, pydantic.Field(ge=SMALLEST, le=LARGEST)]
GEOMETRY = rows(fields.Geometry)


class Property:
    """A property that the shape kernel computes."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, section: None, owner: type) -> "Property": ...
    @overload
    def __get__(self, section: "Section", owner: type) -> float: ...
    def __get__(self, section: "Section | None", owner: type) -> Any:
        return self if section is None else section._property(self.name)


@dataclasses.dataclass(frozen=True)
class _Variant:
    """What `turned` and `with_properties` change. As fields, they count in equality and hashing."""

    is_turned: bool = dataclasses.field(default=False, init=False, repr=False, kw_only=True)
    # Under the names of `fields.Geometry`: upright, and in principal axes.
    overrides: tuple[tuple[str, float], ...] = dataclasses.field(
        default=(), init=False, repr=False, kw_only=True
    )


class Section(_Variant):
    """What all sections have in common."""

    shape: ClassVar[Stage | None] = None  # the kernel of those that a search can vary
    name: str

    A = Property("Area, mm2.")
    Iy = Property("Second moment about the horizontal axis, mm4.")
    Iz = Property("Second moment about the vertical axis, mm4.")
    It = Property("St Venant's torsion constant, mm4.")
    Iw = Property("Warping constant, mm6.")
    Wel_y = Property("Least elastic modulus about y, mm3.")
    Wel_z = Property("Least elastic modulus about z, mm3.")
    Wpl_y = Property("Plastic modulus about y, mm3.")
    Wpl_z = Property("Plastic modulus about z, mm3.")
    Av_y = Property("Shear area for Vy, mm2.")
    Av_z = Property("Shear area for Vz with eta = 1, mm2.")
    y_s = Property("Shear centre from the centroid along y, mm.")
    z_s = Property("Shear centre above the centroid, mm.")
    z_j = Property("Mono-symmetry length, positive if the upright top flange is the larger, mm.")
    z_top = Property("The top above the centroid, mm.")
    z_bottom = Property("The underside above the centroid, so negative, mm.")
    t_max = Property("The thickest plate, mm.")

    @property
    def z_centroid(self) -> float:
        """Height of the centroid above the underside, mm."""
        return -self.z_bottom

    @property
    def z_shear_centre(self) -> float:
        """Height of the shear centre above the underside, mm."""
        return self.z_s - self.z_bottom

    @property
    def mass(self) -> float:
        """kg/m."""
        return self.A * DENSITY

    @property
    def dimensions(self) -> dict[str, float]:
        """The numeric arguments of this section's constructor."""
        return {key: value for key, value in vars(self).items() if isinstance(value, float)}

    @property
    def product_standard(self) -> str | None:
        """The standard that its steel is delivered to; None if any will do."""
        return "EN 10025"

    @property
    def notes(self) -> tuple[str, ...]:
        """Assumptions to print with a result."""
        given = ", ".join(name for name, _ in self.overrides)
        return (
            *self._notes(),
            *["The section is turned 90 degrees, its top towards -y."] * self.is_turned,
            *[f"Given by the user, about the upright principal axes: {given}."] * bool(given),
        )

    def kernel_input(self) -> dict[str, float]:
        """Values for the fields of `kernels.fields.Dimensions`, upright."""
        raise NotImplementedError

    def outline(self) -> list[Floats]:
        """Rings of (y, z) about the centroid in the kernels' axes: anticlockwise, then clockwise holes."""
        centroid, alpha = self._frame()
        placed = [(ring - centroid) * cmath.exp(-1j * alpha) for ring in self._rings()]
        return [np.column_stack([ring.real, ring.imag]) for ring in placed]

    def turned(self) -> Self:
        """This section turned by 90 degrees, so that its top faces -y."""
        need(not self.is_turned, f"{self.name!r} is turned already")
        return self._copy(is_turned=True, name=f"{self.name} turned")

    def with_properties(self, /, **given: float) -> Self:
        """This section with the user's values, in mm, in place of computed ones: `It=2.1e5`."""
        known, values = self._overridable(), dict(self.overrides)
        for name, value in given.items():
            if name not in known:
                raise InputError(f"{self.name}: {name!r} cannot be given. {suggest(name, known)}")
            field, sign = self._field(name)
            values[field] = sign * within(self.name, overrides.number, name, value)
        if not given:
            return self
        marks = " ".join(f"{name}={float(given[name]):.12g}" for name in sorted(given))
        made = self._copy(overrides=tuple(sorted(values.items())), name=f"{self.name} with {marks}")
        within(self.name, geometry, [made])
        return made

    def named(self, name: str) -> Self:
        """This section under another name."""
        need(isinstance(name, str) and bool(name), "a name must be text")
        return self._copy(name=name)

    def _copy(self, **changes: Any) -> Self:
        made = copy.copy(self)
        vars(made).pop("_geometry", None)
        vars(made).update(changes)
        return made

    def _overridable(self) -> Sequence[str]:
        return overrides.NAMES

    def _upright(self, name: str) -> tuple[str, float]:
        return overrides.TURNED.get(name, (name, 1.0)) if self.is_turned else (name, 1.0)

    def _field(self, name: str) -> tuple[str, float]:
        """The field of `fields.Geometry` that a property overrides, and its sign there."""
        field, sign = self._upright(name)
        return overrides.PRINCIPAL.get(field, field), sign

    def _spelling(self) -> dict[str, tuple[str, float]]:
        """The reverse of `_field`."""
        found = {name: self._field(name) for name in self._overridable()}
        return {field: (name, sign) for name, (field, sign) in found.items()}

    def _property(self, name: str) -> float:
        name, sign = self._upright(name)
        return sign * self._drawn(name) + 0.0

    def _drawn(self, name: str) -> float:
        """A property of the upright section, about the axes that it is drawn in."""
        if name in ("y_left", "y_right"):
            y = (np.concatenate(self._rings()) - self._frame()[0]).real
            return float(y.min() if name == "y_left" else y.max())
        return float(geometry([self])[0, GEOMETRY[name]])

    def _notes(self) -> tuple[str, ...]:
        return ()

    def _rings(self) -> list[rings.Ring]:
        raise NotImplementedError

    def _frame(self) -> tuple[complex, float]:
        """The centroid among `_rings`, and the angle to the principal axes."""
        return -1j * self._drawn("z_bottom"), 0.0

    @classmethod
    def _compute(cls, batch: Sequence[Self]) -> Floats:
        """Rows of `fields.Geometry`, upright and without overrides."""
        assert cls.shape is not None
        return derive((cls.shape,), dimension_rows(batch), fields.Geometry)

    def __str__(self) -> str:
        return self.name

    def _default(self, **values: Any) -> None:
        for key, value in values.items():
            if not getattr(self, key):
                object.__setattr__(self, key, value)


def dimension_rows(sections: Sequence[Section]) -> Floats:
    """A row of `fields.Dimensions` for each section."""
    inputs = [section.kernel_input() for section in sections]
    return np.array([[values.get(name, 0.0) for name in rows(fields.Dimensions)] for values in inputs], float)


def geometry(sections: Sequence[Section]) -> Floats:
    """A row of `fields.Geometry` for each section, computed in batches and kept."""
    batches: dict[type[Section], list[Section]] = {}
    for section in sections:
        if "_geometry" not in vars(section):
            batches.setdefault(type(section), []).append(section)
    for family, batch in batches.items():
        for section, row in zip(batch, family._compute(batch), strict=True):
            if section.overrides:
                overrides.override(row, dict(section.overrides), section._spelling())
            if section.is_turned:
                overrides.quarter_turn(row)
            vars(section)["_geometry"] = row
    return np.array([vars(section)["_geometry"] for section in sections])


def need(condition: bool, problem: str) -> None:
    if not condition:
        raise InputError(problem)


def check_i(h: float, tw: float, widths: tuple[float, float], flanges: float, leg: float, what: str) -> None:
    need(
        h > flanges + 2 * leg,
        f"h = {h:g} leaves no web: the flanges and {what} take {flanges + 2 * leg:g} mm",
    )
    need(
        min(widths) > tw + 2 * leg,
        f"b = {min(widths):g} leaves no outstand: the web and {what} take {tw + 2 * leg:g} mm",
    )


def weld_mark(a: float) -> str:
    return f" a{a:g}" if a else ""
