"""Print each dependency of pyproject.toml, pinned to its lower bound."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in project["dependencies"]:
    bound = re.fullmatch(r"([^<>=]+)>=([\d.]+)(,<[\d.]+)?", requirement)
    if not bound:
        raise SystemExit(f"pyproject.toml: {requirement!r} needs a lower bound, as name>=version")
    print(f"{bound[1]}=={bound[2]}")
