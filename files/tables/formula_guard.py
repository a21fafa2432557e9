"""The apostrophe that keeps a spreadsheet from running text in a CSV file as a formula."""

import re

# Text that already starts with apostrophes is guarded too, so that `unguard` restores it exactly.
FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")


def guard(text: str) -> str:
    return f"'{text}" if FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
