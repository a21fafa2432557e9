"""Lets results show themselves in Jupyter without importing the reports, which are a later layer."""

from collections.abc import Callable
from typing import Any, ClassVar


class ShownInNotebook:
    """`slank.api` sets `render`. Until then Jupyter shows the plain repr."""

    render: ClassVar[Callable[[Any], str] | None] = None

    def _repr_html_(self) -> str | None:
        return ShownInNotebook.render(self) if ShownInNotebook.render else None
