"""Compiled code is right when the cache is cold, stale, damaged or cannot be written."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import gridbench

KERNEL = "from gridbench.compiled.kernel import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"
CALL = """
from gridbench.compiled.cache import compile_listeners
from gridbench.caller import outer
compile_listeners.append(lambda: print("compiling"))
print(outer())
"""


@pytest.fixture
def call(project):
    """Call a kernel that calls another file's, in a copy of the package."""
    shutil.copytree(Path(gridbench.__file__).parent, project / "gridbench")
    project.write("gridbench/callee.py", KERNEL.format("", "inner", "1"))
    project.write(
        "gridbench/caller.py",
        KERNEL.format("from gridbench.callee import inner", "outer", "inner() + 10"),
    )

    def called(cache="cache"):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(project / cache)}
        return subprocess.check_output(
            [sys.executable, "-B", "-c", CALL], env=environment, text=True
        ).split()

    return called


def test_an_edit_reaches_the_callers_in_other_files(project, call):
    assert call() == ["compiling", "compiling", "11"]
    assert call() == ["11"]
    project.write("gridbench/callee.py", KERNEL.format("", "inner", "2"))
    assert call()[-1] == "12"


def test_a_damaged_cache_is_rebuilt(project, call):
    call()
    for file in (project / "cache").rglob("*.kernel"):
        file.write_bytes(file.read_bytes()[:20])
    assert call() == ["compiling", "compiling", "11"]
    assert call() == ["11"]


def test_with_nowhere_to_write(project, call):
    project.write("blocked", "A file in place of a folder stops even root.")
    assert call("blocked/cache")[-1] == "11"
    assert not list(project.folder.rglob("*.kernel"))


def test_a_cold_cache_with_two_workers_compiles_only_what_is_needed(project):
    project.write("study.yaml", "algorithm: mopso\nproblem: ZDT1\nevaluations: 300\nseeds: 4")
    cold = project.shell(
        "run", "study.yaml", "--jobs", 2, env={"NUMBA_CACHE_DIR": str(project / "cache")}
    )
    assert "Compiling" in cold.stderr
    modules = {file.name.split(".")[0] for file in (project / "cache").rglob("*.kernel")}
    assert {"zdt", "flight"} <= modules
    assert not {"uf", "dtlz", "grea", "dgg", "crowding"} & modules
    project.call("run", "study.yaml", "--jobs", 1, "--out", "warm")
    assert project.read("results/study/runs.csv") == project.read("warm/study/runs.csv")
