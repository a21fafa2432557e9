"""The forces of a tension-only member."""

from dataclasses import replace

import numpy as np

from slank.inputs.load_table import LoadTable

# A trace of compression is at most this share of the largest tension, or else this many kN.
TRACE_SHARE, TRACE = 0.05, 1.0
TIE_NOTE = (
    f"A tension-only member goes slack under a compression of up to {TRACE_SHARE:.0%} of its largest "
    "tension, or "
    f"{TRACE:g} kN. More is checked as in a strut, since the analysis then counted on it."
)


def slackened(table: LoadTable) -> LoadTable:
    if "N" not in table.numbers:
        return table
    table = table.stored()
    N = table.get("N")
    trace = (N < 0) & (-N <= max(TRACE_SHARE * N.max(), TRACE))
    return replace(table, numbers=table.numbers | {"N": np.where(trace, 0.0, N)}) if trace.any() else table
