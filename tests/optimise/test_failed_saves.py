"""A study whose file is locked, as by a virus scanner or a viewer on Windows."""

import errno
import threading
from pathlib import Path

import pandas as pd
import pytest

import slank
from slank.optimise import journal, studies

SPANS = [3, 4, 5, 6]


def study(out):
    return slank.study("IPE", slank.LineLoad(20), slank.Member(4), vary={"span": SPANS}, out=out, workers=1)


@pytest.fixture
def lock(monkeypatch):
    """Refuses the first `count` replacements of s.parquet. The event is set by the one that succeeds."""
    replace, saved = Path.replace, threading.Event()
    monkeypatch.setattr(journal, "RETRY_SECONDS", 0.01)

    def refuse(count):
        refusals = iter(range(count))

        def locked(source, target):
            if target.name == "s.parquet" and next(refusals, None) is not None:
                raise PermissionError(errno.EACCES, "Access is denied")
            replace(source, target)
            saved.set()

        monkeypatch.setattr(Path, "replace", locked)
        return saved

    return refuse


@pytest.mark.parametrize("count", [1, 4])
def test_a_lock_that_passes(count, lock, tmp_path, caplog):
    lock(count)
    assert list(study(tmp_path / "s.parquet")["span"]) == SPANS
    assert list(pd.read_parquet(tmp_path / "s.parquet")["span"]) == SPANS
    assert [path.name for path in tmp_path.iterdir()] == ["s.parquet"]
    assert caplog.text.count("will try again") == 1


def test_a_retry_does_not_wait_for_the_next_point(lock, tmp_path, monkeypatch):
    saved, row = lock(2), studies._row

    def slow(plan, point, kind):
        assert point == 0 or saved.wait(60)
        return row(plan, point, kind)

    monkeypatch.setattr(studies, "_row", slow)
    assert len(study(tmp_path / "s.parquet")) == len(SPANS)


def test_a_lock_that_stays_loses_no_row(lock, tmp_path, monkeypatch):
    lock(10**9)
    (tmp_path / "s.unsaved-1.parquet").write_text("another's")
    with pytest.raises(slank.InputError, match=r"s\.parquet: cannot be written.*s\.unsaved-2\.parquet"):
        study(tmp_path / "s.parquet")
    assert (tmp_path / "s.unsaved-1.parquet").read_text() == "another's"
    monkeypatch.setattr(studies, "_row", lambda *_: pytest.fail("a point was searched again"))
    assert list(study(tmp_path / "s.unsaved-2.parquet")["span"]) == SPANS


def test_a_failed_save_does_not_hide_an_interruption(lock, tmp_path, monkeypatch, caplog):
    row = studies._row

    def interrupted(plan, point, kind):
        if point == 2:
            raise KeyboardInterrupt
        return row(plan, point, kind)

    lock(10**9)
    monkeypatch.setattr(studies, "_row", interrupted)
    with pytest.raises(KeyboardInterrupt):
        study(tmp_path / "s.parquet")
    assert "s.unsaved-1.parquet" in caplog.text
    assert list(pd.read_parquet(tmp_path / "s.unsaved-1.parquet")["span"]) == SPANS[:2]
