"""Positions along a member, as text."""

from collections.abc import Iterable


def in_words(positions: Iterable[float]) -> str:
    """As in "0, 3 and 6". Two with only a comma between them would read as one decimal number."""
    texts = [f"{x:g}" for x in positions]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))
