"""The list of programs, and finding their tables in a file."""

from itertools import islice

from slank.catalogue.errors import InputError, squash, suggest
from slank.files.programs import fem_design, rfem, robot, saf, sap2000_etabs, staad
from slank.files.programs.program import Program
from slank.files.tables import blocks
from slank.files.tables.blocks import SPARE_NUMBERS, Block, make_block
from slank.files.tables.formats import GENERIC, Format
from slank.files.tables.numerals import is_number
from slank.files.tables.reading import Options
from slank.files.tables.sheets import HEADER_WITHIN, Row, Sheet

# In the order in which they are tried.
PROGRAMS = (
    sap2000_etabs.SAP2000,
    sap2000_etabs.ETABS,
    rfem.RFEM,
    robot.ROBOT,
    staad.STAAD,
    fem_design.FEM_DESIGN,
    saf.SAF,
)
HEADINGS = {
    word for form in (GENERIC, *PROGRAMS) for words in form.headings.values() for word in words.split()
}
_NAMES = {squash(form.name): form for form in (GENERIC, *PROGRAMS)}
_NAMES |= {"slank": GENERIC} | {alias: program for program in PROGRAMS for alias in program.aliases}


def named(name: str) -> Format:
    if squash(str(name)) not in _NAMES:
        known = [form.name for form in (GENERIC, *PROGRAMS)]
        raise InputError(f"unknown format {name!r}. {suggest(name, known)}")
    return _NAMES[squash(name)]


def recognise(header: list[str], above: list[str]) -> Program | None:
    """The program whose header this is. `above` is the row before it."""
    keys = {blocks.key(heading) for heading in header}
    for program in PROGRAMS:
        marked = all(keys.intersection(mark.split()) for mark in program.marks)
        if marked and (program.confirms is None or program.confirms(header, above)):
            return program
    return None


def _is_other_title(row: Row) -> bool:
    line = row.line[:300]
    return sap2000_etabs.is_title(line) or fem_design.is_other_title(row, line)


def _is_forces_title(line: str) -> bool:
    return bool(sap2000_etabs.FORCES_TITLE.match(line) or fem_design.FORCES_TITLE.match(line))


def _tables_in(sheet: Sheet) -> list[tuple[Program, Block]]:
    """Each table that a program wrote. It ends at the next header or at the title of another table."""
    marks: list[tuple[int, Program | None]] = []
    above, titles = Row(0, []), []
    for index, row in enumerate(sheet.rows):
        if row.blank:
            continue
        # A spare column may have a number for its heading, or beside a title.
        spare = SPARE_NUMBERS if marks or index < HEADER_WITHIN else 0
        if not any(islice(filter(None, map(is_number, reversed(row.cells))), spare, None)):
            if form := recognise(row.texts, above.texts):
                marks.append((index, form))
            elif _is_other_title(row):
                marks.append((index, None))
            if _is_forces_title(row.line) and not (marks and marks[-1][1]):
                titles.append(index)
        above = row
    for title in titles if any(form for _, form in marks) or sheet.name else ():
        # Without this error the other tables would be read, and this one's members would go unchecked.
        if not next((form for index, form in marks if index > title), None):
            raise InputError(
                f"{sheet.place(sheet.rows[title].number)}: no header that slank knows follows this title"
            )
    ends = [*(index for index, _ in marks), len(sheet.rows)][1:]
    return [(form, make_block(sheet, at, end)) for (at, form), end in zip(marks, ends, strict=True) if form]


def find_exports(sheets: list[Sheet], options: Options) -> list[tuple[Program, Block]]:
    """The programs' tables in a file, or only those of the format that `options` names."""
    wanted = named(options.format) if options.format else None
    if wanted is GENERIC:
        return []
    tables = [table for sheet in sheets for table in _tables_in(sheet)]
    if wanted is None and options.columns.keys() & {"N", "member", "case"}:
        # A user who maps these columns wants a table that only resembles Robot's read as a generic one.
        tables = [
            (program, block)
            for program, block in tables
            if not (program is robot.ROBOT and robot.known_by_layout_only(block))
        ]
    # SAP2000 and ETABS have the same axes and signs, so either name is accepted for both.
    pair = (sap2000_etabs.SAP2000, sap2000_etabs.ETABS)
    accepted = pair if wanted in pair else (wanted,)
    return [table for table in tables if wanted is None or table[0] in accepted]
