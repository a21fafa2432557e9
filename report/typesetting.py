"""Symbols and formulas as HTML, with Greek letters, subscripts and powers."""

import itertools
import re
from collections.abc import Callable, Sequence
from typing import Any

from markupsafe import Markup, escape

from slank.checks.working import text
from slank.checks.working.sheet import Step

SHORT_NOTE = 56  # characters
_NAMES = "alpha beta gamma delta epsilon eta theta kappa lambda mu pi rho sigma tau phi chi psi omega Phi"
_GREEK = dict(zip(_NAMES.split(), "αβγδεηθκλμπρστφχψωΦ", strict=True))
_LETTER = "|".join(_GREEK)
_SYMBOL = re.compile(rf"\b({_LETTER}|class|ct|ht|dM|dA|[A-Za-z])_([A-Za-z0-9]+(?:[_,][A-Za-z0-9]+)*)")
_BASES = {
    "ct": "(c/t)",
    "ht": "(h/t)",
    "dM": "\N{GREEK CAPITAL LETTER DELTA}M",
    "dA": "\N{GREEK CAPITAL LETTER DELTA}A",
}
_SIGNS = {
    "sqrt": "\N{SQUARE ROOT}",
    " * ": " \N{MULTIPLICATION SIGN} ",
    "&lt;=": "\N{LESS-THAN OR EQUAL TO}",
    "&gt;=": "\N{GREATER-THAN OR EQUAL TO}",
    "section_class": "class",
    "ledge_factor": "k<sub>ledge</sub>",
}


def typeset(plain: str) -> Markup:
    html = re.sub(r"\beq_(\d+)_(\d+)", r"(\1.\2)", str(escape(plain)))
    html = re.sub(r"\^([\w.]+|\([^()]*\))|(?<=\b[mc]m)(\d)\b|(?<=kNm)(3)\b", r"<sup>\1\2\3</sup>", html)
    html = _SYMBOL.sub(lambda own: f"{_BASES.get(own[1], own[1])}<sub>{own[2].replace('_', ',')}</sub>", html)
    html = re.sub(rf"\b({_LETTER})\b", lambda own: _GREEK[own[1]], html)
    html = re.sub(r"\babs\(((?:[^()]|\([^()]*\))*)\)", r"|\1|", html)
    html = re.sub(r"\bsqrt\((\d)\)", r"sqrt\1", html)
    html = re.sub(
        r"(?<![\w])-(?=[\w( |\N{GREEK SMALL LETTER ALPHA}-\N{GREEK SMALL LETTER OMEGA}])",
        "\N{MINUS SIGN}",
        html,
    )
    for written, sign in _SIGNS.items():
        html = html.replace(written, sign)
    return Markup(html.replace("_", " "))


def _pieces(step: Step) -> list[Markup]:
    """The formula, and the same in numbers."""
    numbers = [step.values] * (not text.is_bare(step) and step.values != step.formula)
    return [typeset(piece) for piece in (text.symbolic(step.formula), *numbers) if piece]


def stands_alone(step: Step) -> bool:
    return bool(
        step.formula or step.since or len(step.note) > SHORT_NOTE or step.symbol.startswith(("u_", "eq_"))
    )


def _runs(steps: Sequence[Step]) -> list[list[Step]]:
    """Values that are given share a row."""
    found: list[list[Step]] = []
    for given, run in itertools.groupby(steps, lambda step: not stands_alone(step)):
        own = list(run)
        found += [own] if given else [[step] for step in own]
    return found


FILTERS: dict[str, Callable[..., Any]] = {
    "pieces": _pieces,
    "runs": _runs,
    "result": lambda step: typeset(
        text.result(step).replace("inf", "\N{INFINITY}").replace(" C", " \N{DEGREE SIGN}C")
    ),
    "aside": lambda step: typeset("; ".join(filter(None, (step.note, text.reason(step))))),
}
