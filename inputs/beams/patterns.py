"""Where imposed load is placed on a continuous beam: EN 1991-1-1 6.2.1(1)."""

import itertools
from collections.abc import Sequence

ALL_PATTERNS_UP_TO = 8  # loaded spans

Pattern = tuple[int, ...]


def patterns(loaded: Sequence[int], spans: int) -> list[Pattern]:
    """Sets of the spans that have a load, all of them first.

    With many spans, only those from the influence lines: alternate spans, the two beside each support with
    alternate ones beyond, and the complements of these.
    """
    if len(loaded) <= ALL_PATTERNS_UP_TO:
        sizes = range(len(loaded), 0, -1)
        return [chosen for size in sizes for chosen in itertools.combinations(loaded, size)] or [()]
    found = [tuple(loaded)]
    for support, parity in itertools.product(range(spans + 1), (0, 1)):
        # A span's number, counted away from the support.
        found.append(tuple(s for s in loaded if max(s - support, support - 1 - s) % 2 == parity))
    return [pattern for pattern in dict.fromkeys(found) if pattern]


def pattern_name(pattern: Pattern) -> str:
    if not pattern:
        return "axial force only"
    return f"span{'s' * (len(pattern) > 1)} {', '.join(str(span + 1) for span in pattern)}"
