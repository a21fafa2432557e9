"""Web openings by the 2021 draft of EN 1993-1-13, for one row of forces on a held beam without stiffeners.

Units are N and mm. The T's are lists of parts, summed one by one.
"""

import math

from scipy.optimize import brentq

from naive import national

E = 210_000.0


def chi(slenderness, alpha):
    phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    return min(1.0, 1 / (phi + math.sqrt(phi**2 - slenderness**2)))


def rho(utilisation):
    return (2 * min(utilisation, 1) - 1) ** 2 if utilisation > 0.5 else 0.0


def ratio(action, resistance):
    return action / resistance if resistance > 0 else math.inf if action > 0 else 0.0


class Tee:
    """Depths run from the flange's outer face. The two fillets are (area, offset, own I) together."""

    def __init__(self, b, t_f, t_w, stem, fillets):
        self.plates, self.depth = [(b, 0, t_f), (t_w, t_f, t_f + stem)], t_f + stem
        A_r, z_r, I_r = fillets[0], t_f + fillets[1], fillets[2]
        parts = [(w * (hi - lo), (lo + hi) / 2, w * (hi - lo) ** 3 / 12) for w, lo, hi in self.plates]
        parts.append((A_r, z_r, I_r))
        self.A = sum(A for A, _, _ in parts)
        self.z = sum(A * z for A, z, _ in parts) / self.A
        self.I = sum(own + A * (z - self.z) ** 2 for A, z, own in parts)
        self.W_el = self.I / max(self.z, self.depth - self.z)

        def above(z):
            return sum(w * min(max(z - lo, 0), hi - lo) for w, lo, hi in self.plates) + A_r * (z > z_r)

        axis = brentq(lambda z: above(z) - self.A / 2, 0, self.depth, xtol=1e-11)
        self.W_pl = A_r * abs(z_r - axis)
        for w, lo, hi in self.plates:
            cut = min(max(axis, lo), hi)
            for start, end in ((lo, cut), (cut, hi)):
                self.W_pl += w * (end - start) * abs((start + end) / 2 - axis)


class Beam:
    """Side 0 is the top and side 1 the bottom."""

    def __init__(self, section, opening, settings):
        s, o = self.section, self.opening = section, opening
        self.rolled = hasattr(s, "r")
        self.b = (s.b, s.b) if self.rolled else (s.b, s.b_bot)
        self.t_f = (s.tf, s.tf) if self.rolled else (s.tf, s.tf_bot)
        if self.rolled:
            self.leg, A_r = s.r, (4 - math.pi) / 2 * s.r**2
            own = (9 * math.pi**2 - 84 * math.pi + 176) / (72 * (4 - math.pi)) * s.r**4
            self.fillets = (A_r, (10 - 3 * math.pi) / (12 - 3 * math.pi) * s.r, own)
        else:
            self.leg = math.sqrt(2) * s.a
            self.fillets = (self.leg**2, self.leg / 3, self.leg**4 / 18)
        self.fy = national.yield_strength(settings.steel, max(s.tw, *self.t_f))
        self.eps, self.eta = math.sqrt(235 / self.fy), national.eta(settings, self.fy)
        self.gamma_M0, self.gamma_M1 = national.partial_factors(settings)
        self.h_w, self.unit, self.t_w = s.h - sum(self.t_f), s.tw * self.eps, s.tw
        self.lambda_1 = math.pi * math.sqrt(E / self.fy)
        self.a_eff = {"rectangular": o.a_o, "circular": 0.7 * o.h_o, "elongated": o.a_o - 0.3 * o.h_o}[
            o.shape
        ]

    def depth(self, side, height):
        return (self.section.h - height) / 2 + (self.opening.e_o if side else -self.opening.e_o)

    def d_t(self, side, height):
        return self.depth(side, height) - self.t_f[side] - self.leg

    def flange_ratio(self, side):
        return ((self.b[side] - self.section.tw) / 2 - self.leg) / (self.t_f[side] * self.eps)

    def b_eff(self, side):
        return self.b[side] - 2 * max(self.flange_ratio(side) - 14, 0) * self.t_f[side] * self.eps

    def plastic(self, side, height):
        return self.flange_ratio(side) <= 10 and self.d_t(side, height) <= 14 * self.unit

    def tee(self, side, height, limit=None):
        """Gross, or effective with its outstand cut to `limit`."""
        b = self.b[side] if limit is None else self.b_eff(side)
        d_t = min(self.d_t(side, height), limit or math.inf)
        return Tee(b, self.t_f[side], self.t_w, d_t + self.leg, self.fillets)

    def axial_tee(self, side, height, plastic):
        return self.tee(side, height, (10 if plastic else 14) * self.unit)

    def vierendeel_limit(self, plastic):
        plain, short = (10 * self.unit, 32 * self.unit) if plastic else (14 * self.unit, 36 * self.unit)
        return math.inf if self.a_eff <= short else plain / math.sqrt(1 - (short / self.a_eff) ** 2)

    def compressions(self, N, My, top, bottom):
        """From moments about the bottom T's centroid."""
        N_top = (My - N * (self.section.z_centroid - bottom.z)) / (self.section.h - top.z - bottom.z)
        return N_top, -N - N_top

    def W_o(self, side):
        """With `side` in compression."""
        h, h_o = self.section.h, self.opening.h_o
        own, other = self.axial_tee(side, h_o, self.plastic(side, h_o)), self.tee(1 - side, h_o)
        if self.plastic(side, h_o):
            return (h - own.z - other.z) * min(own.A, other.A)
        z = (own.A * own.z + other.A * (h - other.z)) / (own.A + other.A)
        return (own.I + own.A * (z - own.z) ** 2 + other.I + other.A * (h - other.z - z) ** 2) / max(z, h - z)

    def strut(self, length, width):
        t_w = self.section.tw
        return chi(length / t_w / self.lambda_1, 0.21) * width * t_w * self.fy / self.gamma_M1

    def draft_moments(self, height, N, My, f):
        plastic = self.plastic(0, height) and self.plastic(1, height)
        axial = [self.axial_tee(side, height, plastic) for side in (0, 1)]
        moments = []
        for side, force in enumerate(self.compressions(N, My, *axial)):
            bent = self.tee(side, height, self.vierendeel_limit(plastic))
            n = ratio(abs(force), axial[side].A * f)
            moments.append(f * (bent.W_pl * max(1 - n**2, 0) if plastic else bent.W_el * max(1 - n, 0)))
        return moments

    def proposed_moments(self, height, N, My, f, squeezed_tip):
        gross, tees = [self.tee(side, height) for side in (0, 1)], []
        for side, force in enumerate(self.compressions(N, My, *gross)):
            d_t, squeezed = self.d_t(side, height), side == squeezed_tip
            # How far the flange's sign of stress reaches into the outstand.
            flange_side = (gross[side].A + (-force if squeezed else force) / f) / 2
            x = min(max((flange_side - (gross[side].A - d_t * self.t_w)) / self.t_w, 1e-9), d_t - 1e-9)
            if self.a_eff <= 32 * self.unit:
                limit = math.inf
            elif squeezed:
                limit = max(self.vierendeel_limit(True), 10 * self.unit / (1 - x / d_t))
            else:
                limit = 10 * self.unit / (x / d_t) ** 1.5
            tees.append(self.tee(side, height, limit))
        forces = self.compressions(N, My, *tees)
        return [t.W_pl * f * max(1 - (F / (t.A * f)) ** 2, 0) for t, F in zip(tees, forces, strict=True)]


def rectangles(o, research):
    if o.shape == "circular":
        return [(0.45 * o.h_o, 0.9 * o.h_o)]
    if o.shape == "elongated":
        return [(o.a_o - 0.55 * o.h_o, 0.9 * o.h_o), (o.a_o - o.h_o, o.h_o)]
    if not research:
        return [(o.a_o, o.h_o)]
    return [(o.a_o - 1.1 * o.r_o, o.h_o - 0.2 * o.r_o)] + [(o.a_o - 2 * o.r_o, o.h_o)] * (o.r_o > o.h_o / 4)


def checks(section, row, member, settings):
    """Utilisations by name at the member's one opening, which is large and within the limits."""
    (o,), s, length = member.openings, section, 1e3 * member.length
    beam, research = Beam(section, o, settings), settings.research_openings
    N, V, My, Mz = 1e3 * row["N"], 1e3 * abs(row["Vz"]), 1e6 * row["My"], 1e6 * abs(row["Mz"])
    f, stems = beam.fy / beam.gamma_M0, (beam.h_w - o.h_o) * s.tw

    roots = 2 * beam.fillets[0] + (s.tw + 2 * s.r) * s.tf if beam.rolled else 0.0
    A_v = min(max(stems + roots, (beam.eta * beam.h_w - o.h_o) * s.tw), beam.eta * (stems + roots))
    V_o = V_pl = A_v * f / math.sqrt(3)
    if slender := beam.h_w > 72 * beam.unit / beam.eta:
        chi_w = min(0.83 / (beam.h_w / (86.4 * beam.unit)), beam.eta)
        V_o = min(V_o, chi_w * beam.fy * beam.h_w * s.tw / math.sqrt(3) / beam.gamma_M1)
    found = {"opening_shear": V / V_o}
    if V >= V_o:
        return found
    if stems >= 0.7 * A_v:
        beam.t_w *= 1 - rho(V / V_o)
    else:
        f *= 1 - rho(V / V_o)
    shares = [((beam.d_t(side, o.h_o) + beam.leg) * s.tw + roots / 2) / (stems + roots) for side in (0, 1)]

    axial = [beam.axial_tee(side, o.h_o, beam.plastic(side, o.h_o)) for side in (0, 1)]
    n = max(abs(force) / t.A for force, t in zip(beam.compressions(N, 0, *axial), axial, strict=True))
    I_z = sum(beam.t_f[side] * beam.b_eff(side) ** 3 / 12 for side in (0, 1))
    sideways = Mz / I_z * max(beam.b_eff(0), beam.b_eff(1)) / 2
    bending = found["opening_bending"] = (abs(My) / beam.W_o(0 if My >= 0 else 1) + n + sideways) / f
    if sideways >= f:
        return found
    f -= sideways

    resistances = []
    for a_eq, h_eq in rectangles(o, research):
        ends = [beam.draft_moments(h_eq, N, My, f)]
        if research and max(beam.flange_ratio(0), beam.flange_ratio(1)) <= 10:
            ends = [beam.proposed_moments(h_eq, N, My, f, side) for side in (0, 1)]
        resistances += [sum(min(2 * M[side] / a_eq, shares[side] * V_pl) for side in (0, 1)) for M in ends]
    found["vierendeel"] = ratio(V, min(resistances))

    rectangular = o.shape == "rectangular"
    if slender and o.h_o > (15 if rectangular else 25) * beam.unit:
        N_w = beam.strut((3.5 if rectangular else 2.4) * o.h_o, o.h_o / 2)
        found["opening_web_buckling"] = max(shares) * V / N_w
    s_e = min(1e3 * o.x, length - 1e3 * o.x) - o.a_o / 2
    if s_e < (o.h_o if o.shape == "circular" else beam.a_eff):
        N_ep = beam.strut((2.5 if rectangular else 1.75) * math.hypot(s_e, o.h_o), min(s_e, o.h_o))
        found["end_post"] = V / N_ep

    a, line_load = beam.a_eff, max(8 * abs(My) / length**2, 2 * V / length)
    for side, own in enumerate(axial):
        other, plastic = beam.tee(1 - side, o.h_o), beam.plastic(side, o.h_o)
        force = beam.compressions(N, My, *((other, own) if side else (own, other)))[side]
        if force > 0 and a > 6 * beam.depth(side, o.h_o) * beam.eps / math.sqrt(bending):
            bent = beam.tee(side, o.h_o, beam.vierendeel_limit(plastic))
            reduction = chi(0.5 * a / math.sqrt(own.I / own.A) / beam.lambda_1, 0.49)
            M_T = max(shares[side], 0.5) * V * a / 2 + force * V * a**3 / (12 * E * (bent.I + other.I))
            u = force / (reduction * own.A * f * beam.gamma_M0 / beam.gamma_M1)
            u += (0.4 * M_T + line_load * a**2 / 12) / (f * (bent.W_pl if plastic else bent.W_el))
            found["tee_buckling"] = max(u, found.get("tee_buckling", 0.0))
    return found
