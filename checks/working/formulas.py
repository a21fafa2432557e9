"""Formulas as text: arithmetic on symbols, with ^ for a power. It is evaluated, and printed with values."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

# The exponent that takes a unit to N and mm.
EXPONENTS = {"kN": 3, "kNm": 6, "kNm3": 12, "m": 3}
FUNCTIONS: dict[str, Callable[..., float]] = {"sqrt": math.sqrt, "cos": math.cos, "abs": abs}
FUNCTIONS |= {"min": min, "max": max}
DIGITS = 4
# How far a line may be from its result when it is worked with the printed digits.
ROUNDING = 1e-3
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_NAME = re.compile(r"(?<![\w.])(?!(?:sqrt|cos|abs|min|max|pi)\b)[A-Za-z]\w*")


def figure(value: float) -> str:
    """Four significant figures or so, without an exponent where an engineer would write none."""
    size = abs(value)
    if size == 0 or not math.isfinite(size) or (value == round(value) and size < 1e6):
        return f"{value:.0f}"
    if size >= 1e6 or size < 1e-3:
        return f"{value:.3e}".replace("e+0", "e").replace("e+", "e")
    return f"{value:.{3 if size < 10 else 2 if size < 100 else 1 if size < 1000 else 0}f}"


def number(value: float, digits: int = DIGITS, exponent: int = 0) -> str:
    """`value` times 10^`exponent`, to `digits` figures. Any exponent is a multiple of 3."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:.0f}"
    power = int(f"{value:.{digits - 1}e}".partition("e")[2])
    shift = 0 if -4 < power < 5 else 3 * (power // 3)
    text = f"{value / 10.0**shift:.{max(digits - 1 - power + shift, 0)}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return f"{text}e{shift + exponent}" if shift + exponent else text


@lru_cache(maxsize=4096)
def symbols(formula: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_NAME.findall(formula)))


@lru_cache(maxsize=4096)
def _parsed(formula: str) -> ast.expr:
    return ast.parse(formula.replace("^", "**"), mode="eval").body


def evaluate(formula: str, values: Mapping[str, float]) -> float:
    """NaN where the arithmetic has no result. A comparison gives 1 or 0."""

    def of(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name):
                return math.pi if name == "pi" else values[name]
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)](of(operand))
            case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
                return _OPERATORS[type(sign)](of(left), of(right))
            case ast.Call(ast.Name(name), arguments):
                return FUNCTIONS[name](*map(of, arguments))
        raise SyntaxError(formula)

    try:
        return float(of(_parsed(formula)))
    except (ArithmeticError, ValueError):
        return math.nan


def agree(first: float, second: float, tolerance: float) -> bool:
    return math.isclose(first, second, rel_tol=tolerance, abs_tol=1e-8)


def _filled(formula: str, numbers: Mapping[str, str]) -> str:
    def of(found: re.Match[str]) -> str:
        text, before = numbers[found[0]], formula[: found.start()]
        opens = not before or before.endswith(("(", ", ", "< ", "> ", "= "))
        raised = formula[found.end() :].startswith("^")
        needs = (text.startswith("-") and (raised or not opens)) or (raised and "e" in text)
        return f"({text})" if needs else text

    return _NAME.sub(of, formula)


def _is_sum(formula: str) -> bool:
    node = _parsed(formula)
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def with_values(formula: str, values: Mapping[str, float], units: Mapping[str, str], unit: str) -> str:
    """The formula in numbers, as it is typed into a calculator to give the result in `unit`.

    `values` are in N and mm. They are put in as printed where their units allow it. More digits are taken
    where a difference needs them.
    """
    powers = {name: EXPONENTS.get(units[name], 0) for name in values}
    printed = {name: value / 10.0 ** powers[name] for name, value in values.items()}
    result = evaluate(formula, values) / 10.0 ** EXPONENTS.get(unit, 0)
    if agree(evaluate(formula, printed), result, 1e-9):
        powers = dict.fromkeys(powers, 0)
    elif unit in EXPONENTS:
        formula = f"{f'({formula})' if _is_sum(formula) else formula} / 1e{EXPONENTS[unit]}"
    for digits in range(DIGITS, 16):
        text = _filled(formula, {name: number(printed[name], digits, powers[name]) for name in values})
        if agree(evaluate(text, {}), result, ROUNDING):
            break
    return text
