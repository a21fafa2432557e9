"""What identifies a calculation sheet."""

import datetime
from typing import Annotated, Any

import pydantic

from slank.catalogue.validation import validated

LONGEST = 120  # characters; the head of every page has to hold them


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | datetime.date):
        raise ValueError("must be text in quotes, a whole number or a date")
    if len(text := str(value).strip()) > LONGEST:
        raise ValueError(f"is longer than {LONGEST} characters")
    return text


Text = Annotated[str | int | datetime.date, pydantic.BeforeValidator(_text)]


@validated
class Project:
    """For the head of a report. Without a `date`, it has that of the day when it is written."""

    name: Text = ""
    job_number: Text = ""
    revision: Text = ""
    date: Text = ""
