"""What differs between machines: encodings, locks, threads and signals."""

import errno
import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from filelock import FileLock

from gridbench.compiled import cache
from gridbench.compiled.kernel import kernel
from gridbench.errors import GridbenchError
from gridbench.files import signals_deferred, write_files
from gridbench.running.stopwatch import Stopwatch
from gridbench.storage.lock import claim
from gridbench.usercode.command_lines import paths_named
from gridbench.usercode.watching import Inputs, watching


def test_redirected_tables_are_utf_8_whatever_the_code_page(project):
    project.write("s.csv", "algorithm,problem,seed,igd\nε-mine é,ZDT1,1,0.5\n")
    command = [*project.command, "table", "s.csv", "--format", "csv"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "ε-mine é" in printed.decode("utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot signal one thread")
def test_a_signal_waits_though_another_thread_would_take_it():
    steps, idle = [], threading.Event()
    before = signal.signal(signal.SIGTERM, lambda *_: steps.append("handled"))
    other = threading.Thread(target=idle.wait)
    other.start()
    try:
        with signals_deferred():
            signal.pthread_kill(other.ident, signal.SIGTERM)
            time.sleep(0.1)
            steps.append("finished")
    finally:
        idle.set()
        signal.signal(signal.SIGTERM, before)
    assert steps == ["finished", "handled"]


@pytest.mark.parametrize(
    "error", [OSError(errno.ENOLCK, ""), OSError(errno.EOPNOTSUPP, ""), NotImplementedError()]
)
def test_a_disk_without_locks_still_admits_one_command(tmp_path, monkeypatch, error):
    def refuse(self):
        raise error

    monkeypatch.setattr(FileLock, "_acquire", refuse)
    for _ in range(2):
        with claim(tmp_path), pytest.raises(GridbenchError, match=r"delete .*\.running"):
            claim(tmp_path).__enter__()


def test_a_worker_has_one_thread_in_each_library_unless_told_otherwise(project, monkeypatch):
    limits = [f"{name}_NUM_THREADS" for name in ("OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR")]
    limits.append("VECLIB_MAXIMUM_THREADS")
    for name in limits:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", "8")
    project.write(
        "own.py",
        f"""
        import json, os, pathlib
        import gridbench

        @gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2)
        def telling(x):
            seen = [os.environ.get(name) for name in ["OMP_NUM_THREADS", *{limits}]]
            pathlib.Path("seen.json").write_text(json.dumps(seen))
            return x
        """,
    )
    project.write("s.yml", "{algorithm: nsga2, problem: own.py:telling, runs: 1, evaluations: 100}")
    project.call("run", "s.yml")
    assert json.loads(project.read("seen.json")) == ["8", *"111111"]


def test_a_runs_seconds_leave_out_compiling(monkeypatch):
    from numba.core.compiler_lock import global_compiler_lock

    clock = [0]
    monkeypatch.setattr("gridbench.running.stopwatch._cpu_seconds", lambda: clock[0])
    with Stopwatch() as stopwatch:
        clock[0] += 1
        with global_compiler_lock, global_compiler_lock:
            clock[0] += 10
        clock[0] += 2
    assert stopwatch.seconds == 3


def test_files_are_replaced_all_or_none(tmp_path, monkeypatch):
    old, new, held = (tmp_path / name for name in ("old.csv", "new.csv", "held.csv"))
    write_files({old: "1", held: "1"})
    replace = Path.replace

    def as_on_windows(draft, path):
        if path == held:
            raise PermissionError(errno.EACCES, "Access denied")
        return replace(draft, path)

    if sys.platform != "win32":
        monkeypatch.setattr(Path, "replace", as_on_windows)
    with held.open(), pytest.raises(GridbenchError, match=r"held\.csv: .* close it and repeat"):
        write_files({old: "2", new: "2", held: "2"})
    assert {file: file.read_text() for file in tmp_path.iterdir()} == {old: "1", held: "1"}


def test_a_windows_command_line_keeps_a_path_with_a_space():
    line = subprocess.list2cmdline(["solver.exe", r"My Models\mesh.txt", "--fast"])
    assert Path(r"My Models\mesh.txt") in paths_named([line], Path(), "")


def test_the_null_device_is_no_scratch_file(tmp_path):
    with watching([], claims=tmp_path):
        Path(os.devnull).open("w").close()
    assert not list(tmp_path.iterdir())


def test_a_worker_prints_though_it_was_started_without_streams():
    code = (
        "import sys; from gridbench.running.local import _print_to_stderr\n"
        "sys.stdout = sys.stderr = None\n"
        "_print_to_stderr(); sys.stdout.write('é≈'); sys.stderr.fileno()"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_short_runs_have_times_of_their_own():
    def timed():
        with Stopwatch() as stopwatch:
            sum(range(10_000))
        return stopwatch.seconds

    assert min(timed() for _ in range(5)) > 0


def test_compiling_a_kernel_reads_none_of_the_users_files(tmp_path, monkeypatch):
    root = tmp_path / "gridbench" / cache._root().name
    monkeypatch.setattr(cache, "_root", lambda: root)

    @kernel
    def successor(x):
        return x + 1

    inputs = Inputs()
    with watching([inputs]), cache.sharing_compilation():
        assert successor(1) == 2
    assert list(root.rglob("*.kernel"))
    assert {*inputs.digests, *inputs.outputs} <= {Path(__file__)}
