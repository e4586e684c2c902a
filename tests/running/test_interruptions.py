"""Killed commands and killed workers lose nothing."""

import random
import re
import signal
import sys
import time
from contextlib import suppress

import psutil
import pytest

SLOW = """
    import os, pathlib, time
    import numpy as np
    import gridbench

    @gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, front=[[0, 1], [1, 0]])
    def slow(x):
        pathlib.Path("started").touch()
        time.sleep(float(os.environ.get("PAUSE", 0)))
        return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])
"""
KILL = getattr(signal, "SIGKILL", signal.SIGTERM)  # On Windows, SIGTERM kills outright.
SPEC = "algorithms: [nsga2, grea]\nproblem: slow.py:slow\nevaluations: 300\nseeds: {}\n"


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        # `is_running` notices when the id has gone to another process, as it soon does on Windows.
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def stop(project, how, delay):
    """Signal the command `delay` after its first evaluation, and see its workers go."""
    (project / "started").unlink(missing_ok=True)
    with project.start("run", "study.yaml", "--jobs", 2) as command:
        wait_until(lambda: (project / "started").exists() or command.poll() is not None)
        workers = psutil.Process(command.pid).children(recursive=True)
        time.sleep(delay)
        command.send_signal(how)
        wait_until(lambda: not any(map(is_alive, workers)), 30)
        return command.communicate(timeout=30)[1], command.returncode


def files_of(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.csv")}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these to one process")
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_the_earlier_tables(project, monkeypatch, how):
    project.write("slow.py", SLOW)
    project.write("study.yaml", SPEC.format(2))
    project.shell("run", "study.yaml")
    earlier = files_of(project / "results")
    project.write("study.yaml", SPEC.format(100))
    monkeypatch.setenv("PAUSE", "0.05")
    message, status = stop(project, how, 0.3)
    assert status == 130
    assert message.endswith("the same command resumes.\n"), message
    assert "Traceback" not in message, message
    assert files_of(project / "results") == earlier


def test_twenty_kills_end_in_the_bytes_of_an_unbroken_run(project, monkeypatch):
    project.write("slow.py", SLOW)
    project.write("study.yaml", SPEC.format(250))
    project.shell("run", "study.yaml", "--out", "unbroken")
    moments = random.Random(1)
    monkeypatch.setenv("PAUSE", "0.03")
    for _ in range(20):
        assert stop(project, KILL, moments.uniform(0, 1))[1] == (
            1 if sys.platform == "win32" else -KILL
        )
    last = project.shell("run", "study.yaml", env={"PAUSE": "0"}).stderr
    assert 0 < int(re.search(r"(\d+) made now", last)[1]) < 500
    assert files_of(project / "results") == files_of(project / "unbroken")


def test_a_killed_worker_costs_only_the_run_that_keeps_killing_it(project):
    project.write(
        "killer.py",
        """
        import os, pathlib, signal
        import gridbench

        class Killer(gridbench.Algorithm):
            always: bool = False

            def search(self, run):
                mark = pathlib.Path("died")
                if self.always or not mark.exists():
                    if not self.always:
                        mark.touch()
                    os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
                while True:
                    yield run.sample(self.population)
    """,
    )
    project.write(
        "study.yaml",
        """
        algorithms:
          - {name: "killer.py:Killer", label: once}
          - {name: "killer.py:Killer", label: always, always: true}
          - nsga2
        problem: ZDT1
        evaluations: 200
        seeds: 1
    """,
    )
    result = project.shell("run", "study.yaml", "--jobs", 2, status=1)
    assert re.findall("failed: (.*) on ZDT1.*worker died 3 times", result.stderr) == ["always"]
    assert re.findall(r"ZDT1,2,,(\w+)", project.read("results/study/runs.csv")) == ["nsga2", "once"]
