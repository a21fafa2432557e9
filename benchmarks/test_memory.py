"""The command's peak memory on large jobs, each in a process whose address space is capped. Linux only."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import workloads

import slank

CAP = 4_000_000_000
# Not getrusage, whose peak a new process inherits from its parent.
CAPPED = """
import atexit, re, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv.pop(1)),) * 2)
peak = lambda: re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
atexit.register(lambda: print(peak(), file=sys.stderr))
from slank.cli import main
main()
"""


@pytest.fixture
def peak(tmp_path, fastest, report):
    def measure(name, verb, *options, cap=CAP):
        command = [sys.executable, "-c", CAPPED, str(cap), verb, "job.toml", "--workers", "2", *options]
        streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        # OpenBLAS reserves address space for each core.
        environment, runs = os.environ | {"OPENBLAS_NUM_THREADS": "1"}, []
        seconds = fastest(
            lambda: runs.append(subprocess.run(command, cwd=tmp_path, env=environment, **streams)), 1, False
        )
        for output in tmp_path.glob("out.*"):
            output.unlink()
        assert runs[0].returncode in (0, 1), runs[0].stderr
        gigabytes = int(runs[0].stderr.split()[-1]) * 1024e-9
        report(f"{' '.join([verb, name, *options])}: GB", gigabytes, "<=", cap / 1e9, f"{seconds:.0f} s")

    return measure


@pytest.mark.parametrize(
    ("rows", "options", "cap"),
    [
        (400_000, "", CAP),
        (400_000, "--report out.html", CAP),
        (400_000, "--out out.parquet", CAP),
        (1_923_000, "", 2 * CAP),  # the limit of 500 million pairs
        (40_000, "--out out.csv", CAP),
        (40_000, "--json", CAP),
        (4_000, "--out out.xlsx", CAP),
    ],
)
def test_check(rows, options, cap, tmp_path, peak):
    forces = workloads.uniform(rows, N=(-600, -10), My=(1, 150), Vz=(1, 200))
    pd.DataFrame(forces | {"case": [f"C{i}" for i in range(rows)]}).to_parquet(tmp_path / "loads.parquet")
    names = [section.name for section in slank.sections("IPE", "HEA", "HEB", "HEM", "UB", "UC")[:260]]
    assert len(names) == 260
    (tmp_path / "job.toml").write_text(f"sections = {names}\nloads = 'loads.parquet'\n[member]\nlength = 5\n")
    peak(f"260 x {rows:,}", "check", *options.split(), cap=cap)


@pytest.mark.parametrize(
    ("verb", "members", "grouped"),
    [("screen", 1_000_000, False), ("optimise", 100_000, True)],
)
def test_members(verb, members, grouped, tmp_path, peak):
    names = {"member": [f"M{i}" for i in range(members)]}
    table = names | {"section": "IPE 300", "length": np.linspace(3, 6, members).round(6)}
    pd.DataFrame(table | ({"group": "all"} if grouped else {})).to_csv(tmp_path / "members.csv", index=False)
    pd.DataFrame(names | workloads.uniform(members, N=(-100, 0), My=(1, 50))).to_parquet(
        tmp_path / "loads.parquet"
    )
    (tmp_path / "job.toml").write_text("sections = 'IPE'\nmembers = 'members.csv'\nloads = 'loads.parquet'\n")
    peak(f"{members:,} members{' in a group' * grouped}", verb, "--json")
