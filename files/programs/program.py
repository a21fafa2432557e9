"""What a module must say about its analysis program, and what the modules share."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from slank.files.tables.blocks import Block
from slank.files.tables.formats import Format
from slank.files.tables.headings import Source
from slank.files.tables.numerals import Numerals
from slank.files.tables.reading import Options, Reading
from slank.files.tables.sheets import Row, Sheet

Columns = dict[str, list[Any]]
LOAD_CASES = "The table holds single load cases, which are taken as design forces as they stand, unfactored."
ENDS_ONLY = "The table has forces at the ends only: a larger moment in the span is not in it."


@dataclass
class Part:
    """One table of a program's file."""

    block: Block
    sources: dict[str, Source]
    numerals: Numerals
    reading: Reading

    def column(self, name: str) -> int | None:
        return self.sources[name].column if name in self.sources else None

    def labels(self, name: str) -> list[str]:
        return self.block.labels(self.column(name))

    def drop(self, unwanted: Callable[[Row], bool], reason: str) -> None:
        self.block.drop(unwanted, reason, self.reading.set_aside)

    def single_cases(self, names: Iterable[str]) -> None:
        """Record which of the table's cases are load cases, and not combinations."""
        if names := list(dict.fromkeys([*self.reading.load_cases, *names])):
            self.reading.load_cases = names
            self.reading.note(LOAD_CASES)

    def numbers(self, name: str) -> list[float]:
        return self.block.numbers(self.sources[name].column, self.numerals, name)


@dataclass(frozen=True, kw_only=True)
class Program(Format):
    """A program's format, with how its tables are recognised and read.

    `read_rows` drops the rows that hold no forces and returns columns for the rest: `member`, `case` and
    any other of slank's. It may add these, which `exports` applies and removes:

    - `sign`: -1 where a row's forces have the opposite signs to those of the format
    - `unsigned`: true for a result without a sign, which becomes an envelope of both
    - `kind`: the type of result, added to the name of the case if the file holds several
    - `alone`: true for a row that is part of no diagram, and so gets no x
    """

    # A header is this program's if it has a heading from each of `marks` and `confirms(header, row above)`.
    marks: tuple[str, ...]
    confirms: Callable[[list[str], list[str]], bool] | None = None
    # Other names that the option `format` accepts.
    aliases: tuple[str, ...] = ()
    check_file: Callable[[list[Sheet], Options, Reading], None] | None = None
    rewrite_header: Callable[[Block], None] | None = None
    read_rows: Callable[[Part], Columns]
    # Whether even a text file is searched for decimal points that Excel has dropped. Workbooks always are.
    may_lose_points: bool = False


def member_ends(part: Part, members: list[str], cases: list[str], nodes: list[str]) -> list[float]:
    """0 for the first node of each member and 1 for the second."""
    groups = defaultdict(list)
    order: dict[str, list[str]] = {}
    for index, group in enumerate(zip(members, cases, strict=True)):
        groups[group].append(index)
    ends = [0.0] * len(members)
    for (member, case), rows in groups.items():
        pair = [nodes[index] for index in rows]
        if len(rows) != 2 or pair[0] == pair[1] or order.setdefault(member, pair) != pair:
            problem = (
                f"member {member!r}, case {case!r} needs one row for its start node, then one for its end"
            )
            part.block.refuse(part.block.rows[rows[-1]], None, problem)
        ends[rows[1]] = 1.0
    part.reading.note(
        ENDS_ONLY, "A member's first row is taken as its start: the table must not be re-sorted."
    )
    return ends
