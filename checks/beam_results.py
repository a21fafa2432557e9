"""What a result adds under actions: their combinations, the reactions and the camber."""

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from slank.catalogue.shapes import Section, geometry
from slank.inputs.action import SELF_WEIGHT
from slank.inputs.beams.beam import Beam, Beams
from slank.inputs.combinations import as_records
from slank.kernels import fields
from slank.kernels.diagrams.beams import largest_from_start
from slank.kernels.engine.lanes import Floats, read
from slank.kernels.member.deflection import shear_stiffness
from slank.kernels.section.families import cosine_and_sine
from slank.kernels.section.material import E

if TYPE_CHECKING:
    import pandas as pd

Records = list[dict[str, Any]]
DESIGN_MAX, DESIGN_MIN = "ULS max", "ULS min"


def _stage(beam: Beam) -> dict[str, Any]:
    return {"stage": beam.stage} if beam.stage else {}


def combinations(beams: Beams) -> Records:
    names = [action.name for beam in beams.stages for action in beam.actions]
    names += [SELF_WEIGHT] * any(beam.member.self_weight for beam in beams.stages)
    return [_stage(beam) | row for beam in beams.stages for row in as_records(beam.combinations, names)]


def design_factors(beam: Beam, mass: float) -> Floats:
    """Of the load cases, in each case of the ultimate limit state."""
    return np.array([[*case.factors, case.weight * mass] for case in beam.cases if case.limit_state == "ULS"])


def reactions(beam: Beam, mass: float) -> Records:
    """At each support: for each action on all spans, and the design extremes over all patterns."""
    cases = {action.name: np.append(beam.factors({action.name: 1.0}), 0.0) for action in beam.actions}
    if beam.member.self_weight:
        cases[SELF_WEIGHT] = np.append(beam.factors({}), mass)
    found, design = [], design_factors(beam, mass)
    for node in beam.supports.tolist():
        values = {"force": beam.response.reaction[:, node]}
        if beam.member.support != "simple":
            values["moment"] = beam.response.M[:, node] * (node in (0, len(beam.x) - 1))
        rows = {case: {name: factors @ v for name, v in values.items()} for case, factors in cases.items()}
        for case, pick in ((DESIGN_MAX, np.max), (DESIGN_MIN, np.min)):
            rows[case] = {name: pick(design @ v) for name, v in values.items()}
        place = _stage(beam) | {"x": float(beam.x[node])}
        found += [
            place | {"case": case} | {name: round(float(v), 9) + 0.0 for name, v in row.items()}
            for case, row in rows.items()
        ]
    return found


def camber(beam: Beam, section: Section) -> Records:
    """For each span, the largest deflection under the permanent actions in mm, and about where it is."""
    s = read(fields.Geometry, iter(geometry([section])[0].tolist()))
    cos, sin = cosine_and_sine(s.moment_turn)
    permanent = beam.factors({action.name: 1.0 for action in beam.actions if action.kind == "permanent"})
    factors, response = np.append(permanent, section.mass * beam.member.self_weight), beam.response
    bending, width = 1e12 * (cos**2 / s.Iy + sin**2 / s.Iz) / E, np.diff(beam.x, append=beam.x[-1])
    shear = 1e6 * (factors @ response.shear_sag) / shear_stiffness(s)
    sag, slope = (bending * (factors @ values) for values in (response.sag, response.slope))
    sag, slope = np.append(sag, sag[-1]), np.append(slope, 0.0)
    cells = np.stack([sag[:-1], sag[1:], width * slope[:-1], width * slope[1:]], axis=1)
    total, found = np.array([largest_from_start(cell) for cell in cells.tolist()]) + shear, []
    for span, (start, end) in enumerate(itertools.pairwise(beam.member.span_ends), 1):
        # The cell after a span's last node belongs to the next span.
        first, last = beam.node(start), beam.node(end) + (end == beam.member.length)
        at = first + int(np.abs(total[first:last]).argmax())
        found.append(
            _stage(beam) | {"span": span, "x": float(beam.x[at]), "camber": round(float(total[at]), 9) + 0.0}
        )
    return found


def beam_records(beams: Beams, section: Section) -> dict[str, Records]:
    return {
        "reactions": [row for beam in beams.stages for row in reactions(beam, section.mass)],
        "camber": [row for beam in beams.stages for row in camber(beam, section)],
    }


class BeamResults:
    """Each is None unless the loads were actions. Of several sections, `section` says which a row is for."""

    def _analysed(self) -> tuple[Beams | None, Sequence[Section]]:
        raise NotImplementedError

    def _frame(self, what: str) -> "pd.DataFrame | None":
        import pandas as pd

        beams, sections = self._analysed()
        if beams is None:
            return None
        if what == "combinations":
            return pd.DataFrame(combinations(beams))
        named = [{"section": section.name} if len(sections) > 1 else {} for section in sections]
        found = zip(named, (beam_records(beams, section)[what] for section in sections), strict=True)
        return pd.DataFrame([name | row for name, rows in found for row in rows])

    @property
    def combinations(self) -> "pd.DataFrame | None":
        """Those that were checked, as from `slank.combinations`."""
        return self._frame("combinations")

    @property
    def reactions(self) -> "pd.DataFrame | None":
        """`force` in kN upward at each support `x`, for each action, "ULS max" and "ULS min"."""
        return self._frame("reactions")

    @property
    def camber(self) -> "pd.DataFrame | None":
        """For each `span`, the upward `camber` in mm that cancels the permanent deflection near `x`."""
        return self._frame("camber")
