"""The forces of a solver's pieces, as those of the member that they make up."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from slank.catalogue.errors import InputError
from slank.inputs.columns import DIAGRAM, FORCES, WORDS, name_of
from slank.inputs.load_table import LoadTable, load_table, reading_of

if TYPE_CHECKING:
    import pandas as pd

# For each joined member, its pieces in order: (name, length, whether it runs backward).
Pieces = Mapping[str, Sequence[Sequence[Any]]]
# With the top still up, a piece that runs backward has y and x reversed.
_REVERSED = ("Vz", "Mz")


def as_frame(forces: Any) -> "pd.DataFrame":
    """Any table of forces in memory."""
    import pandas as pd

    if isinstance(forces, pd.DataFrame):
        return forces.copy(deep=False)
    table = load_table(forces)
    columns: dict[str, Any] = {name: table.labels(name) for name in table.names} | dict(table.numbers)
    for name in columns.keys() & WORDS.keys():
        words = {code: word for word, code in WORDS[name].items()}
        columns[name] = [words.get(code) for code in columns[name].tolist()]
    frame = pd.DataFrame(columns)
    # A key that some rows leave out is a force of 0.
    frame = frame.fillna({name: 0.0 for name in FORCES if name in frame and not frame.filter(DIAGRAM).size})
    frame.attrs["reading"] = (
        dict(reading_of(forces)) if not isinstance(forces, LoadTable) else {"unconfirmed": table.unconfirmed}
    )
    return frame


def join_forces(forces: "pd.DataFrame", pieces: Pieces) -> "pd.DataFrame":
    """Rows of other members stay as they are. A member is left without forces if a piece lacks a case."""
    import pandas as pd

    places: dict[str, tuple[Any, ...]] = {}
    for joined, parts in pieces.items():
        starts = np.cumsum([0.0, *(length for _, length, _ in parts)])
        places |= {
            name: (joined, start, *rest, len(parts))
            for (name, *rest), start in zip(parts, starts, strict=False)
        }
    names = forces["member"].astype(object).map(name_of) if "member" in forces else None
    if names is None or not (chosen := names.isin(places).to_numpy()).any():
        return forces
    rows = forces[chosen].reset_index(drop=True)
    if rows.filter(DIAGRAM).notna().any(axis=None):
        raise InputError(
            f"member {names[chosen].iloc[0]!r} is a piece of a longer one, and needs its forces at stations"
        )
    whole, start, length, backward, count = map(np.array, zip(*names[chosen].map(places), strict=True))
    own = rows.reindex(columns=["x", "x_rel"]).astype(float)
    x = own["x"].fillna(own["x_rel"] * length).to_numpy()
    if (beyond := x > length * 1.005 + 1e-3).any():
        at = int(beyond.argmax())
        raise InputError(
            f"member {rows['member'][at]!r}: x = {x[at]:g} m is beyond its length, {length[at]:g} m"
        )
    x = np.minimum(x, length)
    rows = rows.assign(member=whole, x=np.round(start + np.where(backward, length - x, x), 9))
    rows = rows.assign(**{name: rows[name].mask(backward, -rows[name]) for name in _REVERSED if name in rows})
    rows = rows.assign(x_rel=np.nan) if "x_rel" in rows else rows
    diagrams = rows.groupby(
        [name for name in ("member", "case") if name in rows], sort=False, dropna=False
    ).ngroup()
    complete = pd.Series(start).groupby(diagrams).transform("nunique") == count
    lacking = list(dict.fromkeys(whole[~complete].tolist()))
    index = np.arange(len(rows))
    rows = rows.iloc[np.lexsort((np.where(backward, -index, index), start, diagrams))]
    found = pd.concat([forces[~chosen], rows[~rows["member"].isin(lacking)]], ignore_index=True)
    found.attrs = forces.attrs
    return found
