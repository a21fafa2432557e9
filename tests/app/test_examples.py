"""Every example runs as its first line says."""

import runpy
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from slank.cli import app

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("job", sorted(ROOT.glob("examples/*.toml")), ids=lambda path: path.name)
def test_job(job, monkeypatch):
    monkeypatch.chdir(ROOT)
    mark, command, verb, name, *_ = job.read_text("utf-8").splitlines()[0].split()
    assert (mark, command, name) == ("#", "slank", f"examples/{job.name}")
    result = CliRunner().invoke(app, [verb, name], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    assert max(map(len, result.stdout.splitlines())) <= 80


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_script(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [str(script), str(tmp_path / "out.png")])
    runpy.run_path(str(script), run_name="__main__")
    assert any(tmp_path.iterdir())
