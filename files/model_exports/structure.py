"""What is read from any analysis program, before its sections are matched and its pieces joined."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from slank.inputs.action import Action

Point = tuple[float, float, float]  # m, with z upward
Factors = dict[str, float]
# Along which of x, y and z a support holds its node.
Held = tuple[bool, bool, bool]
FIXED: Held = (True, True, True)
TAPERED, CURVED = "it is tapered or haunched", "it is curved or kinked"


@dataclass(frozen=True, eq=False)
class Profile:
    """A section as exported, in mm. NaN is "not exported", and Iy is about the horizontal axis.

    `shape` is one of `matching.SHAPES` or empty, and `sizes` has its dimensions.
    """

    name: str
    shape: str = ""
    sizes: Mapping[str, float] = field(default_factory=dict)
    A: float = math.nan
    Iy: float = math.nan
    Iz: float = math.nan


@dataclass(frozen=True)
class Material:
    """Strengths in MPa. Without `needs_grade`, a steel that states none takes that of the settings."""

    name: str
    is_steel: bool
    fy: float = math.nan
    fu: float = math.nan
    needs_grade: bool = True


@dataclass
class Bar:
    """One member of the program. `problem` says why it cannot be checked, whatever its section."""

    name: str
    length: float
    profile: Profile | None
    material: Material | None
    nodes: tuple[str, ...] = ()
    # Equal for bars in line whose sections face the same way.
    rotation: Hashable = 0.0
    # Whether the section's top faces up, unless the bar is steep.
    level: bool = True
    # Whether the section may be upside down or mirrored against the signs of the forces.
    mirrored: bool = False
    tension_only: bool = False
    problem: str = ""


@dataclass
class Combination:
    """`sums` has the factors of the load cases: several for an envelope, and none if no sum is valid."""

    name: str
    limit_state: str
    sums: list[Factors]
    # Whether `sums` only describe it, because the analysis is not linear.
    nonlinear: bool = False
    # If EN 1990 is to combine its load cases: the multiplier of each.
    multipliers: Factors | None = None


@dataclass
class Structure:
    """`supports` is None if the export does not list them. `actions` give the kinds of the load cases."""

    program: str
    bars: list[Bar]
    nodes: dict[str, Point] = field(default_factory=dict)
    supports: dict[str, Held] | None = None
    load_cases: set[str] = field(default_factory=set)
    actions: list[Action] = field(default_factory=list)
    combinations: list[Combination] = field(default_factory=list)
    # In which axes the program gives an angle's forces: "legs", "principal", or as its I says.
    angle_axes: str | None = "legs"
    notes: list[str] = field(default_factory=list)
