"""Numbers as people write them. One decimal mark holds for a whole file, and it is never guessed."""

import decimal
import math
import re
from collections.abc import Iterable
from typing import Any

from slank.catalogue.errors import InputError

_PLAIN = {mark: re.compile(rf"[+-]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][+-]?\d+)?", re.ASCII) for mark in ".,"}
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other} '])\d{{3}}(\1\d{{3}})*([{mark}]\d*)?", re.ASCII)
    for mark, other in (".,", ",.")
}
_SIGNS = str.maketrans(
    dict.fromkeys("\u2212\u2013", "-") | dict.fromkeys("\xa0\u202f\u2009", " ") | {"\u2019": "'"}
)
_NAMES = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_LONGEST = 100


def _value(text: str, mark: str) -> float | None:
    if len(text) > _LONGEST:
        return None
    if _PLAIN[mark].fullmatch(text):
        return float(text.replace(",", "."))
    text = text.translate(_SIGNS)
    if match := _GROUPED[mark].fullmatch(text):
        text = text.replace(match[1], "")
    return float(text.replace(",", ".")) if _PLAIN[mark].fullmatch(text) else None


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return _value(cell, ".") is not None or _value(cell, ",") is not None
    return isinstance(cell, int | float | decimal.Decimal) and not isinstance(cell, bool)


class Numerals:
    """Reads the numbers of one file. `learn` sees the cells first, and `read` converts them."""

    def __init__(self, mark: str | None, delimiter: str | None = None) -> None:
        if mark not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {mark!r}")
        self.mark, self.delimiter = mark, delimiter
        self.proof = ""
        # Thousands separators are accepted only if the mark is stated, or shown by a cell like 1,234.5.
        self.groups = mark is not None

    @property
    def unsure(self) -> bool:
        """Whether 1.234 could mean 1234. In a comma-separated file it cannot."""
        return self.mark is None and self.delimiter != ","

    def learn(self, cells: Iterable[Any]) -> None:
        for cell in cells:
            if not isinstance(cell, str) or ("." not in cell and "," not in cell):
                continue
            if self.mark is not None and (self.groups or _OTHER[self.mark] not in cell):
                continue
            marks = [mark for mark in ".," if _value(cell, mark) is not None]
            if len(marks) == 1 and self.mark in (None, marks[0]):
                self.mark, self.proof = marks[0], self.proof or cell
                self.groups |= _OTHER[marks[0]] in cell

    def read(self, cell: Any) -> float:
        """NaN for an empty cell. Raises ValueError, for the caller to add the place."""
        if cell == "":
            return math.nan
        if isinstance(cell, str):
            value = self._read_text(cell)
        elif is_number(cell):
            value = float(cell)
        else:
            date = " Was it turned into a date?" if hasattr(cell, "isoformat") else ""
            raise ValueError(f"{cell!s:.60} is not a number.{date}")
        if not math.isfinite(value):
            raise ValueError(f"{cell!r:.40} is not a finite number")
        return value

    def _read_text(self, cell: str) -> float:
        mark = self.mark or "."
        value = _value(cell, mark)
        if value is None:
            if _value(cell, _OTHER[mark]) is None:
                raise ValueError(f"{cell!r:.40} is not a number")
            reason = f"{self.proof!r} in the same file has" if self.proof else "the file is read with"
            raise ValueError(f"{cell!r} does not go with the decimal {_NAMES[mark]} that {reason}")
        if (self.unsure and "." in cell) or (_OTHER[mark] in cell and not self.groups):
            raise ValueError(
                f"{cell!r} may have a decimal mark or a thousands separator. Give decimal='.' or decimal=','."
            )
        if self.mark is None and "." in cell:
            self.mark, self.proof = ".", cell
        return value
