"""Whatever stops a command has a status of its own. Only a section that fails gives 1."""

import errno
import os
import socket
import subprocess
import sys
from pathlib import Path

import pyarrow as pa
import pytest
from distributed import Client, LocalCluster
from typer.testing import CliRunner

import slank
from slank.catalogue.errors import ClusterError
from slank.cli import app, running
from slank.files import parquet_plans
from slank.verbs import job_verbs

JOB = 'sections = "IPE 300"\n[member]\nlength = 3\n[loads]\nMy = 50\n'
CLUSTER = {"host": "127.0.0.1", "protocol": "tcp://", "scheduler_port": 0, "dashboard_address": None}
CLUSTER["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and a cap on memory")


@pytest.fixture(autouse=True)
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("job.toml").write_text(JOB)


def run(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def command(*arguments, before="", **streams):
    code = f"{before}\nfrom slank.cli import main; main()"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([sys.executable, "-c", code, *arguments], text=True, timeout=300, **streams)


def said(process):
    return [line for line in process.stderr.splitlines() if "compiling" not in line]


def raising(error):
    def function(*arguments, **options):
        raise error

    return function


@pytest.mark.parametrize("error", [KeyError("x"), OSError("x"), AssertionError(), BaseException("panic")])
def test_a_crash(error, monkeypatch):
    monkeypatch.setitem(job_verbs.VERBS, "check", raising(error))
    result = run("check", "job.toml")
    assert result.exit_code == 3
    assert type(error).__name__ in result.stderr
    assert "says nothing about any section" in result.stderr


def test_a_library_that_does_not_load():
    assert command("check", "job.toml", before="import sys; sys.modules['numba'] = None").returncode == 3


@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        pa.ArrowMemoryError("malloc"),
        OSError(errno.ENOMEM, "Cannot allocate memory"),
        RuntimeError("can't start new thread"),
    ],
)
def test_lack_of_memory_is_not_blamed_on_the_file(error, monkeypatch):
    Path("f.parquet").write_bytes(b"PAR1")
    Path("job.toml").write_text('sections = "IPE 300"\nloads = "f.parquet"\n[member]\nlength = 3\n')
    monkeypatch.setattr(parquet_plans, "open_parquet", raising(error))
    result = run("check", "job.toml")
    assert (result.exit_code, result.stderr.count("\n")) == (6, 1)
    assert "out of memory" in result.stderr


@linux
def test_a_job_beyond_a_cap_on_memory(monkeypatch):
    # 400 million pairs take 4 GB.
    Path("f.csv").write_text("My\n" + "5\n" * 1_000_000)
    names = [section.name for section in slank.sections()[:400]]
    Path("job.toml").write_text(f'sections = {names}\nloads = "f.csv"\n[member]\nlength = 3\n')
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    cap = "import resource; resource.setrlimit(resource.RLIMIT_AS, (3_500_000_000,) * 2)"
    process = command("check", "job.toml", before=cap)
    assert (process.returncode, len(said(process))) == (6, 1)


@linux
@pytest.mark.parametrize(
    "arguments", ["check job.toml", "check job.toml --json", "--help", "--version", "init a"]
)
def test_a_full_disk_on_standard_output(arguments):
    with Path("/dev/full").open("w") as full:
        process = command(*arguments.split(), stdout=full)
    assert process.returncode == 5
    assert said(process) == ["slank: standard output cannot be written (No space left on device)"]


@linux
def test_streams_that_take_nothing_leave_the_status():
    with Path("/dev/full").open("w") as full:
        assert command("check", "missing.toml", stderr=full).returncode == 2
        assert command("init", stderr=full).returncode == 2
        assert command("--version", stdout=full, stderr=full).returncode == 5
    assert command("check", "job.toml", preexec_fn=lambda: os.close(1)).returncode == 0


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(running, "CONNECT_SECONDS", 0.5)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        result = run("check", "job.toml", "--scheduler", address)
    assert (result.exit_code, result.stderr) == (
        4,
        f"slank: --scheduler {address}: no scheduler answers there\n",
    )


def test_a_scheduler_that_closes_during_the_work():
    # Without workers, the tasks wait until the scheduler closes.
    with LocalCluster(n_workers=0, **CLUSTER) as cluster:
        code = "from slank.cli import main, running; running.CONNECT_SECONDS = 2; main()"
        arguments = ["check", "job.toml", "--scheduler", cluster.scheduler_address]
        process = subprocess.Popen(
            [sys.executable, "-c", code, *arguments], stderr=subprocess.PIPE, text=True
        )
        while not cluster.scheduler.tasks:
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.1)
    process.stderr = process.communicate(timeout=120)[1]
    assert (process.returncode, len(said(process))) == (4, 1), process.stderr
    assert "scheduler is closed" in process.stderr


def test_a_closed_client():
    with LocalCluster(n_workers=0, **CLUSTER) as cluster, Client(cluster) as client:
        pass
    for function in (slank.check, slank.screen, slank.select):
        with pytest.raises(ClusterError, match="closed"):
            function("IPE 300", {"My": 50}, slank.Member(3), client=client)
