"""Collects each measured ratio and prints it beside its target. A miss is reported, and fails nothing."""

import pytest

ROWS = []


@pytest.fixture
def report(benchmark):
    def add(measure, value, relation, target, detail=""):
        met = value <= target if relation == "<=" else value >= target
        ROWS.append(
            (measure, f"{relation} {target:,}", f"{value:,.{0 if value >= 100 else 2}f}", met, detail)
        )
        benchmark.extra_info[measure] = value

    return add


@pytest.fixture
def fastest(benchmark):
    """Time a function with pytest-benchmark, and return its least time."""

    def run(function, rounds, warm=True):
        benchmark.pedantic(function, rounds=rounds, warmup_rounds=int(warm))
        return benchmark.stats.stats.min

    return run


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("target against measured")
    for measure, target, value, met, detail in ROWS:
        terminalreporter.write_line(
            f"{measure:<52}{target:>9}{value:>10}  {'met' if met else 'MISSED':<7}{detail}"
        )
