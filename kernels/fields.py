"""What the kernels know of a section, a load, a pair of the two, and the job.

Units are N and mm. y is horizontal, z points up, and both start at the centroid. Positive My stretches
the bottom and positive Mz the +y side. `per_X` is 1/X, since division is what bounds the speed.
Resistances are characteristic; the partial factors belong to the load.
"""

from typing import Annotated, ClassVar

from slank.kernels.lanes import Fields
from slank.kernels.opening_fields import Cuts, NetSection, OpeningValues

PLATES = 4
CORNERS = 12
# A diagram is sampled at the ends of this many equal cells.
CELLS = 32
# Sine terms of the twist in the quick M_cr, and the cosine moments that their products need.
TERMS = 4
OVERTONES = 3  # further terms, whose effect is added as a correction
MOMENTS = 2 * TERMS + OVERTONES + 1
TRIANGLE = TERMS * (TERMS + 1) // 2
STEEL_STEPS = 8
MAX_CHECKS = 64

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
    """What Vz and Vy through the shear centre send into end 1 of an internal plate, towards end 2.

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
    """What follows from the dimensions, in principal axes. Only shear areas and panels follow the walls."""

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
    no_ltb_rule: float  # 1 without an axis of symmetry, where only a given M_cr will do
    no_ltb_rule_z: float  # likewise for Mz, without symmetry about z
    moment_turn: Turn
    shear_turn: Turn


class Column(Fields):
    """Buckling about one axis as 6.3.3 sees it: with the torsional mode where that is worse."""

    slenderness: float
    per_chi: float


class Axis(Fields):
    per_N_cr_flexural: float
    per_N_cr: float
    gross: Column
    effective: Column
    # Constants of Table A.1.
    w: float
    shape: float  # W_el / W_pl
    near: float  # 1.6 (lambda_max + lambda_max^2) / w
    far: float  # 14 lambda_max^2 / w^5
    cross: float  # 0.6 sqrt(w / w of the other axis)


class WebBuckling(Fields):
    """Shear buckling of one panel. The lists go by the flange in compression."""

    per_V_bw: float  # 0 where the web is too stocky to buckle
    V_bw: float
    V_bf: float
    V_max: float
    V_per_T: float  # the shear that a unit torque adds
    over_limit: float  # h_w/t_w over the limit of 5.1(2) for eta = 1
    k_tau: float
    lambda_w: float
    chi_w: float
    per_N_f: float
    lost: Annotated[list[float], 2]
    M_f: Annotated[list[float], 2]
    M_pl: Annotated[list[float], 2]
    flange_induced: Annotated[list[float], 2]  # (8.1) as a ratio, times k


class Section(Geometry):
    """A section prepared for one job."""

    fy: float
    fu: float
    epsilon: float
    eta: float
    unverified: float  # the reason why no load can pass, or 0
    internal_ratio: Annotated[list[float], PLATES]  # c / (t epsilon)
    outstand_ratio: Annotated[list[float], PLATES]
    per_internal_ratio: Annotated[list[float], PLATES]
    per_outstand_ratio: Annotated[list[float], PLATES]
    slenderness_over_class_3: float  # of the worst plate, in uniform compression
    slender: float  # 1 if class 4 in uniform compression
    per_A: float
    per_Iy: float
    per_Iz: float
    per_fy: float
    per_N_pl: float
    per_Mpl_y: float
    per_Mpl_z: float
    per_Mel_y: float
    per_Mel_z: float
    per_Vpl_y: float
    per_Vpl_z: float
    per_V_outstand_y: float  # the shear that outstands carry before they may buckle
    per_V_outstand_z: float
    a_w: float
    ledge_factor: float
    A_weak: float  # area whose strength a ledge load takes
    A_eff: float
    per_N_c: float
    e_Ny: float  # shift of the centroid along z
    e_Nz: float  # and along y
    per_Meff: Annotated[list[float], 4]  # for +My, -My, +Mz, -Mz
    web: Annotated[list[WebBuckling], 2]
    F_Rk: float  # 0 where there is no rule
    alpha_y: float
    alpha_z: float
    per_N_cr_y: float
    per_N_cr_z: float
    per_N_cr_T: float
    per_N_cr_TF: float
    per_N_cr_twist: float  # the lowest mode that involves twist
    y: Column  # the three plain checks of 6.3.1
    z: Column
    T: Column
    about_y: Axis
    about_z: Axis
    a_LT: float
    lambda_z_near: float  # 1 / (0.1 + lambda_z^4)
    lambda_z_far: float  # 1 / (5 + lambda_z^4)
    EIz: float  # for LTB under My; 0 for round and square sections, 6.3.2.1(2)
    EIy: float  # for LTB under Mz; 0 unless z is the stronger axis
    z_j_sagging: float  # z_j for each sign of My, positive where it stabilises
    z_j_hogging: float
    GIt: float
    z_g: float
    alpha_LT: float
    lambda_LT_0: float
    beta: float
    rolled_case: float
    lambda_LT_negligible: float
    net: NetSection


class MomentFactor(Fields):
    """Equivalent uniform moment: C_m,0 = A_0 + A_1 N/N_cr by Table A.2, and B by Table B.3."""

    A_0: float
    A_1: float
    B: float
    beta: float  # for fire, by Figure 4.2 of EN 1993-1-2


class Actions(Fields):
    N: float
    Vy: float
    Vz: float
    My: float
    Mz: float
    T: float
    F: float


class Forces(Actions):
    """A load lane: concurrent forces, or the peaks of a segment."""

    peaks: float  # 1 if My and Mz need not be concurrent
    per_epsilon_factor: float
    gamma_M0: float
    gamma_M1: float
    reversed: float  # 1 for the lesser sign of a diagram, which symmetric sections ignore
    share: float  # this lane's |My| over the peak; 0 without a diagram
    pi2_per_L2: float  # of the LTB length; 0 if held
    # The transverse load behind My and Mz where M_cr cannot take it from a diagram: see unknown_load.py.
    spread_y: float
    spread_z: float
    downward: float  # 1 or -1 for the direction of the load behind My; 0 if it is not known
    k_c: float
    Cm_y: MomentFactor
    Cm_z: MomentFactor
    CmLT: float
    beta_LT: float
    # Fire; all 0 at normal temperature.
    theta: float
    k_y: float
    k_E: float
    k_p02: float
    no_eta: float
    # The engineer's own values; 0 where not given.
    C1: float
    C2: float
    M_cr: float
    # Serviceability: E I times the deflection along z and y.
    EI_delta_z: float
    EI_delta_y: float
    allowed_deflection: float


class RowDiagram(Fields):
    """A moment given in one row: two parabolas, and the shear that the row states."""

    start: float
    middle: float
    end: float
    bow: float  # how far the middle of each half lies off its chord
    least_shear: float


class Load(Forces):
    """A load lane with the My diagram of its segment, scaled to a peak of 1."""

    # The whole member's diagrams, if they were given in one row: see concurrent.py.
    row_y: RowDiagram
    row_z: RowDiagram
    station: float
    k_c_from_C1: float  # 1 while k_c is only a floor
    spread: float  # largest minus smallest moment
    roughness: float  # how far the transverse load is from uniform
    jumps: float  # above 0 if the moment has any
    m: Annotated[list[float], CELLS + 1]
    m_squared: Annotated[list[float], CELLS + 1]
    force: Annotated[list[float], CELLS + 1]  # downward, at each node
    cos_m: Annotated[list[float], MOMENTS]
    cos_m_squared: Annotated[list[float], MOMENTS]
    cos_force: Annotated[list[float], MOMENTS]
    # The load's share of the sine terms' matrices: see critical_moment.py.
    B_wagner: Annotated[list[float], TRIANGLE]
    B_height: Annotated[list[float], TRIANGLE]
    C: Annotated[list[float], TRIANGLE]


class Plane(Fields):
    """Stress = mean + slope_y y + slope_z z, compression positive."""

    mean: float
    slope_y: float
    slope_z: float


class Moments(Fields):
    """Area and its moments about the gross centroid."""

    A: float
    y: float
    z: float
    yy: float
    zz: float
    yz: float


class PlateStress(Fields):
    psi: float
    inverse: float  # the reciprocal that k_sigma or the compressed share needs
    compressed: float  # as a share of c
    worse_end: float  # 1 or 2


class Gap(Fields):
    """The ineffective stretch of a plate, from its end 1."""

    start: float
    length: float


class WebResult(Fields):
    V_bw: float
    V_bf: float
    V_b: float
    M_f: float


class Sheared(Fields):
    """The area and the utilisations that remain under high shear."""

    A: float
    n: float
    m_y: float
    m_z: float


class Fire(Fields):
    alpha: float
    k_column: float  # the strength factor for the class in uniform compression
    y: Column
    z: Column
    T: Column


class Front(Fields):
    """What the elimination of a twist mesh carries from node to node. t is twist, s its slope."""

    tt: float
    ts: float
    ss: float
    unstable: float  # negative pivots so far
    inverse: float  # of the last pivot
    inverse_ts: float
    inverse_ss: float
    t_t: float  # and that times the coupling to the next node
    t_s: float
    s_t: float
    s_s: float
    u_t: float  # the vectors of end fixity
    u_s: float
    v_t: float
    v_s: float
    uu: float
    uv: float
    vv: float


class Verdict(Fields):
    utilisation: float
    governing: float
    section_class: float
    unconverged: float


class TippingAboutZ(Fields):
    """Lateral-torsional buckling under Mz."""

    utilisation: float
    C_mLT: float  # 0 unless an open section may tip
    M_cr: float
    slenderness: float
    per_chi: float


class Pair(Verdict):
    """Working values of one section under one load. `explain` reports them."""

    repeats: float  # in lane 0: see drivers.REPEAT
    check: Annotated[list[float], MAX_CHECKS]
    n_c: float  # compression over N_pl,Rd
    bend_y: float  # the moments, scaled so that the larger is 1; positive compresses +z, +y
    bend_z: float
    elastic: Plane
    peak_stress: float
    plane: Plane
    needed: Plane
    first_plane: Plane
    last_plane: Plane
    step: Plane
    lost: Moments
    plate: PlateStress
    internal_gap: Annotated[list[Gap], PLATES]
    outstand_gap: Annotated[list[Gap], PLATES]
    iterated_stress: float
    rounds: float
    per_N_Rk: float
    per_M_y: float
    per_M_z: float
    dM_y: float
    dM_z: float
    n: float
    m_y: float
    m_z: float
    u_elastic: float
    left_y: float  # M_N,Rd / M_pl,Rd
    left_z: float
    eq_6_41: float
    rho_y: float
    rho_z: float
    M_y_V: float
    web: Annotated[list[WebResult], 2]
    M_y: float  # for 6.3.3, with the shift moment
    M_z: float
    per_My_Rk: float
    per_Mz_Rk: float
    z_j: float  # positive if the compressed flange is the larger
    N_cr_LT: float  # pi^2 E I_z / L_LT^2
    torsion: float  # G I_T + pi^2 E I_w / L_LT^2
    shift_y: float  # the share of each moment that is N e_N, and so uniform
    shift_z: float
    M_cr_0: float
    M_cr: float
    # The LTB problem without units: see critical_moment.py.
    M_unit: float
    warping: float
    wagner: float
    height: float
    needs_mesh: float
    mode: Annotated[list[float], TERMS]
    energy: float
    correction: float
    B: Annotated[list[float], TRIANGLE]
    low: float
    trial: float
    pivot_low: float
    high: float
    pivot_high: float
    front: Front
    lambda_LT: float
    per_chi_LT: float
    ltb_z: TippingAboutZ
    f: float
    n_b: float  # compression over N_Rk / gamma_M1
    m_by: float  # over chi_LT M_Rk / gamma_M1
    m_bz: float
    lambda_0: float
    C_my: float
    C_mz: float
    C_mLT: float
    C_yy: float
    C_yz: float
    C_zy: float
    C_zz: float
    k_yy: float
    k_yz: float
    k_zy: float
    k_zz: float
    eq_6_61: float
    eq_6_62: float
    other_6_61: float
    other_6_62: float
    deflection: float
    sheared: Sheared
    T_Rk: float
    shear_left: float  # V_pl,T,Rd / V_pl,Rd
    tau: float
    sigma_j: float
    N_u: float
    fire: Fire
    at_peaks: Verdict  # these three belong to concurrent.py
    so_far: Verdict
    walks: float
    own_load: Load  # see drivers.OWN_LOAD
    opening: OpeningValues


class SteelStep(Fields):
    t_max: float
    fy: float
    fu: float


class FlexuralCurves(Fields):
    alpha_y: float
    alpha_z: float


class LateralCurve(Fields):
    alpha: float
    lambda_0: float
    beta: float
    rolled_case: float
    negligible: float


# Rows of Table 6.2.
TALL_THIN, TALL_THICK, WIDE, JUMBO, WELDED_THIN, WELDED_THICK, BOX, BOX_THICK_WELDS = range(8)
# The rest follow the kinds from HOT_HOLLOW on.
HOT_FINISHED, COLD_FORMED, U_T_SOLID, L_SECTION, UNLISTED = range(8, 13)
CURVE_ROWS = 13
# LTB curves go by kind and by h/b: up to 2, up to 3.1, above.
BANDS = 3


class Job(Fields):
    """The member and the settings. Lengths of 0 mean held."""

    lanes: ClassVar[int] = 1

    length: float
    Lcr_y: float
    Lcr_z: float
    Lcr_T: float
    Lcr_v: float  # about the minor principal axis, where that is oblique
    L_LT: float
    pi2_per_L2: float  # of L_LT
    # Which spans are known to match the diagram's own.
    ltb_from_diagram: float
    Cmy_from_diagram: float
    Cmz_from_diagram: float
    sway_y: float
    sway_z: float
    cantilever: float
    plan_ends: float  # how many ends are fixed against bending in plan
    warping_ends: float  # and against warping
    plain_forks: float
    k_c_from_C1: float
    load_top: float  # z_g = load_top * (top - z_s) + load_bottom * (bottom - z_s) + load_offset
    load_bottom: float
    load_offset: float
    stiffener_spacing: float  # 0 without intermediate stiffeners
    rigid_end_post: float
    eta: float  # 0 to choose it by the yield strength
    f_modification: float
    ignore_negligible: float
    ledge_load: float
    ledge_lever: float
    largest_gamma_M0: float
    max_class: float
    candidates: float  # how many sections a search compares; 0 outside a search
    bearing_length: float
    bearing_type: float
    bearing_c: float
    bearing_on_top: float
    bearing_on_bottom: float
    holes_top: float  # the sum of their diameters
    holes_bottom: float
    holes_web: float
    gamma_M2_over_M0: float
    steel: Annotated[list[SteelStep], STEEL_STEPS]
    flexural: Annotated[list[FlexuralCurves], CURVE_ROWS]
    lateral: Annotated[list[LateralCurve], KINDS * BANDS]
    openings: Cuts


Sections = list[Section]
Loads = list[Load]
Pairs = list[Pair]
