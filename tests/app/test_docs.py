"""The snippets of the README and the manual work as they stand."""

import re
import runpy
import tomllib
from pathlib import Path

import pytest

from slank.files.job import read_job

ROOT = Path(__file__).parents[2]


def blocks(language):
    found = []
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        text = page.read_text("utf-8")
        for block in re.finditer(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
            line = text.count("\n", 0, block.start()) + 1
            found.append(pytest.param(block[1], id=f"{page.name}:{line}"))
    return found


@pytest.mark.parametrize("code", blocks("python"))
def test_python(code, tmp_path, monkeypatch):
    (folder := tmp_path / "empty").mkdir()
    monkeypatch.chdir(folder)
    (script := tmp_path / "snippet.py").write_text(code, "utf-8")
    runpy.run_path(str(script), run_name="__main__")


@pytest.mark.parametrize("text", blocks("toml"))
def test_toml(text, tmp_path):
    keys = tomllib.loads(text).keys()
    if "model" in keys or (keys & {"loads", "actions", "stages"} and keys & {"member", "members"}):
        (path := tmp_path / "job.toml").write_text(text, "utf-8")
        read_job(path)
