"""A sheet as plain text."""

import textwrap

from slank.checks.calculation.names import DESCRIPTIONS
from slank.checks.working.formulas import figure, number
from slank.checks.working.sheet import Sheet, Step

WIDTH = 80
_TIE = "\N{NO-BREAK SPACE}"


def symbolic(formula: str) -> str:
    """A product of symbols is written without signs, unless that could be misread."""
    parts = formula.split(" * ")
    text = parts[0]
    for part in parts[1:]:
        depth, divided = 0, False
        for letter in reversed(text):
            depth += (letter == ")") - (letter == "(")
            if depth < 0 or (depth == 0 and letter in "+-,<>"):
                break
            divided |= depth == 0 and letter == "/"
        text += (" * " if divided or part[0].isdigit() else " ") + part
    return text


def result(step: Step) -> str:
    return f"{number(step.value)} {step.unit}".strip()


def is_bare(step: Step) -> bool:
    """Whether its formula in numbers would only repeat the result."""
    return step.values in ("", number(step.value))


def reason(step: Step) -> str:
    return step.since and f"since {symbolic(step.since)}: {step.since_values}"


def _wrapped(text: str, first: str, rest: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)


def _lines(step: Step) -> list[str]:
    head, under = f"  {step.symbol} = ", " " * (len(step.symbol) + 3)
    value = f"= {result(step)}".replace(" ", _TIE)
    parts = [symbolic(step.formula)] * bool(step.formula) + [step.values] * (
        not is_bare(step) and step.values != step.formula
    )
    aside = "; ".join(filter(None, (step.note, reason(step))))
    aside = f"{aside}  {step.clause.replace(' ', _TIE)}".strip()
    if len(line := f"{head}{' = '.join(parts)} {value}" if parts else head + result(step)) <= WIDTH:
        lines = [line]
    else:
        parts[-1] += f" {value}"
        lines = _wrapped(parts[0], head, under + "  ")
        lines += [line for part in parts[1:] for line in _wrapped(part, under + "= ", under + "  ")]
        if len(lines) > 1 and lines[-1].lstrip() == value:
            lines[-1] = under + value
    if aside and len(lines[-1]) + len(aside) + 2 <= WIDTH:
        lines[-1] += aside.rjust(WIDTH - len(lines[-1]))
    elif aside:
        lines += [line.rjust(WIDTH) for line in textwrap.wrap(aside, WIDTH - 12)]
    return [line.replace(_TIE, " ") for line in lines]


def summary(sheet: Sheet, governing: str) -> list[str]:
    lines = ["Checks"]
    for entry in sheet.entries:
        title, clause = DESCRIPTIONS[entry.check][0], entry.clause
        mark = "<- governs" if entry.check.name == governing else entry.remark
        lines += _wrapped(mark, f"  {title:<28}{figure(entry.utilisation):>7}  {clause:<16}", " " * 55) or [
            f"  {title:<28}{figure(entry.utilisation):>7}  {clause}".rstrip()
        ]
    return lines


def steps(sheet: Sheet) -> list[str]:
    lines: list[str] = []
    for chapter in (own for own in sheet.chapters if any(part.steps for part in own.parts)):
        title = textwrap.wrap(chapter.title, WIDTH)
        lines += ["", *title, "-" * max(map(len, title))]
        for part in chapter.parts:
            lines += ["", part.title] * bool(part.title)
            lines += [line for step in part.steps for line in _lines(step)]
    return lines
