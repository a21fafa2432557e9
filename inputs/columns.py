"""The columns of a load table, and how one is read from any container."""

import numbers
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from slank.catalogue.errors import InputError, squash, suggest
from slank.kernels.engine.lanes import Floats, Ints

FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")
DIAGRAM = tuple(f"{moment}_{place}" for moment in ("My", "Mz") for place in ("1", "mid", "2"))
LOADS = (*FORCES, *DIAGRAM, "F")
SHEAR_OF = {"My": "Vz", "Mz": "Vy"}
SAGGING = ("My", "My_1", "My_mid", "My_2")
# Optional numbers, with the range that makes sense for each. An empty cell means "not given".
RANGES = {
    "C1": (0.1, 10.0),
    "C2": (0.0, 5.0),
    "M_cr": (1e-6, 1e12),
    "k_c": (0.3, 1.0),
    "Cmy": (0.4, 2.0),
    "Cmz": (0.4, 2.0),
    "CmLT": (0.4, 2.0),
    "gamma_0": (0.9, 2.0),
    "dk_combination": (1.0, 5.0),
    "deflection_limit": (10.0, 1e12),
    "theta": (-50.0, 1200.0),
    "F": (-1e12, 1e12),
    "x": (-1e-6, 1e12),
    "x_rel": (0.0, 1.0),
}
NUMBERS = (*FORCES, *DIAGRAM, *RANGES)
# Words, as the code that stands for each. 0 is also what an empty cell gets.
NONE, LINEAR, UDL, POINT = range(4)
_SHAPES = {"linear": LINEAR, "udl": UDL, "point": POINT}
WORDS = {
    "My_shape": _SHAPES,
    "Mz_shape": _SHAPES,
    "limit_state": {"ULS": 0, "SLS": 1},
    "envelope": {"max": 1, "min": 1, "true": 1, "false": 0},
}
NAMES = ("case", "member")
KNOWN = (*NUMBERS, *WORDS, *NAMES)


class Labels(NamedTuple):
    """A text column as a code per row and the distinct values."""

    codes: Ints
    values: list[Any]

    def take(self, rows: Any) -> "Labels":
        return Labels(self.codes[rows], self.values)


def named_columns(table: Any) -> dict[Any, Any]:
    """The columns of a dict, a DataFrame, an Arrow table or a list of rows."""
    if isinstance(table, Mapping):
        return dict(table)
    if isinstance(table, list | tuple) and table and all(isinstance(row, Mapping) for row in table):
        keys = dict.fromkeys(key for row in table for key in row)
        return {key: [row.get(key, ABSENT) for row in table] for key in keys}
    names = getattr(table, "column_names", None) or list(getattr(table, "columns", ()))
    if not names:
        raise InputError("loads must be a dict of columns, a DataFrame, an Arrow table or a list of rows")
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"column {twice[0]!r} appears twice")
    return {name: table[name] for name in names}


class _Absent:
    """A key that one row of a list leaves out."""


ABSENT = _Absent()


def is_empty(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip()
    return (
        value is None
        or value is ABSENT
        or type(value).__name__ in ("NAType", "NaTType")
        or bool(value != value)
    )


def name_of(value: Any) -> str:
    """Member or case 7 is the same whether a table holds it as 7, 7.0, "7" or "7.0"."""
    name = str(value).strip()
    return name[:-2] if name.endswith(".0") and name[:-2].isdecimal() else name


def _array(name: str, column: Any) -> Any:
    if hasattr(column, "null_count"):  # Arrow
        return column.to_numpy(zero_copy_only=False)
    if np.ma.isMaskedArray(column):
        return np.ma.filled(column.astype(float), np.nan)
    array = np.asarray(column, dtype=object if isinstance(column, list | tuple) else None)
    if array.ndim > 1:
        raise InputError(f"column {name!r} must be one value for each row")
    return array


def span_ratio(cell: Any) -> Any:
    """300 for the deflection limit `L/300`. Any other cell comes back as it is."""
    match = isinstance(cell, str) and re.fullmatch(r"\s*L\s*/\s*(\d{1,9})\s*", cell, re.I)
    return float(match[1]) if match else cell


def number_column(name: str, column: Any) -> tuple[Floats, Any]:
    """The values, with NaN for empty cells, and which rows leave the key out altogether."""
    array = _array(name, column)
    if array.dtype.kind in "fiu":
        return array.astype(float, copy=False), False
    cells = array.ravel().tolist()
    if name == "deflection_limit":
        cells = [span_ratio(cell) for cell in cells]
    if set(map(type, cells)) <= {float, int}:
        return np.array([max(min(cell, 1e300), -1e300) for cell in cells], float).reshape(array.shape), False
    for row, cell in enumerate(cells):
        if isinstance(cell, bool | np.bool_) or not (isinstance(cell, numbers.Real) or is_empty(cell)):
            raise InputError(f"column {name!r}, row {row + 1}: {cell!r:.40} is not a number")
    values = np.array([np.nan if is_empty(cell) else max(min(cell, 1e300), -1e300) for cell in cells], float)
    return values.reshape(array.shape), np.array([cell is ABSENT for cell in cells])


def label_column(name: str, column: Any) -> Labels:
    if hasattr(column, "null_count"):  # Arrow
        encoded = column.dictionary_encode(null_encoding="mask")
        encoded = encoded.unify_dictionaries().combine_chunks() if hasattr(encoded, "chunks") else encoded
        values = encoded.dictionary.to_pylist()
        codes = encoded.indices.fill_null(len(values)) if encoded.null_count else encoded.indices
        return Labels(codes.to_numpy(), [*values, None])
    if hasattr(column, "factorize"):  # pandas
        codes, uniques = column.factorize(use_na_sentinel=False)
        return Labels(codes, uniques.tolist())
    array = _array(name, column)
    index: dict[Any, int] = {}
    try:
        codes = [index.setdefault(None if is_empty(v) else v, len(index)) for v in array.ravel().tolist()]
    except (TypeError, ValueError):
        raise InputError(f"column {name!r} must hold text or numbers") from None
    return Labels(np.array(codes, np.int64).reshape(array.shape), list(index))


def word_column(name: str, column: Any) -> Floats:
    labels, words = label_column(name, column), {squash(word): code for word, code in WORDS[name].items()}
    codes = np.array(
        [0 if is_empty(value) else words.get(squash(str(value)), -1) for value in labels.values], float
    )
    coded: Floats = codes[labels.codes]
    if (coded < 0).any():
        row = int(np.argmax(coded < 0))
        value = labels.values[labels.codes.ravel()[row]]
        raise InputError(
            f"column {name!r}, row {row + 1}: unknown word {value!r}. {suggest(value, WORDS[name])}"
        )
    return coded
