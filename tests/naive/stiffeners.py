"""Pairs of flats on a welded I, by EN 1993-1-5 section 9. It needs plate sizes and strengths only."""

import math
from dataclasses import dataclass

E = 210_000.0
STOCK = [
    (b, t)
    for b in (40, 50, 60, 70, 80, 90, 100, 120, 150, 180, 200, 250)
    for t in (6, 8, 10, 12, 15, 20, 25, 30, 40)
    if 2 <= b / t <= 13
]


@dataclass
class Web:
    """`a` is the panels' length, or 0. `throat` is that of the web-to-flange welds."""

    h_w: float
    t_w: float
    fy: float
    a: float = 0.0
    throat: float = 0.0

    @property
    def epsilon(self):
        return math.sqrt(235 / self.fy)

    @property
    def cope(self):
        return max(15, self.throat * math.sqrt(2) + 5)

    def slenderness(self, a):
        k_tau = 5.34 + 4 * (self.h_w / a) ** 2 if a >= self.h_w else 4 + 5.34 * (self.h_w / a) ** 2
        return self.h_w / (37.4 * self.t_w * self.epsilon * math.sqrt(k_tau))

    def tension_field(self, V, panels=2):
        if not self.a:
            return 0.0
        buckles_at = self.fy * self.h_w * self.t_w / (self.slenderness(panels * self.a) ** 2 * math.sqrt(3))
        return max(V - buckles_at, 0.0)

    def least_I(self):
        if not self.a:
            return 0.0
        short = self.a / self.h_w < math.sqrt(2)
        return 1.5 * self.h_w**3 * self.t_w**3 / self.a**2 if short else 0.75 * self.h_w * self.t_w**3

    def strut(self, b, t, sides):
        """A and I_st."""
        side = max(min(15 * self.epsilon * self.t_w, (self.a - t) / 2 if self.a else math.inf), 0)
        strip = sides * side + t
        flat = t * b**3 / 12 + b * t * ((b + self.t_w) / 2) ** 2
        return 2 * b * t + strip * self.t_w, 2 * flat + strip * self.t_w**3 / 12


def twists(b, t, fy):
    """9.2.1(8)."""
    return (b * t**3 / 3) / (b**3 * t / 3 + b * t**3 / 12) < 5.3 * fy / E


def fits(web, b, t, flange):
    return 2 * b + web.t_w <= flange and not twists(b, t, web.fy)


def buckling_resistance(A, I_st, fy, length):
    slenderness = length / math.sqrt(I_st / A) / (math.pi * math.sqrt(E / fy))
    phi = 0.5 * (1 + 0.49 * (slenderness - 0.2) + slenderness**2)
    return A * fy * min(1 / (phi + math.sqrt(phi**2 - slenderness**2)), 1)


def second_order(web, b, A, I_st, fy, N_st, N_Ed):
    """The force over the largest that keeps the added deflection within both limits of 9.2.1(4)."""
    if not web.a:
        return 0.0
    h_w, w_0 = web.h_w, min(web.a, web.h_w) / 300
    force = N_st + N_Ed / h_w * (2 / web.a) * h_w**2 / math.pi**2
    stress_left = max(fy - N_st / A, 1e-3 * fy)
    w = min(h_w / 300, stress_left * h_w**2 / (math.pi**2 * E * (b + web.t_w / 2)))
    return force / (math.pi**2 * E * I_st / h_w**2 * w / (w + w_0))


def utilisation(web, b, t, fy, weld, *, V=0.0, reaction=0.0, F=0.0, N_Ed=0.0, rigid=False):
    """The forces carry their partial factor. `weld` is the resistance of a fillet, for each unit length.

    `reaction` acts at an end and `F` within the span. N_Ed is the panels' compression.
    """
    A, I_st = web.strut(b, t, 1 if reaction else 2)
    N_st = max(reaction, F + web.tension_field(V))
    long_weld = min(max(1.1 - web.h_w / 17_000, 0.6), 1.0)
    e = max(0.1 * web.h_w + 10, 100)
    return max(
        N_st / buckling_resistance(A, I_st, fy, web.h_w),
        second_order(web, b, A, I_st, fy, N_st, N_Ed),
        max(reaction, F) / (2 * (b - web.cope) * t * fy),
        web.least_I() / I_st,
        4 * web.h_w * web.t_w**2 / e / (2 * b * t) if rigid and reaction else 0.0,
        N_st / (4 * (web.h_w - 2 * web.cope) * long_weld * weld),
    )
