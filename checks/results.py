"""The result of `check`."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from slank.catalogue.shapes import Section
from slank.checks.calculation import notes
from slank.checks.calculation.names import GOVERNING
from slank.checks.pairs import PairTable
from slank.checks.planning.problem import Problem
from slank.kernels.drivers import UNCONVERGED_FLAG, Grid
from slank.kernels.verdict import FIRST_UNVERIFIED
from slank.runtime.display import ShownInNotebook

if TYPE_CHECKING:
    import pandas as pd


class CheckResult(ShownInNotebook):
    """Arrays of shape (sections, loads). A utilisation of 1 is the limit.

    A pair that is unstable, or that is not verified, has the utilisation inf.
    """

    def __init__(self, sections: list[Section], problem: Problem, grid: Grid) -> None:
        self.sections, self._problem, self._grid = sections, problem, grid
        self.utilisation = grid.utilisation

    @cached_property
    def passed(self) -> NDArray[np.bool_]:
        return self.utilisation <= self._problem.settings.max_utilisation

    @cached_property
    def governing(self) -> NDArray[Any]:
        """The name of the worst check, or "not verified: " and the reason."""
        return GOVERNING[self._grid.governing]

    @cached_property
    def section_class(self) -> NDArray[np.int64]:
        """1 to 4."""
        return np.maximum(self._grid.section_class % UNCONVERGED_FLAG, 1).astype(np.int64)

    @property
    def verified(self) -> NDArray[np.bool_]:
        """False where a limit state applies that slank cannot evaluate."""
        return self._grid.governing < int(FIRST_UNVERIFIED)

    @property
    def converged(self) -> NDArray[np.bool_]:
        """False where the class 4 stress plane did not converge, so that its first step was used."""
        return self._grid.section_class < UNCONVERGED_FLAG

    @property
    def assumptions(self) -> list[str]:
        found = notes.assumptions(self._problem, self.sections)
        if self._grid.section_class.max() >= UNCONVERGED_FLAG:
            found.append(f"{notes.UNCONVERGED} See `converged`.")
        return found

    @property
    def not_checked(self) -> list[str]:
        return notes.not_checked(self._problem, self.sections)

    def to_pandas(self) -> "pd.DataFrame":
        """One row for each pair."""
        pairs = PairTable(self).take()
        pairs.attrs = {"assumptions": self.assumptions, "not_checked": self.not_checked}
        return pairs

    def _part(self, index: Any) -> "CheckResult":
        """The result for some pairs only, since the derived arrays of all pairs can take gigabytes."""
        return CheckResult(self.sections, self._problem, self._grid.part(index))

    def __repr__(self) -> str:
        sections, loads = self.utilisation.shape
        passing = int(self.passed.all(axis=1).sum())
        return f"<CheckResult: {sections} sections x {loads} loads; {passing} sections pass every load>"
