"""Works a printed calculation again from its text, as a checker with a pocket calculator would."""

import math
import re

from slank.checks.working import text
from slank.checks.working.formulas import number
from slank.checks.working.working import NO_FORMULA

KEYS = {"sqrt": math.sqrt, "cos": math.cos, "abs": abs, "min": min, "max": max, "pi": math.pi}
TO_N_AND_MM = {"kN": 1e3, "kNm": 1e6, "kNm3": 1e12}
TOKEN = re.compile(r"\d+\.?\d*(?:e-?\d+)?|[A-Za-z]\w*|\S")


def calculate(printed, known=None):
    """Symbols side by side are multiplied. An unknown symbol raises NameError."""
    code = []
    for token in TOKEN.findall(printed):
        operand = code and (code[-1][-1].isalnum() or code[-1] == ")") and not callable(KEYS.get(code[-1]))
        code += ["*"] * bool(operand and (token[0].isalnum() or token == "(")) + [token]
    source = "".join(f"{t}_" if t == "lambda" else t for t in code).replace("^", "**")
    return eval(source, {"__builtins__": {}} | KEYS, known or {})


def faults_of_steps(steps):
    """What is untrue or missing in them."""
    known, exact, found = {}, {}, []
    for step in steps:
        if step.note == NO_FORMULA or math.isnan(step.value):
            found.append(f"{step.symbol} has no formula that gives {step.value}")
        scale = TO_N_AND_MM.get(step.unit, 1.0)
        if step.formula:
            # With every digit the formula gives the kernels' value. The iteration stops at 1e-4.
            tolerance = 2e-3 if step.symbol in ("sigma_x_Ed", "r_TF") else 1e-5
            result = calculate(text.symbolic(step.formula), exact) / scale
            if not math.isclose(result, step.value, rel_tol=tolerance, abs_tol=1e-7):
                found.append(f"{step.symbol} = {step.formula} gives {result}, not {step.value}")
            # With the printed digits it gives the printed result.
            if not math.isclose(
                calculate(step.values), float(number(step.value)), rel_tol=tolerance + 1.6e-3, abs_tol=1e-7
            ):
                found.append(f"{step.symbol} = {step.values} does not give {number(step.value)}")
            found += _strays(step, known)
        if step.since and not (calculate(step.since, exact) and calculate(step.since_values)):
            found.append(f"{step.symbol}: {step.since_values} does not hold")
        exact[step.symbol], known[step.symbol] = step.value * scale, float(number(step.value))
    return found


def faults(sheet):
    found = faults_of_steps(sheet.steps)
    worked = {
        part.check: part.steps[-1].value for chapter in sheet.chapters for part in chapter.parts if part.check
    }
    if worked != {entry.check: entry.utilisation for entry in sheet.entries if not entry.remark}:
        found.append("the summary and the steps differ")
    return found


def _strays(step, known):
    """The numbers that are put in must be those printed above, but for their unit's power of ten."""
    put = [float(token) for token in TOKEN.findall(step.values) if token[0].isdigit()]
    names = (token for token in TOKEN.findall(step.formula) if token in known and math.isfinite(known[token]))
    return [
        f"{step.symbol} = {step.values} lacks {name} = {known[name]}"
        for name in names
        if not any(
            math.isclose(value, abs(known[name]) * scale, rel_tol=1e-3)
            for value in put
            for scale in (1, *TO_N_AND_MM.values())
        )
    ]
