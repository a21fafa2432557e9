"""Yield strengths, and what the national annexes choose."""

ALPHA = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
GAMMA = {"NO": (1.05, 1.05), "DK": (1.1, 1.2), "DE": (1.0, 1.1)}
THICKNESS = (16, 40, 63, 80, 100)
PRODUCT = {
    "S235": (235, 225, 215, 215, 215),
    "S275": (275, 265, 255, 245, 235),
    "S355": (355, 345, 335, 325, 315),
    "S460N": (460, 440, 430, 410, 400),
}


def yield_strength(steel, t):
    if not isinstance(steel, str):
        return steel
    return next(fy for limit, fy in zip(THICKNESS, PRODUCT[steel], strict=True) if t <= limit)


def partial_factors(settings):
    gamma_M0, gamma_M1 = GAMMA.get(settings.annex, (1.0, 1.0))
    return settings.gamma_M0 or gamma_M0, settings.gamma_M1 or gamma_M1


def eta(settings, fy):
    if settings.eta:
        return settings.eta
    return 1.0 if settings.annex == "UK" or fy > 460 else 1.2


def flexural_curves(shape, settings):
    """alpha about y and z: Table 6.2, for flanges up to 100 mm."""
    t_f, s460 = max(shape.t_top, shape.t_bot), yield_strength(settings.steel, 0) >= 460
    finnish = settings.annex == "FI"
    if shape.kind == "hat":
        thick_welds = shape.a > 0.5 * min(shape.t_top, shape.t_bot)
        y = z = "c" if thick_welds and shape.b_top / t_f < 30 and shape.h / shape.tw < 30 else "b"
    elif shape.kind == "welded":
        y, z = ("b", "c") if t_f <= 40 else ("c", "d")
    elif round(shape.h / shape.b_top, 9) > 1.2 and t_f <= 40:
        y, z = ("a0", "a" if finnish else "a0") if s460 else ("a", "b")
    else:
        y, z = ("a", "b" if finnish else "a") if s460 else ("b", "c")
    return ALPHA[y], ALPHA[z]


def lateral_plateau(shape, settings):
    """lambda_LT,0 and beta of 6.3.2.3."""
    return (0.2, 1.0) if shape.kind == "welded" and settings.annex in ("FI", "UK") else (0.4, 0.75)


def lateral_curve(shape, settings):
    """alpha_LT, and whether 6.3.2.3 applies: Tables 6.4 and 6.5."""
    if shape.kind == "hat":
        return ALPHA["d"], False
    depth = shape.h / min(shape.b_top, shape.b_bot)
    if shape.kind == "welded":
        excluded = depth > 3.1 and settings.annex in ("FI", "UK")
        return ALPHA["c" if depth <= 2 else "d"], settings.ltb == "rolled" and not excluded
    if settings.ltb == "general" or (depth > 3.1 and settings.annex == "FI"):
        return ALPHA["a" if depth <= 2 else "b"], False
    if depth > 3.1 and settings.annex == "UK":
        return ALPHA["d"], True
    return ALPHA["b" if depth <= 2 else "c"], True
