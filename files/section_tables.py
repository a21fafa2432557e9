"""A user's own table of sections, one to a row."""

import dataclasses
import re
import warnings
from collections import Counter
from typing import Any

from slank.catalogue import overrides
from slank.catalogue.angles import Angle, DoubleAngle
from slank.catalogue.boxes import RHS
from slank.catalogue.designations import CLASSES
from slank.catalogue.errors import InputError, squash, suggest
from slank.catalogue.flanged import Channel, Tee
from slank.catalogue.shapes import Section, need
from slank.files.tables import units
from slank.files.tables.blocks import REMARKS, YES_NO, Block, known_columns, only_block, plain_block
from slank.files.tables.numerals import Numerals
from slank.files.tables.sheets import Row, read_sheets
from slank.files.tables.workbooks.survey import Percentage
from slank.runtime.paths import FilePath, as_path

SHAPES: dict[str, Any] = {shape.__name__: shape for shape in CLASSES}
SHAPES |= {"U": Channel, "T": Tee, "L": Angle, "2L": DoubleAngle, "SHS": RHS}
WORDS: dict[str, dict[str, Any]] = {
    "shape": SHAPES,
    "process": {word: word for word in ("rolled", "welded", "cold-formed", "hot-finished")}
    | {"CF": "cold-formed", "HF": "hot-finished"},
    "axes": {"legs": "legs", "principal": "principal"},
    "turned": YES_NO,
}
_PLATES = ("tw", "tf", "b_top", "t_top", "b_bot", "t_bot", "tf_bot")
DIMENSIONS = ("h", "b", "d", "t", *_PLATES, "r", "r1", "r2", "a", "gap", "slope")
PROPERTIES = (*overrides.NAMES, *overrides.PRINCIPAL)
KNOWN = ("name", *WORDS, *DIMENSIONS, *PROPERTIES)
_NAME_OF = {squash(name): name for name in KNOWN} | {"section": "name"}


def _split(heading: str) -> tuple[str, str]:
    """The name and the unit; also of `Iy_cm4`, whose unit force tables do not know."""
    match = re.fullmatch(
        r"(.+?)[\s_,/]+([cdm]?m[2346])", heading.translate(units.SUPERSCRIPTS), re.IGNORECASE
    )
    return (match[1], match[2]) if match else units.split_heading(heading)


def _name(heading: str) -> str | None:
    name, unit = _split(heading)
    if name.strip() in ("iy", "iz", "iu", "iv", "i_y", "i_z", "i_u", "i_v"):
        return None  # radii of gyration
    if squash(name) == "a":  # the area A or the dimension a: the unit decides, or else the case
        area = unit.translate(units.SUPERSCRIPTS).endswith("2") if unit else name.strip() == "A"
        return "A" if area else "a"
    return _NAME_OF.get(squash(heading)) or _NAME_OF.get(squash(name))


def _score(cells: list[str]) -> int:
    return sum(_name(cell) is not None for cell in cells)


def read_sections(
    path: FilePath,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> list[Section]:
    """Sections from a CSV file or workbook with a `shape` column, and the arguments of those shapes.

    Columns such as `It` override computed properties. All are in mm, unless a heading gives its unit.
    A guessed code page is reported as a UnicodeWarning.
    """
    found, notes = read_section_table(path, sheet=sheet, encoding=encoding, decimal=decimal)
    for note in notes:
        warnings.warn(note, UnicodeWarning, stacklevel=2)
    return found


def read_section_table(
    path: FilePath,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> tuple[list[Section], list[str]]:
    """The sections, and notes on how the file was read."""
    file = as_path(path)
    sheets = read_sheets(file, _score, sheet, encoding)
    blocks = [block for found in sheets if (block := plain_block(found, _score))]
    if not blocks:
        raise InputError(f"{file}: no header with the columns of a section table, such as shape, h and b")
    block = only_block([block for block in blocks if "shape" in map(_name, block.headings)] or blocks)
    columns = _columns(block)
    block.tidy(columns.values(), Counter())
    if not block.rows:
        raise InputError(f"{file}: the table has no sections")
    factors = {name: _factor(block, name, at) for name, at in columns.items() if name not in (*WORDS, "name")}
    _refuse_mixed_units(block, columns, factors)
    numerals, numeric = Numerals(decimal, block.sheet.delimiter), [columns[name] for name in factors]
    numerals.learn(block.cells(numeric))
    if block.sheet.name:
        block.refuse_lost_points(numeric)
    block.refuse_percentages(columns[name] for name in DIMENSIONS if name in columns and name != "slope")

    found, first = [], dict[str, int]()
    for row in block.rows:
        values = {
            name: _cell(block, row, name, column, numerals, factors.get(name, 1.0))
            for name, column in columns.items()
            if row.cell(column) != ""
        }
        found.append(section := _section(block, row, columns, values))
        if first.setdefault(section.name, row.number) != row.number:
            block.refuse(row, columns.get("name"), f"{section.name!r} is also in row {first[section.name]}")
    return found, block.sheet.notes


def _columns(block: Block) -> dict[str, int]:
    found = known_columns(
        block, _name, lambda heading: suggest(_split(heading)[0], KNOWN), (*REMARKS, "family")
    )
    if "shape" not in found:
        block.refuse(None, None, f"there is no column 'shape'. It holds one of {', '.join(SHAPES)}.")
    return found


def _unit(block: Block, column: int) -> str:
    return block.units[column] or _split(block.headings[column])[1]


def _factor(block: Block, name: str, column: int) -> float:
    unit = _unit(block, column)
    if units.is_blank(unit) or (name == "slope" and unit == "%"):
        return 1.0
    power = overrides.unit_power(name)
    if (factor := units.length_power(unit, power)) is None or name == "slope":
        wanted = "%" if name == "slope" else f"mm{power if power > 1 else ''}"
        block.refuse(block.unit_row, column, f"{unit!r} is not a unit for {name}, such as {wanted}")
    return factor


def _refuse_mixed_units(block: Block, columns: dict[str, int], factors: dict[str, float]) -> None:
    """Refuse a column without a unit, which would be taken in mm, if similar columns have other units."""
    for kind in (DIMENSIONS[:-1], PROPERTIES):
        used = [name for name in kind if name in factors]
        other = next((_unit(block, columns[name]) for name in used if factors[name] != 1), None)
        for name in used:
            if other and units.is_blank(_unit(block, columns[name])):
                problem = f"has no unit, while another column is in {other}. Put it in the heading."
                block.refuse(None, columns[name], problem)


def _cell(block: Block, row: Row, name: str, column: int, numerals: Numerals, factor: float) -> Any:
    if name == "name":
        return block.label(row, column)
    if name in WORDS:
        words, word = {squash(word): value for word, value in WORDS[name].items()}, block.label(row, column)
        if squash(word) not in words:
            block.refuse(row, column, f"unknown word {word!r:.40}. {suggest(word, WORDS[name])}")
        return words[squash(word)]
    if name == "slope" and isinstance(row.cell(column), Percentage):
        factor = 100.0
    try:
        # Rounding keeps 0.016 m at 16 mm, where the yield strength steps.
        return float(f"{numerals.read(row.cell(column)) * factor:.14g}")
    except ValueError as error:
        block.refuse(row, column, str(error))


def _section(block: Block, row: Row, columns: dict[str, int], values: dict[str, Any]) -> Section:
    if "shape" not in values:
        block.refuse(row, columns["shape"], "is empty")
    shape, name, turned = values.pop("shape"), values.pop("name", ""), values.pop("turned", False)
    given = {key: values.pop(key) for key in PROPERTIES if key in values}
    gap = values.pop("gap", 0.0) if shape is DoubleAngle else None
    single = shape if gap is None else Angle
    taken = {field.name: field for field in dataclasses.fields(single) if field.init}
    for unknown in values:
        if unknown not in taken:
            takes = ", ".join(key for key in taken if key != "name")
            block.refuse(row, columns[unknown], f"{shape.__name__} has no {unknown}. It takes {takes}.")
    for wanted, field in taken.items():
        if wanted not in values and field.default is dataclasses.MISSING:
            block.refuse(row, columns.get(wanted), f"{shape.__name__} needs {wanted}")
    try:
        square = squash(row.text(columns["shape"])) == "shs"
        need(not square or values["h"] == values["b"], "an SHS has h = b")
        section: Section = single(**values) if gap is None else DoubleAngle(Angle(**values), gap)
        section = (section.turned() if turned else section).with_properties(**given)
    except InputError as error:
        named = re.search(r"(\w+) = ", str(error))
        block.refuse(row, columns.get(named[1]) if named else None, str(error))
    return section.named(name) if name else section
