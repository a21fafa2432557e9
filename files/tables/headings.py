"""Maps a file's columns to slank's, each with the factor that converts its unit and sign."""

import functools
import re
from typing import NamedTuple

from slank.catalogue.errors import squash, suggest
from slank.files.tables import units
from slank.files.tables.blocks import Block, key
from slank.files.tables.formats import GENERIC, Format
from slank.files.tables.reading import QUANTITIES, TEXTS, Options, Reading
from slank.inputs.columns import FORCES, KNOWN, LOADS, NUMBERS, SAGGING
from slank.inputs.lookalikes import Lookalike, caution, doubtful_tension, is_force_unit, lookalike, only_words

_OWN = {squash(name): name for name in KNOWN}


class Source(NamedTuple):
    """Where one of slank's columns comes from."""

    column: int
    heading: str
    factor: float = 1.0


@functools.lru_cache(maxsize=4096)
def own_name(heading: str) -> str | None:
    """slank's name for `my`, `M_y,Ed`, `M_Ed,y` or `MyEd [kNm]`."""
    for bare in (squash(heading), key(heading)):
        if bare in _OWN:
            return _OWN[bare]
        stem = re.sub(
            r"^([nvmtf][yz]?)[es]?d([yz]?(1|2|mid)?)$|[es]d$", lambda m: (m[1] or "") + (m[2] or ""), bare
        )
        if _OWN.get(stem) in LOADS:
            return _OWN[stem]
    return None


def matches(heading: str, wanted: str) -> bool:
    return bool(heading) and squash(wanted) in (squash(heading), key(heading))


def _find(block: Block, wanted: str, option: str) -> int:
    found = [column for column, heading in enumerate(block.headings) if heading == wanted.strip()]
    found = found or [column for column, heading in enumerate(block.headings) if matches(heading, wanted)]
    if not found:
        hint = suggest(wanted, filter(None, block.headings))
        block.refuse(None, None, f"there is no column {wanted!r}, which columns gives for {option}. {hint}")
    if len(found) > 1:
        block.refuse(None, found[0], "appears twice")
    return found[0]


def _natural(block: Block, form: Format, skip: set[int]) -> dict[int, str]:
    """The name that each heading has in this format. Of two spellings, the format's first wins."""
    names = {}
    if form is GENERIC:
        names = {c: name for c, heading in enumerate(block.headings) if (name := own_name(heading))}
    names = {column: name for column, name in names.items() if column not in skip}
    for name, spellings in form.headings.items():
        for spelling in spellings.split():
            # In a generic table no alias has priority, so two for one name are both kept and refused.
            if name in names.values() and (form is not GENERIC or name in map(own_name, block.headings)):
                break
            for column, heading in enumerate(block.headings):
                if column not in skip and spelling in (key(heading), squash(heading)):
                    names[column] = name
    return names


def find_columns(block: Block, form: Format, options: Options, reading: Reading) -> dict[str, int]:
    found = {name: _find(block, heading, name) for name, heading in options.columns.items()}
    if twice := [column for column in found.values() if list(found.values()).count(column) > 1]:
        block.refuse(None, twice[0], "is given for two of slank's columns")
    skip = {c for c, heading in enumerate(block.headings) if any(matches(heading, i) for i in options.ignore)}
    natural, ignored, unknown = _natural(block, form, skip), [], []
    for column, heading in enumerate(block.headings):
        name = natural.get(column)
        if not heading or column in found.values():
            continue
        if name in options.columns:
            if (
                name in FORCES
                and natural.get(found[name]) in FORCES
                and natural[found[name]] not in options.columns
            ):
                block.refuse(None, column, "is displaced by columns. Map it too, or list it under 'ignore'.")
            ignored.append(heading)
        elif name in found:
            other = block.headings[found[name]]
            block.refuse(
                None, column, f"and {other!r} both stand for {name}. Remove one, or choose with columns."
            )
        elif name:
            found[name] = column
        elif key(heading) not in form.extras.split():
            if column not in skip:
                unknown.append(column)
            ignored.append(heading)
    _refuse_lookalikes(block, unknown, found, options)
    reading.ignore("columns", ignored)
    if not found.keys() & set(LOADS):
        block.refuse(
            None,
            None,
            f"there is no force column. Give any of {', '.join(FORCES)}, or map them with columns.",
        )
    return found


def _lookalike(block: Block, column: int) -> Lookalike | None:
    heading = block.headings[column]
    # Also try the name without what follows it: "Fx kN", "Vy / Vu", "My*".
    spellings = (heading, units.split_heading(heading)[0], re.split(r"[/|*:]", heading.strip("|"))[0])
    words = only_words(block.cells([column]))
    found = [like for spelling in spellings if spelling and (like := lookalike(spelling, words))]
    if units.quantity_of(block.units[column]) in ("force", "moment") or is_force_unit(block.units[column]):
        found.append(Lookalike(None))
    return next((like for like in found if like.meant), found[0] if found else None)


def _refuse_lookalikes(block: Block, unknown: list[int], found: dict[str, int], options: Options) -> None:
    """Refuse headings that resemble forces. Advise a mapping: renaming would hide a doubtful sign."""
    alike = {column: like for column in unknown if (like := _lookalike(block, column))}
    if not alike:
        return
    mapping, first = dict(options.columns), next(iter(alike))
    for column, like in alike.items():
        if like.meant and like.meant not in found:
            mapping.setdefault(like.meant, block.headings[column])
    heading, meant = block.headings[first], alike[first].meant
    if meant and mapping.get(meant) == heading:
        advice = f"Did you mean {meant!r}? Then give columns={mapping!r}."
    elif meant:
        advice = (
            f"It may stand for {meant}, as another column does. Choose with columns={ {meant: heading}!r}."
        )
    else:
        advice = f"It looks like a force. If it holds forces, give columns={{name: {heading!r}}}, "
        advice += f"where name is one of {', '.join(FORCES)}."
    cautions = dict.fromkeys(caution(block.headings[c], like.meant) for c, like in alike.items())
    parts = [f"unknown column {heading!r}.", advice, *filter(None, cautions)]
    if "My" in mapping:
        parts.append("Give sagging='negative' if hogging is positive in the file.")
    if "N" in mapping or not meant:
        parts.append("Give tension='negative' if compression is positive in the file, and else 'positive'.")
    block.refuse(None, first, " ".join([*parts, "To leave a column out, list it in columns under 'ignore'."]))


def _unit(block: Block, name: str, column: int, options: Options) -> str:
    quantity, stated, given = QUANTITIES.get(name, "number"), block.units[column], options.unit(name)
    if units.is_blank(stated):
        return given or options.implied_unit(name)
    if units.factor(stated, quantity) is None:
        if given and not units.quantity_of(stated):
            return given
        hint = f"Write it as {units.STANDARD[quantity]}, say, or give units." if name in QUANTITIES else ""
        block.refuse(
            block.unit_row, column, f"{stated!r} is not a unit of {quantity} that slank knows. {hint}"
        )
    if given and units.factor(given, quantity) != units.factor(stated, quantity):
        block.refuse(block.unit_row, column, f"is in {stated}, but units says {given}")
    return stated


def _factors(
    block: Block, found: dict[str, int], form: Format, options: Options, reading: Reading
) -> dict[str, float]:
    stated = {
        n: _unit(block, n, column, options) for n, column in found.items() if n in KNOWN and n not in TEXTS
    }
    stated = {name: unit for name, unit in stated.items() if name in QUANTITIES}
    factors = {name: units.factor(unit, QUANTITIES[name]) or 1.0 for name, unit in stated.items()}
    forces = [name for name in stated if QUANTITIES[name] in ("force", "moment")]
    other = next((stated[name] for name in forces if factors[name] != 1), None)
    titled = next(filter(None, (units.unit_in_title(row.line) for row in block.titles)), None)
    for name, unit in stated.items():
        if not unit and name != "theta":
            clue = other or (titled if name in forces else None)
            if form is not GENERIC or clue:
                reason = f", and the file mentions {clue}" if clue else ""
                example = f"units={{{QUANTITIES[name]!r}: {units.STANDARD[QUANTITIES[name]]!r}}}"
                block.refuse(
                    None, found[name], f"has no unit{reason}. Put it in the heading, or give {example}."
                )
            reading.note("Columns without a unit are taken as kN, kNm and m.")
        unit = unit or units.STANDARD[QUANTITIES[name]]
        if unit not in (seen := reading.units.setdefault(name, unit)).split(" and "):
            reading.units[name] = f"{seen} and {unit}"
    return factors


def _doubts(block: Block, found: dict[str, int]) -> tuple[str, ...]:
    """The signs to confirm: a title mentions them, or Robot or STAAD uses the heading with the other."""
    titles = " ".join(row.line for row in block.titles).lower()
    N, My = (key(block.headings[found[name]]) if name in found else "" for name in ("N", "My"))
    doubts = {
        "tension": N and (doubtful_tension(block.headings[found["N"]]) or "compression" in titles),
        "sagging": My == "mz" or "hogging" in f"{My} {titles}",
    }
    return tuple(sign for sign, doubt in doubts.items() if doubt)


def find_sources(block: Block, form: Format, options: Options, reading: Reading) -> dict[str, Source]:
    """The source of every column that is used. Records the units, signs and axes in `reading`."""
    found = find_columns(block, form, options, reading)
    block.refuse_numbers_among_units(column for name, column in found.items() if name in NUMBERS)
    block.refuse_percentages([found["x"]] if "x" in found else [])
    factors = _factors(block, found, form, options, reading)
    for sign, names in (("tension", ("N",)), ("sagging", SAGGING)):
        given, usual = getattr(options, sign), getattr(form, sign)
        reading.signs[sign] = given or usual
        if given and given != usual and form is not GENERIC and sign not in form.unconfirmed:
            reading.note(
                f"{sign.capitalize()} is taken as {given}, as stated, though {form.name} has it {usual}."
            )
        if reading.signs[sign] == "negative":
            factors |= {name: -factors[name] for name in names if name in factors}
    reading.format = form.name
    doubts = _doubts(block, found) if form is GENERIC else form.unconfirmed
    reading.unconfirmed = [sign for sign in doubts if getattr(options, sign) is None]
    reading.axes |= {name: block.headings[found[name]] for name in LOADS if name in found}
    return {
        name: Source(column, block.headings[column], factors.get(name, 1.0)) for name, column in found.items()
    }


def score(cells: list[str], options: Options, spellings: set[str]) -> int:
    """How many cells are slank's own headings, mapped by the user, or among the formats' `spellings`."""
    wanted = options.columns.values()
    return sum(
        bool(own_name(cell) or key(cell) in spellings or any(matches(cell, name) for name in wanted))
        for cell in cells
        if 0 < len(cell) < 200
    )
