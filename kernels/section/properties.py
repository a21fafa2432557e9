"""Properties of I and hat sections, from their dimensions.

Both are a stack of three rectangles with four fillets. Heights here run from the underside until the
centroid is known.
"""

import math

from slank.kernels.engine.jit import rule, stage
from slank.kernels.engine.lanes import LANES
from slank.kernels.engine.simd import TINY, clamp, fmax, fmin, where
from slank.kernels.fields import (
    I_RULE,
    LINEAR_SUM,
    ROLLED_I,
    Flange,
    Job,
    Loads,
    Pairs,
    Plate,
    Section,
    Sections,
)

ROOT2 = math.sqrt(2.0)
# A root fillet of radius 1: area, centroid from either face, and second moment about that centroid.
FILLET_A = 1.0 - math.pi / 4.0
FILLET_E = (10.0 - 3.0 * math.pi) / (12.0 - 3.0 * math.pi)
FILLET_I = 1.0 - 5.0 * math.pi / 16.0 - FILLET_A * FILLET_E**2


@rule
def fillet(r: float, a: float) -> tuple[float, float, float, float]:
    """Leg, area, centroid offset and own second moment of a root fillet or a weld of throat a."""
    rolled = r > 0.0
    leg = where(rolled, r, ROOT2 * a)
    area = where(rolled, FILLET_A, 0.5) * leg * leg
    return leg, area, where(rolled, FILLET_E, 1 / 3) * leg, where(rolled, FILLET_I, 1 / 36) * leg**4


@rule
def plastic_part(width: float, low: float, high: float) -> float:
    """The integral of |z| over a rectangle."""
    return 0.5 * width * (high * abs(high) - low * abs(low))


@rule
def plastic_modulus(s: Section, b2: float, t_w: float, A_r: float, e_r: float) -> tuple[float, float]:
    """W_pl,y and the height of its neutral axis, for a bottom flange b2 wide and webs t_w thick in all."""
    h, b1, t1, t2 = s.h, s.b_top, s.t_top, s.t_bot
    h_w = h - t1 - t2
    half = 0.5 * (b1 * t1 + b2 * t2 + h_w * t_w) + 2.0 * A_r
    z = fmin(half / b2, t2) + clamp((half - b2 * t2 - 2.0 * A_r) / t_w, 0.0, h_w)
    z = where(b1 * t1 > half, h - half / b1, z)
    plates = (
        plastic_part(b1, h - t1 - z, h - z)
        + plastic_part(t_w, t2 - z, h - t1 - z)
        + plastic_part(b2, -z, t2 - z)
    )
    return plates + 2.0 * A_r * (abs(h - t1 - e_r - z) + abs(t2 + e_r - z)), z


@rule
def wagner_part(width: float, y2: float, low: float, high: float) -> float:
    """The integral of z (y^2 + z^2) over a rectangle whose mean y^2 is y2."""
    return width * (high * high - low * low) * (0.5 * y2 + 0.25 * (high * high + low * low))


@rule
def set_flange(flange: Flange, A: float, b: float, t: float, to_neutral_axis: float) -> None:
    flange.A = A
    flange.b = b
    flange.t = t
    flange.to_neutral_axis = abs(to_neutral_axis)


@rule
def place(plate: Plate, y: float, z: float, dy: float, dz: float, c: float, t: float, side: float) -> None:
    """A plate parallel to an axis. `side` is where it lies across its own direction."""
    plate.y1 = y
    plate.z1 = z
    plate.dy = dy
    plate.dz = dz
    plate.c = fmax(c, 0.0)
    plate.t = t
    plate.side_y = side * abs(dz)
    plate.side_z = side * abs(dy)


@rule
def set_plastic_axis(plate: Plate, A: float, beyond_1: float, beyond_2: float, t_cut: float) -> None:
    """Where the plastic neutral axis cuts a plate, from the section's areas beyond its two ends.

    `t_cut` is the total thickness that the axis cuts there.
    """
    per_area = 1.0 / fmax(plate.c * t_cut, TINY)
    plate.alpha_n = 0.5 * A * per_area
    plate.alpha_1 = (0.5 * A - beyond_1) * per_area
    plate.alpha_2 = (0.5 * A - beyond_2) * per_area


@rule
def stack(s: Section, webs: float, y_web: float, y_fillet_top: float, y_fillet_bot: float) -> float:
    """What I and hat have in common. Returns the integral of z (y^2 + z^2) over 2 I_y, for z_j."""
    h, b1, t1, b2, t2 = s.h, s.b_top, s.t_top, s.b_bot, s.t_bot
    h_w, t_w = h - t1 - t2, webs * s.tw
    _, A_r, e_r, I_r = fillet(s.r, s.a)
    A1, A2, A_w = b1 * t1, b2 * t2, h_w * t_w
    A = A1 + A2 + A_w + 4.0 * A_r
    z_c = (A1 * (h - 0.5 * t1) + A2 * 0.5 * t2 + (A_w + 4.0 * A_r) * (t2 + 0.5 * h_w)) / A
    top, under_top, over_bot, bot = h - z_c, h - t1 - z_c, t2 - z_c, -z_c
    r1, r2 = under_top - e_r, over_bot + e_r
    y2_web = y_web * y_web + s.tw * s.tw / 12.0
    y2_r1, y2_r2 = y_fillet_top * y_fillet_top, y_fillet_bot * y_fillet_bot
    cubes = b1 * (top**3 - under_top**3) + t_w * (under_top**3 - over_bot**3) + b2 * (over_bot**3 - bot**3)
    s.A = A
    s.Iy = cubes / 3.0 + 4.0 * I_r + 2.0 * A_r * (r1 * r1 + r2 * r2)
    s.Iz = (A1 * b1 * b1 + A2 * b2 * b2) / 12.0 + A_w * y2_web + 4.0 * I_r + 2.0 * A_r * (y2_r1 + y2_r2)
    s.z_top = top
    s.z_bottom = bot
    s.y_max = 0.5 * fmax(b1, b2)
    s.y_s = 0.0
    s.Wel_y = s.Iy / fmax(top, z_c)
    s.Wel_z = s.Iz / s.y_max

    s.Wpl_y, z_p = plastic_modulus(s, b2, t_w, A_r, e_r)
    webs_z = A_w * fmax(y_web, 0.25 * s.tw)
    s.Wpl_z = 0.25 * (A1 * b1 + A2 * b2) + webs_z + 2.0 * A_r * (y_fillet_top + y_fillet_bot)

    h_f = h - 0.5 * (t1 + t2)
    symmetric = (b1 == b2) & (t1 == t2)
    s.symmetric = where(symmetric, 1.0, 0.0)
    s.t_max = fmax(s.tw, fmax(t1, t2))
    s.A_w = A_w
    s.Av_z = A_w
    s.Av_y = A - A_w
    s.flanges.A = A - A_w
    s.flanges.Wpl_y = where(symmetric, s.Wpl_y - 0.25 * A_w * h_w, fmin(A1, A2) * h_f)  # (6.30)
    s.flanges.Wpl_z = s.Wpl_z - webs_z
    s.webs.A = A_w
    s.webs.Wpl_y = 0.25 * A_w * h_w
    s.webs.Wpl_z = webs_z

    panel = s.panel[0]
    panel.count = webs
    panel.h_w = h_w
    panel.t_w = s.tw
    panel.h_f = h_f
    set_flange(panel.flange[0], A1, b1, t1, h - 0.5 * t1 - z_p)
    set_flange(panel.flange[1], A2, b2, t2, z_p - 0.5 * t2)

    # The inner corners of the wider flange lie on the convex hull too.
    inner = where(b1 > b2, under_top, over_bot)
    s.corners = where(b1 == b2, 4.0, 6.0)
    s.corner[0].y, s.corner[0].z = 0.5 * b1, top
    s.corner[1].y, s.corner[1].z = -0.5 * b1, top
    s.corner[2].y, s.corner[2].z = 0.5 * b2, bot
    s.corner[3].y, s.corner[3].z = -0.5 * b2, bot
    s.corner[4].y, s.corner[4].z = s.y_max, inner
    s.corner[5].y, s.corner[5].z = -s.y_max, inner

    wagner = (
        wagner_part(b1, b1 * b1 / 12.0, under_top, top)
        + wagner_part(t_w, y2_web, over_bot, under_top)
        + wagner_part(b2, b2 * b2 / 12.0, bot, over_bot)
        + 2.0 * A_r * (r1 * (y2_r1 + r1 * r1) + r2 * (y2_r2 + r2 * r2))
    )
    return 0.5 * wagner / s.Iy


@rule
def flange_torsion(b: float, t: float, tw: float, r: float) -> float:
    """I_T of one flange and its junction with the web (El Darwish and Johnston). Welds are left out."""
    ratio = fmin(tw / t, 1.0)  # the fit ends where the web is as thick as the flange
    web, root = ratio * t, r / t
    alpha = -0.042 + 0.2204 * ratio + 0.1355 * root - 0.0865 * root * ratio - 0.0725 * ratio * ratio
    D = ((t + r) ** 2 + web * (r + 0.25 * web)) / (2.0 * r + t)
    long, short = fmax(b, t), fmin(b, t)
    return (long / 3.0 - 0.21 * short) * short**3 + fmax(alpha, 0.0) * D**4


@rule
def flange_outstand(s: Section, plate: Plate, way: float, b: float, t: float, z: float, side: float) -> None:
    root = 0.5 * s.tw + fillet(s.r, s.a)[0]
    place(plate, way * root, z, way, 0.0, 0.5 * b - root, t, side)
    # Assume that the neutral axis cuts only this flange, which overstates the compressed share.
    set_plastic_axis(plate, s.A, s.A - plate.c * (s.t_top + s.t_bot), 0.0, t)


@rule
def i_properties(s: Section) -> None:
    b1, t1, b2, t2, tw = s.b_top, s.t_top, s.b_bot, s.t_bot, s.tw
    leg, A_r, e_r, _ = fillet(s.r, s.a)
    wagner = stack(s, 1.0, 0.0, 0.5 * tw + e_r, 0.5 * tw + e_r)
    h_w, h_f = s.panel[0].h_w, s.panel[0].h_f
    I1, I2 = t1 * b1**3 / 12.0, t2 * b2**3 / 12.0
    z1, z2 = s.z_top - 0.5 * t1, s.z_bottom + 0.5 * t2
    symmetric, per_I = s.symmetric > 0.0, 1.0 / (I1 + I2)
    s.z_s = where(symmetric, 0.0, (I1 * z1 + I2 * z2) * per_I)
    s.z_j = where(symmetric, 0.0, s.z_s - wagner)
    s.Iw = I1 * I2 * per_I * h_f * h_f
    s.It = flange_torsion(b1, t1, tw, s.r) + flange_torsion(b2, t2, tw, s.r) + h_w * tw**3 / 3.0
    s.h_over_b = s.h / fmin(b1, b2)
    s.plastic_rule = where(symmetric, I_RULE, LINEAR_SUM)
    rolled = s.kind == ROLLED_I
    s.Av_z = where(rolled, s.A - 2.0 * b1 * t1 + (tw + 2.0 * s.r) * t1, s.Av_z)  # 6.2.6(3)a
    s.Av_y = where(rolled, 2.0 * b1 * t1, s.Av_y)
    s.flanges.A = s.A - s.Av_z

    web, solid = s.internal[0], 2.0 * A_r + leg * tw
    place(web, 0.0, s.z_bottom + t2 + leg, 0.0, 1.0, h_w - 2.0 * leg, tw, 0.0)
    set_plastic_axis(web, s.A, b2 * t2 + solid, b1 * t1 + solid, tw)
    flange_outstand(s, s.outstand[0], 1.0, b1, t1, z1, 1.0)
    flange_outstand(s, s.outstand[1], -1.0, b1, t1, z1, 1.0)
    flange_outstand(s, s.outstand[2], 1.0, b2, t2, z2, -1.0)
    flange_outstand(s, s.outstand[3], -1.0, b2, t2, z2, -1.0)


@stage
def i_shape(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    for j in range(LANES):
        i_properties(S[j])


@rule
def square_integral(area: float, start: float, end: float) -> float:
    """The integral of the square of a quantity that varies linearly along a wall."""
    return area * (start * start + start * end + end * end) / 3.0


@rule
def hat_torsion(s: Section) -> None:
    """I_T, shear centre and I_w of a single closed cell with two outstands, by thin-walled theory."""
    t1, t2, tw = s.t_top, s.t_bot, s.tw
    y, y_tip, h_f = 0.5 * (s.b_top - tw), 0.5 * s.b_bot, s.panel[0].h_f
    # The shear flow spreads inside a thick flange, so at most t_w of that length counts as web.
    h_w = s.panel[0].h_w
    flow = 2.0 * y * h_f / (y / t1 + y / t2 + (h_w + fmin(0.5 * t1, tw) + fmin(0.5 * t2, tw)) / tw)
    s.A_cell = 2.0 * y * h_f
    s.It = 4.0 * y * h_f * flow + (2.0 * y * t1**3 + s.b_bot * t2**3 + 2.0 * h_f * tw**3) / 3.0
    # Warping of the lower and upper corner about the middle of the bottom flange.
    low, high = -flow * y / t2, flow * y / t1 - h_f * y
    A_top, A_mid, A_out, A_web = y * t1, y * t2, (y_tip - y) * t2, h_f * tw
    moment = t1 * high / y * (0.5 * s.b_top) ** 3 / 3.0 + A_mid * low * y / 3.0
    moment += 0.5 * (A_out * low * (y + y_tip) + h_w * tw * (low + high) * y)
    z = -moment / ((t1 * s.b_top**3 + t2 * s.b_bot**3) / 24.0 + h_w * tw * y * y)
    low, high, tip = low + z * y, high + z * y, low + z * y_tip
    s.z_s = s.z_bottom + 0.5 * t2 + z
    flanges = square_integral(A_top, 0.0, high) + square_integral(A_mid, 0.0, low)
    s.Iw = 2.0 * (flanges + square_integral(A_out, low, tip) + square_integral(A_web, low, high))


@stage
def hat_shape(S: Sections, Q: Loads, P: Pairs, job: Job) -> None:
    """The top welds lie inside the box and the bottom welds outside it."""
    for j in range(LANES):
        s = S[j]
        b1, t1, b2, t2, tw = s.b_top, s.t_top, s.b_bot, s.t_bot, s.tw
        leg, A_r, e_r, _ = fillet(0.0, s.a)
        y_web, y_in = 0.5 * (b1 - tw), 0.5 * b1 - tw
        wagner = stack(s, 2.0, y_web, y_in - e_r, 0.5 * b1 + e_r)
        hat_torsion(s)
        s.z_j = s.z_s - wagner
        s.symmetric = 0.0
        s.h_over_b = s.h / b1
        s.plastic_rule = LINEAR_SUM
        h_w, z1, z2 = s.panel[0].h_w, s.z_top - 0.5 * t1, s.z_bottom + 0.5 * t2

        solid = 2.0 * (A_r + leg * tw)
        left, right, top, bottom = s.internal[0], s.internal[1], s.internal[2], s.internal[3]
        place(left, y_web, s.z_bottom + t2 + leg, 0.0, 1.0, h_w - 2.0 * leg, tw, 1.0)
        place(right, -y_web, s.z_bottom + t2 + leg, 0.0, 1.0, h_w - 2.0 * leg, tw, -1.0)
        set_plastic_axis(left, s.A, b2 * t2 + solid, b1 * t1 + solid, 2.0 * tw)
        set_plastic_axis(right, s.A, b2 * t2 + solid, b1 * t1 + solid, 2.0 * tw)
        place(top, leg - y_in, z1, 1.0, 0.0, 2.0 * (y_in - leg), t1, 1.0)
        place(bottom, -y_in, z2, 1.0, 0.0, 2.0 * y_in, t2, -1.0)
        beyond_top, beyond_bottom = 0.5 * (s.A - top.c * (t1 + t2)), 0.5 * s.A - y_in * (t1 + t2)
        set_plastic_axis(top, s.A, beyond_top, beyond_top, t1 + t2)
        set_plastic_axis(bottom, s.A, beyond_bottom, beyond_bottom, t1 + t2)
        root = 0.5 * b1 + leg
        place(s.outstand[0], root, z2, 1.0, 0.0, 0.5 * b2 - root, t2, -1.0)
        place(s.outstand[1], -root, z2, -1.0, 0.0, 0.5 * b2 - root, t2, -1.0)
        set_plastic_axis(s.outstand[0], s.A, s.A - s.outstand[0].c * t2, 0.0, t2)
        set_plastic_axis(s.outstand[1], s.A, s.A - s.outstand[1].c * t2, 0.0, t2)

        # Under Vy the flanges are the webs; both are taken as thin as the thinner.
        panel = s.panel[1]
        panel.count = 2.0
        panel.h_w = 2.0 * y_in
        panel.t_w = fmin(t1, t2)
        panel.h_f = 2.0 * y_web
        set_flange(panel.flange[0], s.h * tw, s.h, tw, y_web)
        set_flange(panel.flange[1], s.h * tw, s.h, tw, y_web)
