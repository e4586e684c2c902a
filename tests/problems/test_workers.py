"""`workers`: a generation is evaluated on several processes."""

import importlib
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from gridbench import GridbenchError, GridbenchWarning, define_problem, minimize

BOX = {"lower": [0, 0], "upper": [1, 1], "objectives": 2}
ONE = BOX | {"vectorized": False}


def run(problem, workers, algorithm="nsga2", **options):
    return minimize(problem, algorithm, 40, population=10, workers=workers, history=True, **options)


def test_results_do_not_depend_on_their_number(capfd):
    @define_problem(**BOX)
    def noisy(x):
        print("solving")
        return x + np.random.normal(size=x.shape)

    one, three = run(noisy, 1).history, run(noisy, 3).history
    assert one.equals(three)
    assert (one.f1 - one.x1).round(9).nunique() == 40
    assert capfd.readouterr().out == ""


def test_a_function_without_noise_gives_what_it_does_without_workers():
    problem = define_problem(**ONE, constraints=1, repair=lambda x: x.round(2))(
        lambda x, tilt=2: ((x[0], tilt * x[1] - x[0]), x[0] - 0.5)
    )
    assert run(problem, 2).history.equals(run(problem, None).history)


def test_they_work_at_the_same_time_and_are_gone_afterwards(tmp_path):
    @define_problem(**ONE)
    def meeting(x):
        (tmp_path / str(os.getpid())).touch()
        deadline = time.monotonic() + 60
        while len(list(tmp_path.iterdir())) < 3:
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return x

    run(meeting, 3)
    assert len(processes := [int(file.name) for file in tmp_path.iterdir()]) == 3
    assert not any(map(is_running, processes))


def is_running(process):
    import psutil

    try:
        return psutil.Process(process).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_one_child_at_a_time_gains_nothing():
    with pytest.warns(GridbenchWarning, match="one child at a time, and so gains nothing"):
        run(define_problem(**BOX)(lambda x: x), 2, "paes")


def test_a_worker_that_dies_is_a_failed_evaluation():
    def crashing(x):
        if x[0] == 1:
            os._exit(3)
        return x

    with pytest.warns(GridbenchWarning, match="1 by a worker's death: exit status 3"):
        result = run(define_problem(**ONE, failures="discard")(crashing), 2, initial=[[1, 0.5]])
    assert result.history.f1.isna().tolist() == [True] + [False] * 39
    with pytest.raises(GridbenchError, match=r"died \(exit status 3\).*x = \[1.0, 0.5\].*discard"):
        run(define_problem(**ONE)(crashing), 2, initial=[[1, 0.5]])


def test_an_exception_is_raised_with_the_users_line():
    with pytest.raises(KeyError, match=r"(?s)steel.*test_workers.py:\d+.*discard"):
        run(define_problem(**ONE)(lambda x: {}["steel"]), 1)


def test_an_exception_that_cannot_be_pickled_is_told_in_words():
    class MeshError(Exception):
        def __init__(self, cells, reason):
            super().__init__(f"{cells} cells: {reason}")

    def meshing(x):
        raise MeshError(7, "inverted")

    with pytest.raises(GridbenchError, match="MeshError: 7 cells: inverted"):
        run(define_problem(**ONE)(meshing), 1)


def test_a_function_that_cannot_be_sent():
    lock = threading.Lock()
    with pytest.raises(GridbenchError, match=r"cannot be sent to workers: .*lock"):
        run(define_problem(**BOX)(lambda x: lock and x), 2)


def test_workers_that_share_a_scratch_file_are_stopped(tmp_path):
    @define_problem(**ONE)
    def sharing(x):
        (tmp_path / "input.txt").write_text(str(x[0]))
        (tmp_path / "input.txt").read_text()
        time.sleep(30)

    with pytest.raises(GridbenchError, match=r"several workers write .*input.txt"):
        run(sharing, 2)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_their_programs_end_with_the_run(stop, project):
    script = """
        import signal, subprocess, gridbench
        signal.signal(signal.SIGINT, signal.default_int_handler)
        @gridbench.define_problem(lower=[0], upper=[1], objectives=2, vectorized=False)
        def simulate(x):
            subprocess.run("touch $$.pid; exec sleep 100", shell=True)
        gridbench.minimize(simulate, "nsga2", workers=2)
    """
    command = [sys.executable, project.write("run.py", script)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        while len(list(Path().glob("*.pid"))) < 2:
            assert process.poll() is None
            time.sleep(0.05)
        os.killpg(process.pid, getattr(signal, stop))
        process.communicate(timeout=30)  # The programs hold its pipe open for as long as they run.
    assert process.returncode == -getattr(signal, stop)


def test_they_see_a_module_as_it_is_in_memory(project, monkeypatch):
    project.write("materials.py", "LOAD = 1\ndef loaded(x):\n    return LOAD * x")
    monkeypatch.syspath_prepend(project.folder)
    materials = importlib.import_module("materials")
    materials.LOAD = 2
    history = run(define_problem(**BOX)(materials.loaded), 1).history
    assert (history.f1 == 2 * history.x1).all()


def test_a_module_that_starts_workers_when_they_import_it(project, monkeypatch):
    module = """
        import threading, gridbench
        LOCK = threading.Lock()
        def locked(x):
            return LOCK and x
        problem = gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2)(locked)
        gridbench.minimize(problem, "nsga2", workers=1)
    """
    project.write("unguarded.py", module)
    monkeypatch.syspath_prepend(project.folder)
    with pytest.raises(GridbenchError, match="when it is imported"):
        importlib.import_module("unguarded")
