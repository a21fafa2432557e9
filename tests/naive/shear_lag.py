"""Shear lag of welded sections: EN 1993-1-5 Table 3.1 and (3.5)."""


def beta(kappa, hogging):
    if kappa <= 0.02:
        return 1.0
    if kappa > 0.7:
        return 1 / ((8.6 if hogging else 5.9) * kappa)
    if hogging:
        return 1 / (1 + 6 * (kappa - 1 / (2500 * kappa)) + 1.6 * kappa**2)
    return 1 / (1 + 6.4 * kappa**2)


def b_0(shape):
    if shape.kind == "hat":
        return max((shape.b_top - shape.tw) / 2, (shape.b_bot - shape.b_top) / 2)
    return (max(shape.b_top, shape.b_bot) - shape.tw) / 2


def share_left(shape, section_class, L_e, hogging):
    """Of M_y,Rk, when all but the web is thinned. A web in class 4 is not counted on."""
    kappa = b_0(shape) / L_e
    thinned = max(beta(kappa, hogging) ** kappa, beta(kappa, hogging))
    if section_class <= 2:
        web = shape.A_w * shape.h_w / 4 / shape.Wpl_y
    else:
        web = shape.A_w * shape.h_w**2 / 12 / shape.Iy if section_class == 3 else 0.0
    return web + thinned * (1 - web)
