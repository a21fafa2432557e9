"""The tables of an analysis program's file, joined into one set of diagrams."""

from typing import TYPE_CHECKING

import numpy as np

from slank.catalogue.errors import InputError
from slank.files.programs.program import Part, Program
from slank.files.tables.blocks import Block
from slank.files.tables.headings import find_sources
from slank.files.tables.numerals import Numerals
from slank.files.tables.reading import TEXTS, Options, Reading
from slank.files.tables.row_checks import refuse_member, validate
from slank.files.tables.sheets import Sheet
from slank.inputs.columns import FORCES, KNOWN

if TYPE_CHECKING:
    import pandas as pd


def read_exports(
    sheets: list[Sheet], tables: list[tuple[Program, Block]], options: Options, reading: Reading
) -> "pd.DataFrame":
    import pandas as pd

    program = tables[0][0]
    if len({other.name for other, _ in tables}) > 1:
        raise InputError(f"{reading.file}: holds tables of several programs. Give sheet or format.")
    _note_unused(sheets, [block for _, block in tables], reading)
    if program.check_file:
        program.check_file(sheets, options, reading)
    parts = []
    numerals = Numerals(options.decimal, sheets[0].delimiter)
    for _, block in tables:
        if program.rewrite_header:
            program.rewrite_header(block)
        sources = find_sources(block, program, options, reading)
        numerals.learn(block.cells(sources[name].column for name in (*FORCES, "x") if name in sources))
        parts.append(Part(block, sources, numerals, reading))
    frames = [_frame(part, program, options).assign(sheet=part.block.sheet.name or "") for part in parts]
    if not (frames := [frame for frame in frames if len(frame)]):
        aside = "".join(f" {count} set aside: {reason}." for reason, count in (+reading.set_aside).items())
        raise InputError(f"{reading.file}: the table has no rows of forces.{aside}")
    if len({tuple(name for name in FORCES if name in frame) for frame in frames}) > 1:
        raise InputError(f"{reading.file}: its tables do not have the same force columns. Give sheet.")
    return _diagrams(pd.concat(frames, ignore_index=True), reading)


def _note_unused(sheets: list[Sheet], blocks: list[Block], reading: Reading) -> None:
    used = {id(block.sheet) for block in blocks}
    reading.ignore("sheets", [str(sheet.name) for sheet in sheets if id(sheet) not in used])
    filled = sum(not row.blank for sheet in sheets if id(sheet) in used for row in sheet.rows)
    inside = sum(len(block.rows) + 1 + (block.unit_row is not None) for block in blocks)
    reading.set_aside["title or another table"] += filled - inside


def _frame(part: Part, program: Program, options: Options) -> "pd.DataFrame":
    import pandas as pd
    import pyarrow as pa

    block, sources = part.block, part.sources
    numeric = [name for name in sources if name in KNOWN and name not in TEXTS]
    named = program.read_rows(part)
    count = len(block.rows)
    block.tidy([sources[name].column for name in numeric], part.reading.set_aside)
    if len(block.rows) != count:
        block.refuse(None, None, "comments or a second row of units stand among the rows. Remove them.")
    if program.may_lose_points or block.sheet.name:
        block.refuse_lost_points(sources[name].column for name in numeric)
    columns = {name: np.array(part.numbers(name)) * sources[name].factor for name in numeric}
    if "sign" in named:
        sign = np.array(named.pop("sign"))
        # The factors have applied the file's signs to N and My. The shears get the sign of dM/dx.
        columns |= {
            n: columns[n] * (sign if n in ("N", "My", "Vz") else -sign) for n in FORCES if n in columns
        }
    named |= {name: part.labels(name) for name in sources if name in TEXTS and name not in ("member", "case")}
    if "case" in sources and "case" not in program.headings:  # the user's own column
        named["case"] = part.labels("case")
    for name in ("member", "case"):
        if "" in named[name]:
            block.refuse(block.rows[named[name].index("")], part.column(name), f"the {name} is empty")
    members = pa.table({"member": named["member"]})
    refuse_member(members, options.refused, lambda row, _: block.sheet.place(block.rows[row].number))
    if "x" in columns and np.isnan(columns["x"]).any():
        block.refuse(block.rows[int(np.isnan(columns["x"]).argmax())], part.column("x"), "is empty")
    validate(
        pa.table(columns), lambda row, name: block.sheet.place(block.rows[row].number, sources[name].heading)
    )
    if missing := [name for name in FORCES if name not in columns]:
        part.reading.note(f"The table has no column for {', '.join(missing)}, taken as zero.")
    # Adding zero turns -0.0 into 0.0.
    return pd.DataFrame(named | {name: values + 0.0 for name, values in columns.items()})


def _diagrams(frame: "pd.DataFrame", reading: Reading) -> "pd.DataFrame":
    """Rows by member, case and station, without repeats. The two sides of a jump keep their order."""
    import pandas as pd

    forces = [name for name in FORCES if name in frame]
    if "kind" in frame and frame["kind"].nunique() > 1:
        frame["case"] += " (" + frame["kind"] + ")"
    if "unsigned" in frame and frame["unsigned"].any():
        mirror = frame[frame["unsigned"]].assign(envelope="min")
        mirror[forces] = 0.0 - mirror[forces]
        frame.loc[frame["unsigned"], "envelope"] = "max"
        frame = pd.concat([frame, mirror], ignore_index=True)
        reading.note("Response-spectrum results have no sign, so each is taken as an envelope of both.")
    if "envelope" in frame and not frame["envelope"].ne("").any():
        frame = frame.drop(columns="envelope")
    order = [
        name for name in dict.fromkeys(("member", "case", "x", "x_rel", *FORCES, *KNOWN)) if name in frame
    ]
    count, frame = len(frame), frame.drop_duplicates(order)
    reading.set_aside["duplicate"] += count - len(frame)
    places = [name for name in ("x", "x_rel") if name in frame]
    groups = [name for name in ("member", "case", "envelope") if name in frame]
    if frame["sheet"].nunique() > 1:
        shared = frame.groupby([*groups, *places], dropna=False)["sheet"].transform("nunique") > 1
        if shared.any():
            member, case = frame.loc[shared, ["member", "case"]].iloc[0]
            raise InputError(
                f"{reading.file}: member {member!r}, case {case!r} differs between sheets. Give sheet."
            )
    group = frame.groupby(groups, sort=False).ngroup().to_numpy()
    frame = frame.iloc[np.lexsort([*(frame[name].to_numpy() for name in reversed(places)), group])]
    if "alone" in frame:
        frame = frame.assign(x=frame["x"].mask(frame["alone"]))
    return frame[order].reset_index(drop=True)
