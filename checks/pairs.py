"""The result of `check` as a table with a row for each pair, of which only the parts asked for are built."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from slank.kernels.engine.lanes import Ints

if TYPE_CHECKING:
    import pandas as pd

    from slank.checks.results import CheckResult

PIECE = 250_000  # pairs


class PairTable:
    """Pairs are numbered section by section."""

    def __init__(self, result: "CheckResult") -> None:
        self.result = result

    def __len__(self) -> int:
        return self.result.utilisation.size

    @cached_property
    def _of_loads(self) -> dict[str, Any]:
        table = self.result._problem.table
        names = ("member", "case") if "member" in table.names else ("case",)
        stations = {"x": table.numbers["x"]} if "x" in table.numbers else {}
        return {name: table.labels(name) for name in names} | stations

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
