"""The load lanes of a member with web openings."""

from typing import Annotated

from slank.kernels.fields import MAX_OPENINGS, Cut, Forces


class OpeningLoad(Forces):
    """One opening and the forces at it."""

    x: float
    cut: Cut
    # The rectangle that stands for the opening in Vierendeel bending.
    a_eq: float
    h_eq: float
    line_load: float
    # Towards each end of the member: the width of the end post, and the largest shear in it.
    s_e: Annotated[list[float], 2]
    V_end: Annotated[list[float], 2]
    # 1 if the opening is outside the rules' scope for this reason.
    other_action: float
    near_load: float
    near_end: float


class OpeningService(Forces):
    """A deflection lane. For each opening, M and V times their largest values under a unit load."""

    Mm: Annotated[list[float], MAX_OPENINGS]
    Vv: Annotated[list[float], MAX_OPENINGS]


OpeningLoads = list[OpeningLoad]
OpeningServices = list[OpeningService]
