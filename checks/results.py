"""The result of `check`."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from slank.catalogue.shapes import Section
from slank.checks.beam_results import BeamResults
from slank.checks.calculation import notes
from slank.checks.calculation.names import GOVERNING
from slank.checks.planning.problem import Inputs, Problem
from slank.inputs.beams.beam import Beams
from slank.inputs.factor_table import as_sum
from slank.kernels.drivers import UNCONVERGED_FLAG, Grid
from slank.kernels.engine.lanes import Ints
from slank.kernels.verdict import FIRST_UNVERIFIED
from slank.runtime.display import ShownInNotebook

if TYPE_CHECKING:
    import pandas as pd

PIECE = 250_000  # pairs


class CheckResult(ShownInNotebook, BeamResults):
    """Arrays of shape (sections, loads). A utilisation of 1 is the limit.

    A pair that is unstable, or that is not verified, has the utilisation inf.
    """

    def __init__(self, sections: list[Section], inputs: Inputs, problems: list[Problem], grid: Grid) -> None:
        self.sections, self._inputs, self._problems, self._grid = sections, inputs, problems, grid
        self.utilisation = grid.utilisation

    def _analysed(self) -> tuple[Beams | None, list[Section]]:
        return self._inputs.loads.beams, self.sections

    @cached_property
    def passed(self) -> NDArray[np.bool_]:
        return self.utilisation <= self._inputs.settings.max_utilisation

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
        found = notes.all_assumptions(self._problems, self.sections)
        if self._grid.section_class.max() >= UNCONVERGED_FLAG:
            found.append(f"{notes.UNCONVERGED} See `converged`.")
        return found

    @property
    def not_checked(self) -> list[str]:
        return notes.never_checked(self._problems, self.sections)

    def factors(self, load: int) -> dict[str, float]:
        """The factors of the superposed load cases in this column of the arrays."""
        loads = self._inputs.loads
        return loads.factors(range(loads.size)[load])

    def to_pandas(self) -> "pd.DataFrame":
        """One row for each pair."""
        pairs = PairTable(self).take()
        pairs.attrs = {"assumptions": self.assumptions, "not_checked": self.not_checked}
        return pairs

    def _part(self, index: Any) -> "CheckResult":
        """The result for some pairs only, since the derived arrays of all pairs can take gigabytes."""
        return CheckResult(self.sections, self._inputs, self._problems, self._grid.part(index))

    def __repr__(self) -> str:
        sections, loads = self.utilisation.shape
        passing = int(self.passed.all(axis=1).sum())
        return f"<CheckResult: {sections} sections x {loads} loads; {passing} sections pass every load>"


class PairTable:
    """A result as a table with a row for each pair, numbered section by section. Rows are built on demand."""

    def __init__(self, result: CheckResult) -> None:
        self.result = result

    def __len__(self) -> int:
        return self.result.utilisation.size

    @cached_property
    def _of_loads(self) -> dict[str, Any]:
        table = self.result._inputs.loads
        names = ("member", "case") if "member" in table.names else ("case",)
        stations = {"x": table.numbers["x"]} if "x" in table.numbers else {}
        found = {name: table.labels(name) for name in names} | stations
        if combinations := table.combinations:
            sums = [as_sum(combinations.factors_of(row)) for row in range(len(combinations))]
            found["factors"] = np.array(sums, object)[table.names["case"].codes]
        return found

    def take(self, pairs: Ints | None = None) -> "pd.DataFrame":
        """The pairs with these numbers, or all."""
        import pandas as pd

        result = self.result
        sections, loads = np.divmod(
            np.arange(len(self)) if pairs is None else pairs, result.utilisation.shape[1]
        )
        part = result if pairs is None else result._part((sections, loads))
        columns = {"section": np.array([section.name for section in result.sections], object)[sections]}
        columns |= {name: values[loads] for name, values in self._of_loads.items()}
        columns |= {
            name: getattr(part, name).ravel()
            for name in ("utilisation", "passed", "governing", "section_class")
        }
        return pd.DataFrame(columns)

    def pieces(self) -> Iterator["pd.DataFrame"]:
        """Each holds whole sections, so that a column has the same type in all."""
        loads = self.result.utilisation.shape[1]
        step = max(PIECE // loads, 1) * loads
        for start in range(0, len(self), step):
            yield self.take(np.arange(start, min(start + step, len(self))))

    def passing(self) -> int:
        return sum(int(self.result._part(i).passed.sum()) for i in range(len(self.result.sections)))

    def worst(self, count: int) -> "pd.DataFrame":
        """The highest utilisations first, and equal ones in their order."""
        utilisation, kept = self.result.utilisation.reshape(-1), np.arange(0)
        for start in range(0, len(self), PIECE):
            floor = utilisation[kept[-1]] if len(kept) == count else -np.inf
            kept = np.concatenate([kept, start + np.flatnonzero(utilisation[start : start + PIECE] > floor)])
            kept = kept[np.argsort(-utilisation[kept], kind="stable")[:count]]
        return self.take(kept)
