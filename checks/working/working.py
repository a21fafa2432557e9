"""The steps at one place along a member: how each symbol is defined, and what it needs.

A step that the kernels hold a value for prints that value, and its formula has to give it. The others take
their formula's value, and lead up to one that the kernels hold. No result of slank depends on this text.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from slank.checks.calculation import values as named
from slank.checks.working import formulas
from slank.checks.working.places import Place
from slank.kernels.verdict import Check

P = ParamSpec("P")
R = TypeVar("R")

EXACT = 1e-5
# Where a step is printed: with the section, at the head of its place, or with the check that needs it.
SECTION, FORCE, CHECK = range(3)
NO_FORMULA = "as computed; the usual formula does not cover this case"
# The symbol, unit and note of each.
FORCES = {
    "N": ("N_Ed", "kN", "tension is positive"),
    "My": ("M_y_Ed", "kNm", ""),
    "Mz": ("M_z_Ed", "kNm", ""),
    "Vz": ("V_z_Ed", "kN", ""),
    "Vy": ("V_y_Ed", "kN", ""),
    "T": ("T_Ed", "kNm", ""),
    "F": ("F_Ed", "kN", "on the flange"),
}


@dataclass(frozen=True)
class Definition:
    """`value` is in N and mm. `since` is a comparison that holds. `needs` are printed first, `then` after."""

    symbol: str
    value: float
    unit: str
    clause: str = ""
    formula: str = ""
    note: str = ""
    since: str = ""
    needs: Sequence[str] = ()
    then: Sequence[str] = ()
    tier: int = CHECK


class Working:
    """`s`, `q`, `p` and `job` are the kernels' fields.

    A formula may hold these in braces: N, My, Mz, Vy, Vz, T and F for the size of a force; g0 and g1 for
    " / gamma_M0" and " / gamma_M1", or what stands for them in fire; fd0 and fd1 for f_y with those.
    """

    def __init__(self, place: Place) -> None:
        self.place, self.job = place, place.job
        self.s, self.q, self.p = place.raw
        self.definitions: dict[str, Definition] = {}
        self.done: dict[Hashable, Any] = {}
        self.hot, self.slender = bool(self.q.k_E), bool(self.p.section_class == 4)
        self.plastic = bool(self.p.section_class <= 2)
        self.k_fire = "k_p02_theta" if self.slender else "k_y_theta"
        self.words = {name: self._size(name, symbol) for name, (symbol, _, _) in FORCES.items()}
        for i in "01":
            self.words[f"g{i}"] = f" * {self.k_fire} / gamma_M_fi" if self.hot else f" / gamma_M{i}"
            self.words[f"fd{i}"] = "f_y" + self.words[f"g{i}"]

    def _size(self, force: str, symbol: str) -> str:
        return f"abs({symbol})" if getattr(self.q, force) < 0 else symbol

    def acts(self, force: str) -> bool:
        """False for what is only rounding, such as the shear at midspan."""
        return bool(abs(getattr(self.q, force)) > (1e-3 if force in ("My", "Mz", "T") else 1e-6))

    def utilisation(self, check: Check) -> float:
        return float(self.p.check[check])

    def __getitem__(self, symbol: str) -> float:
        return self.definitions[symbol].value

    def worded(self, formula: str) -> str:
        return formula.format_map(self.words)

    def value_of(self, formula: str) -> float:
        formula = self.worded(formula)
        return formulas.evaluate(formula, {name: self[name] for name in formulas.symbols(formula)})

    def gives(self, formula: str, value: float, tolerance: float = EXACT) -> bool:
        return formulas.agree(self.value_of(formula), value, tolerance)

    def first_true(self, candidates: Iterable[str], value: float) -> str:
        """The first formula that gives `value`, or else ""."""
        return next((formula for formula in candidates if self.gives(formula, value)), "")

    def given(
        self, symbol: str, unit: str, value: float, note: str = "", clause: str = "", **more: Any
    ) -> str:
        """A value without a formula. The first definition of a symbol stands."""
        if symbol not in self.definitions:
            found = Definition(symbol, float(value) + 0.0, unit, clause, note=note, **more)
            self.definitions[symbol] = replace(found, since=self.worded(found.since))
        return symbol

    def add(
        self,
        symbol: str,
        unit: str,
        clause: str,
        formula: str,
        value: float | None = None,
        note: str = "",
        tolerance: float = EXACT,
        **more: Any,
    ) -> str:
        """A step. Without a `value` it takes the kernels' value of that name, or else its formula's."""
        if symbol in self.definitions:
            return symbol
        if value is None:
            value = named.held(symbol, self.place.state)
        if value is None:
            value = self.value_of(formula)
        elif not formula or not self.gives(formula, value, tolerance):
            # A false line is never printed. The tests demand that this does not happen.
            needs = (*more.pop("needs", ()), *formulas.symbols(self.worded(formula)))
            return self.given(symbol, unit, value, NO_FORMULA, clause, needs=needs, **more)
        return self.given(symbol, unit, value, note, clause, formula=self.worded(formula), **more)

    def either(
        self, symbol: str, unit: str, clause: str, usual: Iterable[str], value: float, note: str, **more: Any
    ) -> str:
        """By the first of the `usual` formulas that gives it. Otherwise `note` says where it is from."""
        if formula := self.first_true(usual, value):
            return self.add(symbol, unit, clause, formula, value, **more)
        return self.given(symbol, unit, value, note, clause, **more)

    def result(
        self, symbol: str, check: Check, clause: str, formula: str, note: str = "", **more: Any
    ) -> str:
        """The utilisation of a check."""
        if math.isfinite(value := self.utilisation(check)) and value < 1e9:
            return self.add(symbol, "", clause, formula, value, note, **more)
        needs = [name for name in formulas.symbols(self.worded(formula)) if math.isfinite(self[name])]
        return self.given(symbol, "", value, "no resistance is left", clause, needs=needs)


def once(define: Callable[Concatenate[Working, P], R]) -> Callable[Concatenate[Working, P], R]:
    """Steps are defined when they are first asked for."""

    @wraps(define)
    def cached(w: Working, /, *arguments: P.args, **options: P.kwargs) -> R:
        if (key := (define, arguments)) not in w.done:
            w.done[key] = define(w, *arguments, **options)
        return cast(R, w.done[key])

    return cached


def total(*terms: str | bool | None) -> str:
    """The sum of those that are there."""
    return " + ".join(term for term in terms if isinstance(term, str) and term) or "0"


def largest(*terms: str | bool | None, function: str = "max") -> str:
    found = list(dict.fromkeys(term for term in terms if isinstance(term, str) and term))
    return f"{function}({', '.join(found)})" if len(found) > 1 else total(*found)


def times(count: float, formula: str) -> str:
    return formula if count == 1 else f"{count:g} * {formula}"


def grouped(formula: str) -> str:
    return f"({formula})" if " " in formula else formula
