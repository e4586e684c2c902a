"""A real `dask scheduler` and `dask worker` processes, on 127.0.0.1."""

import json
import os
import pickle
import shutil
import socket
import subprocess
import sys
from concurrent.futures import Future
from pathlib import Path

import pytest
from distributed import KilledWorker
from test_interruptions import SLOW, wait_until

import gridbench
from gridbench.running import cluster
from gridbench.running.tasks import Outcome, Task
from gridbench.spec.recipes import Recipe

SPEC = "algorithms: [nsga2, grea]\nproblems: [slow.py:slow, ZDT1]\nevaluations: 300\nseeds: 12\n"

needs_dask = pytest.mark.skipif(
    sys.platform == "win32" and "WINEPREFIX" in os.environ,
    reason="Dask waits for ever for wine's clock to be as coarse as that of Windows",
)


class Dask:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def scheduler(self):
        self._start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        file = self.folder / "scheduler.json"
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def _start(self, *arguments, **environment):
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        self.processes.append(
            subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *local],
                cwd=self.folder,
                env=os.environ | environment,
                stderr=subprocess.DEVNULL,
            )
        )
        return self.processes[-1]

    def worker(self, **environment):
        return self._start("worker", self.address, "--nthreads", "1", "--no-nanny", **environment)

    def stop(self):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture
def dask(project, tmp_path_factory, request):
    project.write("slow.py", SLOW)
    project.write("study.yaml", SPEC)
    started = Dask(tmp_path_factory.mktemp("elsewhere"))
    request.addfinalizer(started.stop)
    started.scheduler()
    return started


@needs_dask
def test_the_bytes_of_joblib_with_no_shared_files_and_a_killed_worker(project, dask):
    project.shell("run", "study.yaml", "--jobs", 2, "--out", "local")
    with project.start("run", "study.yaml", "--scheduler", dask.address, "--wait", 120) as command:
        wait_until((project / "results/study/runs.sqlite").exists)
        (project / "slow.py").unlink()
        doomed = dask.worker(PAUSE="0.2")
        wait_until((dask.folder / "started").exists)
        dask.worker()
        doomed.kill()
        dask.worker()
        message = command.communicate(timeout=200)[1]
    assert command.returncode == 0, message
    assert project.read("results/study/runs.csv") == project.read("local/study/runs.csv")


@needs_dask
def test_no_workers_and_then_a_worker_of_another_version(project, dask):
    run = "run", "study.yaml", "--scheduler", dask.address, "--wait"
    assert "no workers" in project.shell(*run, 0.5, status=2).stderr
    other = (
        shutil.copytree(Path(gridbench.__file__).parent, dask.folder / "gridbench") / "__init__.py"
    )
    other.write_text(other.read_text().replace(gridbench.__version__, "0.0.0"))
    dask.worker()
    assert (
        "version mismatch: a worker has gridbench 0.0.0"
        in project.shell(*run, 120, status=2).stderr
    )


@needs_dask
def test_an_unreachable_scheduler(project, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert "cannot reach" in project.refuse("run", "dgg_uf", "--scheduler", address)


def test_without_the_extra(project, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "[cluster]" in project.refuse("run", "dgg_uf", "--scheduler", "unused")


def test_a_run_that_only_waited_on_a_killed_worker_is_not_blamed():
    """Dask fails every run that was assigned to a worker at its last death, as this client does."""

    class Client:
        status, waiting = "running", []

        def submit(self, function, task, *_, **__):
            self.waiting.append((pickle.loads(task), Future()))
            return self.waiting[-1][1]

        def nthreads(self):
            deadly = any(task.key == "bad" for task, _ in self.waiting)
            while self.waiting:
                task, future = self.waiting.pop()
                if deadly:
                    future.set_exception(KilledWorker(task.key, None, 3))
                else:
                    future.set_result(pickle.dumps(Outcome(task.key, task.seed)))
            return {"worker": 1}

    tasks = (Task(key, 1, Recipe("ZDT1"), Recipe("nsga2"), 100) for key in ("good", "bad"))
    outcomes = [one for batch in cluster.Cluster(Client(), 10).run(tasks, 0) for one in batch]
    assert {outcome.key: outcome.failure for outcome in outcomes} == {
        "good": None,
        "bad": "it kept killing its worker",
    }
