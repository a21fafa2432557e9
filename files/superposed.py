"""`Superposed`: load cases and their combinations, from tables or files."""

import os
from collections.abc import Mapping
from typing import Any

from slank.catalogue.errors import within
from slank.inputs.load_table import LoadTable, load_table
from slank.inputs.superposition.load_cases import LoadCases


class Superposed(LoadCases):
    """Loads: every combination of the load `cases`, summed as it is checked. It needs a linear analysis.

    `cases` is a force table of unfactored load cases, or its file. `combinations` is a table or file with
    `case`, `limit_state` and a column of factors for each load case. Or it is a list of actions that are
    named like the cases, which are then combined by EN 1990.
    """

    def __init__(self, cases: Any, combinations: Any) -> None:
        if isinstance(combinations, str | os.PathLike):
            from slank.files.combination_tables import read_combinations

            combinations = read_combinations(combinations)
        super().__init__(cases, combinations)

    def table(self) -> LoadTable:
        return self.read({})[0]

    def read(self, options: Mapping[str, Any]) -> tuple[LoadTable, dict[str, Any]]:
        """The cases, and how their file was read with these options of `read_loads`."""
        if not isinstance(self.cases, str | os.PathLike):
            return super().table(), {}
        from slank.files.loads import read_loads
        from slank.files.tables.reading import Options

        Options.of(options)
        frame = read_loads(self.cases, **options)
        return within(str(self.cases), load_table, frame), frame.attrs["reading"]
