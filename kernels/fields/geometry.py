"""What follows from a section's dimensions alone."""

from typing import Annotated

from slank.kernels.engine.lanes import Fields

PLATES = 4
CORNERS = 12

# Kinds of product, as Tables 6.2, 6.4 and 6.5 tell them apart.
ROLLED_I, WELDED_I, HAT, WELDED_BOX, HOT_HOLLOW, COLD_HOLLOW = range(6)
# OPEN is a U, a T, a cold-formed or welded L, or a solid bar. ANGLE is a rolled L. GENERAL is a polygon.
OPEN, ANGLE, GENERAL = range(6, 9)
KINDS = 9
# Rules for the plastic interaction of N, My and Mz. The last two are solid bars.
LINEAR_SUM, I_RULE, BOX_RULE, TUBE_RULE, ROUND_RULE, RECTANGLE_RULE = range(6)


class Plate(Fields):
    """The flat width of a wall, along its centre line. End 1 of an outstand is its root."""

    y1: float
    z1: float
    dy: float  # unit vector towards end 2
    dz: float
    c: float  # 0 marks an unused plate
    t: float
    side_y: float  # -1, 0 or 1: the side of the section that the plate closes
    side_z: float
    # The compressed share is alpha_i + alpha_n * n when bending in its plane compresses end i.
    alpha_1: float
    alpha_2: float
    alpha_n: float


class Flow(Fields):
    """The shear flow at end 1 of an internal plate, towards end 2, from Vz and Vy at the shear centre.

    The flows are -Vz S_z / Iy and -Vy S_y / Iz. In an open section S_z and S_y are the integrals of z and y
    over the area that lies behind end 1; in a closed one they include the flow round the cell.
    """

    S_z: float
    S_y: float


class Turn(Fields):
    """Takes the user's axes to the kernels': y' = cos y + sin z, z' = cos z - sin y. (0, 0) is no turn."""

    cos: float
    sin: float


class Point(Fields):
    y: float
    z: float
    weakness: float  # f_y over the strength that is left here, less 1


class Part(Fields):
    """Plastic properties of what is left when a shear area has yielded."""

    A: float
    Wpl_y: float
    Wpl_z: float


class Flange(Fields):
    A: float
    b: float
    t: float
    to_neutral_axis: float  # plastic


class Panel(Fields):
    """The webs for shear in one direction, between two flanges. A positive moment compresses flange 0."""

    count: float
    h_w: float
    t_w: float
    h_f: float  # between the flanges' centres
    flange: Annotated[list[Flange], 2]


class Dimensions(Fields):
    """Those of an I or hat. Other shapes give their overall size and their walls' thicknesses."""

    h: float
    tw: float
    b_top: float
    t_top: float
    b_bot: float
    t_bot: float
    a: float
    r: float
    kind: float


class Geometry(Dimensions):
    """What follows from the dimensions, in principal axes. Shear areas and panels are along the walls."""

    A: float
    Iy: float
    Iz: float
    It: float
    Iw: float
    Wel_y: float
    Wel_z: float
    Wpl_y: float
    Wpl_z: float
    z_top: float
    z_bottom: float
    y_max: float
    y_s: float  # shear centre
    z_s: float
    z_j: float  # positive if the top flange is the larger
    t_max: float
    h_over_b: float
    symmetric: float  # 1 if the signs of the moments make no difference
    plastic_rule: float
    Av_y: float
    Av_z: float  # before eta
    A_w: float  # the part that eta may raise
    flanges: Part
    webs: Part
    internal: Annotated[list[Plate], PLATES]
    outstand: Annotated[list[Plate], PLATES]
    corners: float  # how many are used
    corner: Annotated[list[Point], CORNERS]  # the outline lies within `corner_radius` of their hull
    corner_radius: float
    panel: Annotated[list[Panel], 2]  # for Vz and Vy; a count of 0 where no wall lies between two flanges
    flow: Annotated[list[Flow], PLATES]
    Wt_el: float  # St Venant torque over the largest shear stress
    Wt_pl: float
    A_cell: float  # inside the centre line of a closed section, else 0
    tube_ratio: float  # d/t of a circular tube
    angle_ratio: float  # the larger of h/(15 t) and (b + h)/(23 t): Table 5.2, sheet 3
    given_class: float  # of a section without plates; else 0
    no_ltb_rule: float  # 1 without an axis of symmetry, so that LTB needs a given M_cr
    no_ltb_rule_z: float  # likewise for Mz, without symmetry about z
    moment_turn: Turn
    shear_turn: Turn
