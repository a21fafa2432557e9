"""Writes the tables of docs/published-examples.md: python -m validation.table, from tests/."""

import itertools

from validation.cases import FIGURES


def markdown():
    lines = []
    for example, group in itertools.groupby(FIGURES, lambda figure: figure.example):
        figures = list(group)
        lines += [
            f"## {example}",
            "",
            figures[0].source + ("; quoted by a third party." if figures[0].second_hand else "."),
            "",
        ]
        lines += ["| Quantity | Published | slank | Difference | Cause |", "| --- | --- | --- | --- | --- |"]
        for figure in figures:
            ours = figure.ours()
            difference = f"{round(100 * (ours / figure.published - 1), 1) + 0:+.1f} %"
            cells = figure.quantity, f"{figure.published:g}", f"{float(f'{ours:.4g}'):g}", difference
            lines.append(f"| {' | '.join(cells)} | {figure.cause} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    print(markdown())
