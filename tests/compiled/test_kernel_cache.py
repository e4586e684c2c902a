"""Compiled code is right when the cache is cold, stale, damaged or cannot be written."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import gridbench
from gridbench.compiled import cache
from gridbench.compiled.kernel import kernel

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

    def called(folder="cache", **settings):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(project / folder)} | settings
        return subprocess.check_output(
            [sys.executable, "-B", "-c", CALL], env=environment, text=True
        ).split()

    return called


def test_an_edit_reaches_the_callers_in_other_files(project, call):
    assert call() == ["compiling", "compiling", "11"]
    assert call() == ["11"]
    project.write("gridbench/callee.py", KERNEL.format("", "inner", "2"))
    assert call()[-1] == "12"


def zeroed_code(content):
    """It still unpickles, and would crash the process that ran it."""
    start = max(content.find(b"\x7fELF"), 0) + 64
    return content[:start] + bytes(512) + content[start + 512 :]


def test_a_damaged_cache_is_rebuilt(project, call):
    call()
    cut, zeroed = sorted((project / "cache").rglob("*.kernel"))
    cut.write_bytes(cut.read_bytes()[:20])
    zeroed.write_bytes(zeroed_code(zeroed.read_bytes()))
    assert call() == ["compiling", "compiling", "11"]
    assert call() == ["11"]


def test_code_for_one_processor_never_serves_another(project, call):
    call()
    (own,) = (project / "cache").rglob("caller.*.kernel")
    assert call(NUMBA_CPU_NAME="generic") == ["compiling", "compiling", "11"]
    (generic,) = set((project / "cache").rglob("caller.*.kernel")) - {own}
    shutil.copy(own, generic)
    assert call(NUMBA_CPU_NAME="generic") == ["compiling", "11"]


def test_bounds_checking_follows_its_switch_on_a_warm_cache(project, call):
    body = "np.zeros(2)[:1][1]"
    project.write("gridbench/callee.py", KERNEL.format("import numpy as np", "inner", body))
    assert call()[-1] == "10.0"
    with pytest.raises(subprocess.CalledProcessError):
        call(NUMBA_BOUNDSCHECK="1")
    assert call() == ["10.0"]


UNCOMPILED = """
import gridbench as g
own = g.define_problem(lower=[0] * 2, upper=[1] * 2, objectives=2)(lambda x: x * x - x[:, ::-1])
for problem in ("DTLZ2", own):
    for algorithm in ("nsga2", "moead-de"):
        print(g.minimize(problem, algorithm, 100, population=21).f.tolist())
"""


def test_without_compiling_a_run_is_the_same():
    compiled, plain = (
        subprocess.check_output(
            [sys.executable, "-c", UNCOMPILED], env=os.environ | {"NUMBA_DISABLE_JIT": switch}
        )
        for switch in "01"
    )
    assert compiled == plain


def test_a_disk_without_locks_still_caches(tmp_path, monkeypatch):
    def no_locks(*arguments, **options):
        raise NotImplementedError

    def seven():
        return 7

    monkeypatch.setattr(cache.FileLock, "acquire", no_locks)
    monkeypatch.setattr(cache, "_root", lambda: tmp_path)
    with cache.sharing_compilation():
        assert kernel(seven)() == 7
    assert len(list(tmp_path.rglob("*.kernel"))) == 1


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
