"""The table of every combination at every station. It holds no rows, and sums those that are taken."""

import copy
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from slank.catalogue.errors import InputError
from slank.inputs.columns import Labels
from slank.inputs.factor_table import FactorTable
from slank.inputs.ignored import IGNORED
from slank.inputs.load_table import LoadTable
from slank.inputs.superposition.alignment import Aligned
from slank.kernels.diagrams.superposition import superpose
from slank.kernels.engine.lanes import LANES, Floats, Ints

LINEAR_ANALYSIS = (
    "The load cases are superposed, which needs a linear analysis: first order, without tension-only "
    "members, uplift of supports or yielding."
)
# Rows up to which a whole column is built, as a report or a calculation needs it.
MOST_STORED = 20_000_000


def _sums(factors: Floats, forces: Floats) -> Floats:
    """A row for each force: the stations of one combination after the other."""
    out = np.empty((len(forces), len(factors), forces.shape[1]))
    superpose(np.ascontiguousarray(factors), forces, np.zeros((factors.shape[1] + 1, LANES)), out)
    return out.reshape(len(forces), -1)


class _Columns(Mapping[str, Floats]):
    """Builds a column each time that it is asked for."""

    def __init__(self, table: "SummedTable") -> None:
        self.table, self.cases, self.of_combinations = table, table.cases, table.factor_table.numbers
        self.names = (*self.cases.names, *self.cases.stations.numbers, *self.of_combinations)

    def __getitem__(self, name: str) -> Floats:
        cases, combinations = self.cases, self.table.factor_table
        self.table.check_size()
        if name in cases.names:
            found: Floats = _sums(combinations.factors, cases.forces[[cases.names.index(name)]])[0]
            return found
        if name in self.of_combinations:
            return np.repeat(self.of_combinations[name], cases.stations.size)
        return np.tile(cases.stations.numbers[name], len(combinations))

    def __contains__(self, name: object) -> bool:
        return name in self.names

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)


class SummedTable(LoadTable):
    """Row i is station i % stations of combination i // stations. `take` gives an ordinary table."""

    def __init__(self, cases: Aligned, combinations: FactorTable) -> None:
        self.cases, self.stations = cases, cases.stations.size
        self.combinations = self.factor_table = combinations
        self.size, self.unconfirmed = len(combinations) * self.stations, cases.source.unconfirmed
        idle = ", ".join(map(repr, combinations.idle))
        unused = [f"{IGNORED}the cases whose factors are all 0 ({idle})."] if idle else []
        self.ignored = (*cases.source.ignored, *unused, LINEAR_ANALYSIS, *combinations.notes)
        columns = dict(zip(cases.names, cases.forces, strict=True)) | cases.stations.numbers
        self.full = frozenset(name for name, values in columns.items() if not np.isnan(values).any())

    @property
    def numbers(self) -> Any:  # type: ignore[override]
        return _Columns(self)

    @property
    def names(self) -> dict[str, Labels]:  # type: ignore[override]
        self.check_size()
        return self._names(np.arange(len(self.factor_table)))

    def check_size(self) -> None:
        if self.size > MOST_STORED:
            raise InputError(
                f"this needs all {self.size:,} rows of the combinations at once, and the limit is "
                f"{MOST_STORED:,}. screen, select and the verbs for models have no such limit."
            )

    def _names(self, chosen: Ints) -> dict[str, Labels]:
        found = {"case": Labels(np.repeat(chosen, self.stations), self.factor_table.names)}
        for name, (codes, values) in self.cases.stations.names.items():
            alone, size = len(values) == 1, len(chosen) * self.stations
            found[name] = Labels(np.broadcast_to(0, size) if alone else np.tile(codes, len(chosen)), values)
        return found

    def _table(self, sums: Any, chosen: Ints, names: dict[str, Labels], origin: Any) -> LoadTable:
        numbers = dict(zip(self.cases.names, sums, strict=True))
        numbers |= {name: np.tile(v, len(chosen)) for name, v in self.cases.stations.numbers.items()}
        numbers |= {
            name: np.repeat(v[chosen], self.stations) for name, v in self.factor_table.numbers.items()
        }
        about = self.unconfirmed, self.candidates, self.ignored, None, self.combinations
        table = LoadTable(len(chosen) * self.stations, numbers, names, origin, *about)
        table.full = self.full
        return table

    def _whole(self, chosen: Ints, origin: Any) -> LoadTable:
        sums = _sums(self.factor_table.factors[chosen], self.cases.forces)
        return self._table(sums, chosen, self._names(chosen), origin)

    def take(self, rows: Any) -> LoadTable:
        if isinstance(rows, slice):
            span = range(self.size)[rows]
            if span.step == 1 and span.start % self.stations == span.stop % self.stations == 0:
                return self._whole(np.arange(span.start // self.stations, span.stop // self.stations), span)
            rows = np.array(span)
        chosen, at = np.unique(rows // self.stations, return_inverse=True)
        part = self._whole(chosen, None).take(at * self.stations + rows % self.stations)
        part.origin = rows
        return part

    def stored(self) -> LoadTable:
        self.check_size()
        return self.take(slice(None))

    @cached_property
    def sample(self) -> LoadTable:
        """Each case on its own, with its extreme factors in each kind of combination.

        A column, a sign or a limit state that any combination has is also in these few rows.
        """
        chosen, cases, factors = self.factor_table.extremes
        sums = (
            (self.cases.forces[:, :, cases] * factors).transpose(0, 2, 1).reshape(len(self.cases.names), -1)
        )
        names = self._names(np.arange(len(chosen)))
        names["case"] = Labels(names["case"].codes, [self.factor_table.cases[case] for case in cases])
        return self._table(sums, chosen, names, None)

    def for_search(self, candidates: int = 1) -> LoadTable:
        marked = copy.copy(self)
        if "M_cr" in self.numbers:
            marked.candidates = candidates
            vars(marked).pop("sample", None)
        return marked

    def label(self, name: str, row: int) -> Any:
        if name == "case":
            return self.factor_table.names[row // self.stations]
        return self.cases.stations.label(name, row % self.stations)

    def factors(self, row: int) -> dict[str, float]:
        return self.factor_table.factors_of(row // self.stations)

    def __repr__(self) -> str:
        return f"<{len(self.factor_table):,} combinations at {self.stations:,} stations>"
