"""Which forces of a model are design forces: the results of its combinations, or else sums of load cases."""

import dataclasses
import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np

from slank.catalogue.errors import InputError, squash
from slank.files.model_exports.structure import Factors, Structure
from slank.files.superposed import Superposed
from slank.inputs.action import Action
from slank.inputs.columns import name_of
from slank.inputs.combinations import as_records, combine
from slank.inputs.factor_table import SLS, FactorTable
from slank.inputs.load_table import load_table
from slank.inputs.settings import Settings
from slank.inputs.superposition.alignment import align
from slank.inputs.superposition.summed_table import SummedTable
from slank.models.model_members import listed

if TYPE_CHECKING:
    import pandas as pd


def case_names(forces: "pd.DataFrame") -> "pd.Series[str]":
    """Each row's case, as text."""
    import pandas as pd

    if "case" not in forces:
        return pd.Series("", forces.index)
    return forces["case"].astype(object).map({case: name_of(case) for case in forces["case"].unique()})


def _own_name(case: str, known: Collection[str]) -> str:
    """The combination that a result belongs to. SAF adds its factors after a colon."""
    return case if case in known else case.partition(": ")[0]


def _by_standard(structure: Structure, multipliers: Factors, settings: Settings) -> list[dict[str, Any]]:
    actions = tuple(action for action in structure.actions if action.name in multipliers)
    kept = [
        c for c in combine(actions, settings) if c.limit_state == "ULS" or c.situation == "characteristic"
    ]
    scaled = [c._replace(factors={n: f * multipliers[n] for n, f in c.factors.items()}) for c in kept]
    return as_records(scaled, list(multipliers))


class Combinations:
    """Those that can be checked with the `cases` that have forces. `cases` is None until forces are read."""

    def __init__(
        self, structure: Structure, cases: Collection[str] | None, settings: Settings | None
    ) -> None:
        self.structure, self.notes, self.missing = structure, list[str](), list[str]()
        defined = {own.name for own in structure.combinations}
        self.solved = {_own_name(case, defined) for case in cases or ()} & defined
        self._name_strangers([case for case in cases or () if _own_name(case, defined) not in defined])
        # The results of a model with ties do not add up.
        linear = not any(bar.tension_only for bar in structure.bars)
        rows: dict[Any, dict[str, Any]] = {}
        summed = set[Any]()
        # With load cases alone, one that a sum lacks is an error later on.
        alone = cases is None or (not self.solved and not structure.load_cases.isdisjoint(cases))
        for own in sorted(structure.combinations, key=lambda own: len(own.sums) > 1):
            known = alone or all(set(one) <= set(cases or ()) for one in own.sums)
            if own.name in self.solved:
                factors = own.sums[0] if len(own.sums) == 1 else {}
                rows[own.name] = {"case": own.name, "limit_state": own.limit_state, **factors}
                summed.add((own.limit_state, frozenset(factors.items())))
            elif own.sums and linear and known and not own.nonlinear:
                for number, factors in enumerate(own.sums, 1):
                    name = f"{own.name} ({number})" if len(own.sums) > 1 else own.name
                    key = own.limit_state, frozenset(factors.items())
                    if len(own.sums) == 1 or key not in summed:  # an envelope mostly repeats the others
                        summed.add(key)
                        rows[name] = {"case": name, "limit_state": own.limit_state, **factors}
            elif not (own.multipliers and linear and alone):
                self.missing.append(own.name)
        self.given: Any = self._table(list(rows.values()), cases, settings, linear and alone)
        states = {own.name: own.limit_state for own in structure.combinations}
        strength = [name for name in self.missing if states[name] != "SLS"]
        if strength and self.solved and all(row["limit_state"] == "SLS" for row in rows.values()):
            raise InputError(
                "the forces are those of serviceability alone. Strength needs the results of "
                f"{listed(strength)}."
            )

    def _name_strangers(self, cases: list[str]) -> None:
        """A case that the model does not define counts as a combination, so a misspelt one must not."""
        structure = self.structure
        known = {
            squash(name): name
            for name in (*structure.load_cases, *(own.name for own in structure.combinations))
        }
        strangers = [case for case in cases if case not in structure.load_cases]
        if near := next((case for case in strangers if squash(case) in known), None):
            raise InputError(
                f"the forces have a case {near!r}, which the model calls {known[squash(near)]!r}"
            )
        if strangers and known:
            self.notes.append(
                f"WARNING: the cases {listed(strangers)} are not among the model's "
                f"({listed(known.values())}). "
                "They are taken as design forces as they stand."
            )

    def _table(
        self, rows: list[Any], cases: Collection[str] | None, settings: Settings | None, generate: bool
    ) -> Any:
        import pandas as pd

        structure = self.structure
        national = [own.multipliers for own in structure.combinations if own.multipliers and generate]
        sets = list({frozenset(own.items()): own for own in national}.values())
        used = {case for own in (*rows, *sets) for case in own}
        idle = [c for c in cases or () if c not in used and _own_name(c, self.solved) not in self.solved]
        if unused := [case for case in idle if case in structure.load_cases]:
            self.notes += [f"No combination holds the load cases {listed(unused)}."] * bool(rows or sets)
        if not rows and not idle and len(sets) == 1 and set(sets[0].values()) == {1.0}:
            return [action for action in structure.actions if action.name in sets[0]]
        if sets:
            settings = settings or Settings()
            self.notes.append(f"The combinations by national standard follow the {settings.annex} annex.")
            rows = (
                list({r["case"]: r for own in sets for r in _by_standard(structure, own, settings)}.values())
                + rows
            )
        if not any(len(row) > 2 for row in rows):
            return None
        # A result that the export does not define is a combination of its own.
        rows += [{"case": case, "limit_state": "ULS"} for case in idle if case not in structure.load_cases]
        frame = pd.DataFrame(rows).assign(**dict.fromkeys(unused, 0.0))
        return frame.fillna(dict.fromkeys(frame.columns.difference(["dk_combination"]), 0.0))


def lacking_results(forces: "pd.DataFrame", solved: Collection[str]) -> list[Any]:
    """The members that have no rows for a combination that others have."""
    if not solved or "member" not in forces:
        return []
    cases = case_names(forces)
    own = cases.map({case: _own_name(case, solved) for case in cases.unique()})
    counts = own.where(own.isin(solved)).groupby(forces["member"], observed=True).nunique()
    return list(counts.index[counts < len(solved)])


def with_own_results(loads: Superposed) -> Any:
    """A combination that has forces of its own takes those, and not a sum. They may be of second order."""
    import pandas as pd

    table, forces = loads.combiner.given, loads.cases
    if not isinstance(table, FactorTable) or not isinstance(forces, pd.DataFrame):
        return loads
    columns = {*table.cases, *table.idle}
    number_of = {name_of(name): k for k, name in enumerate(table.names) if name_of(name) not in columns}
    cases = case_names(forces)
    numbers = cases.map(
        {case: number_of.get(_own_name(case, number_of), -1) for case in cases.unique()}
    ).to_numpy()
    if not (solved := numbers >= 0).any():
        return loads
    found = _labelled(forces[solved], table, numbers[solved])
    if len(rest := np.setdiff1d(np.arange(len(table)), numbers)):
        found = pd.concat([found, _sums(forces[~solved], table.take(rest))], ignore_index=True)
    elif unknown := sorted(set(cases[~solved]) - columns):
        raise InputError(f"load case {unknown[0]!r} is unknown to the combinations")
    found.attrs = forces.attrs
    return found


def _labelled(rows: "pd.DataFrame", table: FactorTable, numbers: Any) -> "pd.DataFrame":
    """With the limit states and other columns of their combinations."""
    if (hot := (table.states > SLS) & np.isnan(table.optional.get("theta", math.nan)))[numbers].any():
        raise InputError(f"the fire combination {table.names[int(hot.argmax())]!r} needs its theta")
    states = (
        {"limit_state": np.where(table.states[numbers] == SLS, "SLS", "ULS")} if SLS in table.states else {}
    )
    return rows.assign(**states, **{name: values[numbers] for name, values in table.optional.items()})


def _sums(cases: "pd.DataFrame", table: FactorTable) -> "pd.DataFrame":
    import pandas as pd

    acting = np.flatnonzero(table.factors.any(axis=0))
    names = [table.cases[k] for k in acting]
    table = dataclasses.replace(table, cases=names, factors=np.ascontiguousarray(table.factors[:, acting]))
    own = cases[case_names(cases).isin(names)].drop(columns="limit_state", errors="ignore")
    summed = SummedTable(align(load_table(own), table), table).stored()
    numbers = {name: values for name, values in summed.numbers.items() if name not in table.numbers}
    rows = pd.DataFrame({"member": summed.labels("member"), "case": summed.labels("case"), **numbers})
    return _labelled(rows, table, summed.names["case"].codes)


def without_combinations(forces: "pd.DataFrame", structure: Structure) -> tuple[Any, list[str]]:
    """The design loads where there is no combination to check, and notes.

    Load cases never stand unfactored.
    """
    cases = case_names(forces)
    if not (alone := cases.isin(structure.load_cases)).all():
        note = f"The load cases {listed(cases[alone])} are left out, and only combinations are checked."
        return forces[~alone], [note] * bool(alone.any())
    kinds = {action.name: action for action in structure.actions}
    ties = any(bar.tension_only for bar in structure.bars)
    if structure.combinations or ties or not kinds.keys() >= set(cases):
        raise InputError(
            f"the forces are those of single load cases ({listed(cases)}), and slank cannot combine them. "
            "Export the results of the combinations, or give combinations or actions for a linear analysis."
        )
    actions: list[Action] = [kinds[case] for case in cases.unique()]
    absent = listed(sorted(kinds.keys() - set(cases)))
    words = {"E": "imposed, with the highest psi"}
    note = (
        "WARNING: the model has no combinations, so slank combines its load cases, each in its own "
        "direction: "
        + "; ".join(f"{action.name} as {words.get(action.kind, action.kind)}" for action in actions)
        + "."
        + f" It has no forces for {absent}." * bool(absent)
    )
    return Superposed(forces, actions), [note]
