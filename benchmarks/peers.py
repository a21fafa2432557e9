"""Runs the rolled workload through another library. It needs no slank: JSON in, a result out."""

import json
import sys
import time
from functools import cache
from types import SimpleNamespace


def eurocodepy(section):
    from eurocodepy.ec3.classification import classify_section
    from eurocodepy.ec3.uls import cross_section, member_buckling

    s = SimpleNamespace(**section)
    # It takes profiles in cm.
    profile = SimpleNamespace(type="I", A=s.A / 1e2, Iy=s.Iy / 1e4, Iz=s.Iz / 1e4)
    vars(profile).update({name: section[name] / 10 for name in ("h", "b", "tw", "tf", "r")})
    moduli = {"wpl_y": s.Wpl_y, "wpl_z": s.Wpl_z, "wel_y": s.Wel_y, "wel_z": s.Wel_z}
    plates = {"b": s.b, "h": s.h, "tw": s.tw, "tf": s.tf, "hw": s.h - 2 * s.tf}
    resistance = cross_section.SectionResistanceInput(
        area=s.A, av_y=s.Av_y, av_z=s.Av_z, eps=(235 / 355) ** 0.5, **plates, **moduli
    )
    lengths = {"lcr_y": 5000.0, "lcr_z": 2500.0, "l_lt": 2500.0}
    member = {"area": s.A, "iy": s.Iy, "iz": s.Iz, "it": s.It, "iw": s.Iw} | lengths
    # It chooses neither the curves nor C_m. These are Tables 6.2 and 6.5, and uniform moment.
    tall = s.h > 1.2 * s.b
    member |= {"curve_y": "a" if tall else "b", "curve_z": "b" if tall else "c"}
    member |= {"curve_lt": "c" if s.h > 2 * s.b else "b", "cmy": 1.0, "cmz": 1.0, "cm_lt": 1.0}

    def prepare(N, My, Mz, Vz):
        forces = cross_section.SectionForces(n_ed=-N, my_ed=My, mz_ed=Mz, vz_ed=Vz)
        beam = member_buckling.MemberInput(n_ed=-N, my_ed=My, mz_ed=Mz, **member)

        def check():
            found = int(classify_section(profile, 355.0, -N, My).section_class)
            if found == 4:
                raise NotImplementedError
            resistance.section_class = beam.section_class = found
            beam.w_y, beam.w_z = (s.Wpl_y, s.Wpl_z) if found < 3 else (s.Wel_y, s.Wel_z)
            return max(
                cross_section.eurocode3_section_check(resistance, forces).utilization,
                member_buckling.eurocode3_member_check(beam).utilization,
            )

        return check

    return prepare


@cache
def snake_section(name):
    from steelsnakes.EU.sections import beams

    series, size = name.split()
    return beams.IPE(f"IPE-{size}") if series == "IPE" else beams.HE(f"HE-{size}-{series[2:]}")


def steelsnakes(section):
    from steelsnakes.EU.checks import uls

    found = snake_section(section["name"])

    def prepare(N, My, Mz, Vz):
        forces = {"N_Ed": -1e3 * N, "M_y_Ed": 1e6 * My, "M_z_Ed": 1e6 * Mz}

        def check():
            section = uls.check_cross_section(found, V_z_Ed=1e3 * Vz, **forces)
            member = uls.check_bending_and_axial_compression(
                found, L_cr_y=5000.0, L_cr_z=2500.0, method="A", **forces
            )
            return max(*section.utilisations.values(), member.utilisation_y, member.utilisation_z)

        return check

    return prepare


def checks_a_second(peer, job):
    checks = []
    for prepare in map(peer, job["sections"]):
        for load in job["loads"]:
            try:
                (check := prepare(*load))()
            except (ValueError, NotImplementedError):  # class 4, or N beyond N_cr
                continue
            checks.append(check)
    times = []
    for _ in range(3):
        started = time.perf_counter()
        for check in checks:
            check()
        times.append(time.perf_counter() - started)
    return len(checks) / min(times)


def beam_columns(cases):
    """The worse of (6.61) and (6.62) by steelsnakes for each case, or None where it gives none."""
    from steelsnakes.EU.checks import uls

    results = []
    for case in cases:
        try:
            found = uls.check_bending_and_axial_compression(snake_section(case.pop("name")), **case)
            results.append(max(found.utilisation_y, found.utilisation_z))
        except (ValueError, NotImplementedError):
            results.append(None)
    return results


if __name__ == "__main__":
    given = json.load(sys.stdin)
    peers = {"eurocodepy": eurocodepy, "steelsnakes": steelsnakes}
    print(
        json.dumps(
            beam_columns(given) if sys.argv[1] == "compare" else checks_a_second(peers[sys.argv[1]], given)
        )
    )
