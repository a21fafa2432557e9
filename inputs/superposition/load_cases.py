"""Load cases with their combinations, before they meet a member and its settings."""

from typing import Any

from slank.catalogue.errors import InputError, within
from slank.inputs.action import Action, are_actions, as_actions
from slank.inputs.factor_table import FactorTable, factor_table, generated, with_fire
from slank.inputs.load_table import LoadTable, NotATable, load_table
from slank.inputs.member import Member
from slank.inputs.settings import Settings

_MOST_KEPT = 32


class Combiner:
    """Gives each member its combinations: from a table of factors, or generated from actions."""

    def __init__(self, combinations: Any) -> None:
        self.given: FactorTable | tuple[Action, ...]
        if isinstance(combinations, FactorTable):
            self.given = combinations
        elif are_actions(combinations):
            self.given = as_actions(combinations)
        else:
            self.given = within("combinations", factor_table, combinations)
        self._kept: dict[Any, FactorTable] = {}

    def before_fire(self, member: Member, settings: Settings) -> FactorTable:
        """With all fire combinations, whether they have a temperature or not."""
        return self.given if isinstance(self.given, FactorTable) else generated(self.given, member, settings)

    def for_member(self, member: Member, settings: Settings) -> FactorTable:
        given, limits = self.given, (bool(member.deflection_limit), member.deflection_limit_variable)
        if isinstance(given, FactorTable) and member.deflection_limit_variable:
            raise InputError(
                "deflection_limit_variable needs the combinations as a list of actions. In a table, give "
                "the variable parts rows of their own, with a column deflection_limit."
            )
        key = (member.fire_temperature, isinstance(given, tuple) and (limits, member.self_weight, settings))
        if (found := self._kept.get(key)) is None:
            table = self.before_fire(member, settings)
            if len(self._kept) >= _MOST_KEPT:
                self._kept = {}
            found = self._kept[key] = with_fire(table, member.fire_temperature)
        return found


class LoadCases(NotATable):
    """`slank.Superposed`, but for reading files."""

    def __init__(self, cases: Any, combinations: Any) -> None:
        if are_actions(cases) or isinstance(cases, NotATable):
            raise InputError("the cases of Superposed must be a table of forces with a column 'case'")
        self.combiner = combinations if isinstance(combinations, Combiner) else Combiner(combinations)
        self.cases = cases

    def table(self) -> LoadTable:
        table: LoadTable = within("load cases", load_table, self.cases)
        return table


def superposed(cases: LoadTable, combiner: Combiner | None) -> LoadTable | LoadCases:
    """The loads of one member of a model."""
    return cases if combiner is None else LoadCases(cases, combiner)
