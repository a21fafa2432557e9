"""Blocks as HTML: one self-contained page, or a fragment for a notebook."""

import base64
import datetime
import re
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from slank.inputs.project import Project
from slank.report import typesetting
from slank.report.images import encoded
from slank.report.parts import Bar, Block, Formula, Page, Picture, Table
from slank.report.terminal import cell
from slank.report.typesetting import typeset
from slank.runtime.paths import atomic_path
from slank.version import __version__


def _show(value: Any) -> Markup:
    if isinstance(value, Formula):
        return typeset(value)
    text = cell(value)
    if isinstance(value, float) and (power := re.fullmatch(r"(.+)e(-?)0*(\d+)", text)):
        return Markup("{}&middot;10<sup>{}{}</sup>").format(*power.groups())
    return escape(text.replace("inf", "\N{INFINITY}") if isinstance(value, float) else text)


def _css(text: str) -> str:
    """Text for a string in a style sheet, where HTML's escapes mean nothing."""
    return "".join(f"\\{ord(letter):06x}" for letter in cell(text))


def _alignment(table: Table) -> list[str]:
    def of(column: Sequence[Any]) -> str:
        if any(isinstance(value, Bar) for value in column):
            return "bars"
        return "number" if all(isinstance(value, int | float | None) for value in column) else "text"

    return [of(column) for column in zip(*table.rows, strict=True)]


def _source(picture: Picture) -> str:
    """A drawing is embedded as an image, so it cannot run scripts or clash with another's SVG ids."""
    return "data:image/svg+xml;base64," + base64.b64encode(encoded(picture.figure, "svg")).decode()


@cache
def _templates() -> jinja2.Environment:
    folder = files("slank.report").joinpath("templates")
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: folder.joinpath(name).read_text("utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"show": _show, "typeset": typeset, "alignment": _alignment, "source": _source}
    environment.filters |= {"css": _css, "kind": lambda value: type(value).__name__}
    environment.filters |= typesetting.FILTERS
    environment.tests["alone"] = typesetting.stands_alone
    return environment


def fragment(blocks: Sequence[Block]) -> str:
    return _templates().get_template("fragment.html").render(blocks=blocks)


def write_page(page: Page, title: str, project: Project, path: Path) -> None:
    head = {"Project": project.name, "Job no.": project.job_number, "Revision": project.revision}
    head["Date"] = project.date or datetime.date.today().isoformat()
    html = (
        _templates().get_template("page.html").render(page=page, title=title, head=head, version=__version__)
    )
    with atomic_path(path) as temporary:
        temporary.write_text(html, "utf-8")
