"""The checks on a piece of a load table that have to name the file's own row and heading."""

from collections.abc import Callable
from typing import Any

import numpy as np

from slank.catalogue.errors import InputError, squash, suggest
from slank.inputs import columns
from slank.inputs.load_table import LARGEST_FORCE

# The place in the file of a row of the piece, in one of slank's columns.
Place = Callable[[int, str], str]
_MOMENT_OF = {"My": "My", "Vz": "My", "Mz": "Mz", "Vy": "Mz"}


def validate(table: Any, place: Place, refused: tuple[str | None, str] | None = None) -> None:
    def refuse(rows: Any, name: str, problem: str) -> None:
        if rows.any():
            raise InputError(f"{place(int(rows.argmax()), name)}: {problem}")

    refuse_member(table, refused, place)
    names = table.column_names
    for name in names:
        if name in columns.WORDS:
            _check_words(table[name], name, place)
        elif name in columns.NAMES:
            # Merged cells leave empty names. Such rows would be read as a separate member or diagram.
            if (name == "member" or "x" in names) and 0 < table[name].null_count < len(table):
                empty = table[name].is_null().to_numpy()
                if name == "case":
                    empty = empty & ~np.isnan(table["x"].to_numpy())
                refuse(empty, name, f"is empty. Name the {name} on every row.")
        else:
            low, high = columns.RANGES.get(name, (-LARGEST_FORCE, LARGEST_FORCE))
            chunks = (chunk.to_numpy(zero_copy_only=False) for chunk in table[name].chunks if len(chunk))
            if all(values.min() >= low and values.max() <= high for values in chunks):
                continue
            values = table[name].to_numpy()
            outside = (values < low) | (values > high)
            refuse(
                outside, name, f"{values[outside.argmax()]:g} is outside {round(low, 5) + 0:g} to {high:g}"
            )
            if name in columns.FORCES:
                empty = np.isnan(values)
                for part in ("1", "mid", "2"):
                    if (drawn := f"{_MOMENT_OF.get(name)}_{part}") in names:
                        empty &= np.isnan(table[drawn].to_numpy())
                refuse(empty, name, "is empty. Write 0 where no force acts.")
            elif name == "x":
                refuse(
                    _holes(table), name, "is empty, though other rows of this member and case have a station"
                )


def refuse_member(table: Any, refused: tuple[str | None, str] | None, place: Place) -> None:
    if refused and refused[0] in (members := table["member"].to_pylist()):
        raise InputError(f"{place(members.index(refused[0]), 'member')}: {refused[1]}")


def _holes(table: Any) -> Any:
    """Rows that lack a station although others of their diagram have one. The diagram would omit them."""
    empty = np.isnan(table["x"].to_numpy())
    if empty.all() or not (keys := [name for name in columns.NAMES if name in table.column_names]):
        return np.zeros(len(table), bool)
    frame = table.select(keys).to_pandas().assign(station=~empty)
    in_diagram = frame.groupby(keys, observed=True)["station"].transform("any")
    return empty & in_diagram.eq(True).to_numpy()


def _check_words(column: Any, name: str, place: Place) -> None:
    known = {squash(word) for word in columns.WORDS[name]}
    for word in column.unique().to_pylist():
        if word and squash(word) not in known:
            row = column.to_pylist().index(word)
            raise InputError(
                f"{place(row, name)}: unknown word {word!r:.40}. {suggest(word, columns.WORDS[name])}"
            )
