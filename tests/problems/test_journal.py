"""The journal: a run resumes to the same bytes, and pays for no evaluation twice."""

import random
import subprocess
import sys
import zlib

import numpy as np
import pytest

from gridbench import Genetic, GridbenchError, define_problem, get_algorithm
from gridbench.algorithms.registry import ALGORITHMS
from gridbench.problems import journal as journals
from gridbench.problems.journal import journal_count, journal_reads, journal_sample
from gridbench.search.solve import EvaluationOptions, solve

BOX = {"lower": [0, 0, 0], "upper": [1, 1, 1], "objectives": 2}


@pytest.fixture
def journal(tmp_path, monkeypatch):
    """A path for a journal, with every function counted as slow."""
    monkeypatch.setattr(journals, "SLOW_SECONDS", 0)
    monkeypatch.setattr(journals, "QUICK_SECONDS", 0)
    return tmp_path / "journals" / "run"


def line(x):
    return np.stack([x[..., 0], 1 - x[..., 0] + x[..., 1] * x[..., 2]], axis=-1)


def noisy(x):
    noise = np.random.normal(size=(*x.shape[:-1], 1)) + random.gauss(0, 1)
    return line(x) + noise / 100


def rough(x):
    """It has noise, a constraint, and regions where it raises or gives NaN."""
    if x[1] > 0.9:
        raise RuntimeError("no mesh")
    return noisy(x) * (np.nan if x[2] > 0.9 else 1), x[0] - 0.9


class Counted:
    """A problem that counts its solutions, and can be killed as it starts on one of them."""

    def __init__(self, function, **declared):
        def counted(x):
            rows = len(np.atleast_2d(x))
            if self.paid + rows > self.kill_at:
                self.left_behind = self.journal.read_bytes() if self.journal.exists() else b""
                raise KeyboardInterrupt
            self.paid += rows
            return function(x)

        self.problem = define_problem(**BOX | declared)(counted)

    def run(self, algorithm, budget, journal=None, kill_at=np.inf, **options):
        self.paid, self.kill_at, self.journal = 0, kill_at, journal
        kind = get_algorithm(algorithm) if isinstance(algorithm, str) else algorithm
        options = EvaluationOptions(history=True, journal=journal, **options)
        result = solve(self.problem, kind(population=20), budget, 7, options=options)
        arrays = result.x, result.f, result.g, *result.evaluated[:3]
        return [array.tobytes() for array in arrays], result.failures, result.remarks

    def kill(self, algorithm, budget, journal, at):
        """As SIGKILL does, it leaves the file as it was at that moment."""
        with pytest.raises(KeyboardInterrupt):
            self.run(algorithm, budget, journal, kill_at=at)
        journal.parent.mkdir(exist_ok=True)
        journal.write_bytes(self.left_behind)
        return self.paid


@pytest.mark.parametrize("name", ALGORITHMS)
def test_every_algorithm_resumes_to_the_same_bytes_and_repeats_nothing(name, journal):
    moment = zlib.crc32(name.encode()) % 150
    for counted in (
        Counted(rough, constraints=1, vectorized=False, failures="discard"),
        Counted(line),
    ):
        unbroken = counted.run(name, 150)
        paid = counted.kill(name, 150, journal, at=moment)
        assert counted.run(name, 150, journal) == unbroken
        assert paid + counted.paid == 150
        journal.unlink()


def test_it_resumes_more_than_once_with_whole_batches_of_noise_and_exceptions(journal):
    def flaky(x):
        if len(x) > 1 and np.random.random() < 0.2:
            raise RuntimeError("licence server")
        return noisy(x)

    counted = Counted(flaky, failures="discard")
    unbroken = counted.run("nsga2", 400)
    assert unbroken[1][0]["count"] == 20
    paid = sum(counted.kill("nsga2", 400, journal, at) for at in (7, 70, 200))
    assert counted.run("nsga2", 400, journal) == unbroken
    assert paid + counted.paid == 400


class Drawing(Genetic):
    def mate(self, population, run):
        return np.random.randint(len(population), size=len(population))


@pytest.mark.parametrize("function", [line, noisy])
def test_an_algorithm_that_draws_from_the_global_generators_resumes_too(function, journal):
    counted = Counted(function)
    unbroken = counted.run(Drawing, 200)
    paid = counted.kill(Drawing, 200, journal, at=130)
    assert counted.run(Drawing, 200, journal) == unbroken
    assert paid + counted.paid == 200


@pytest.mark.parametrize(
    ("function", "vectorized", "cost"),
    # The noise of the last, short batch is not that of a whole one.
    [(line, True, 40), (line, False, 40), (noisy, False, 40), (noisy, True, 50)],
)
def test_a_larger_budget_pays_for_the_rest(function, vectorized, cost, journal):
    counted = Counted(function, vectorized=vectorized)
    unbroken = counted.run("nsga2", 150)
    counted.run("nsga2", 110, journal)
    assert counted.run("nsga2", 150, journal) == unbroken
    assert counted.paid == cost
    assert counted.run("nsga2", 110, journal) == counted.run("nsga2", 110)


@pytest.mark.parametrize("function", [line, noisy])
def test_solutions_that_come_up_again_are_served_after_the_runs_diverge(function, journal):
    class ByBudget(Genetic):
        def vary(self, x, parents, run):
            return super().vary(x, np.roll(parents, run.budget // 100), run)

    counted = Counted(function, kinds="integer", upper=[3, 3, 3], vectorized=False)
    unbroken = counted.run(ByBudget, 200)
    counted.run(ByBudget, 100, journal)
    assert counted.run(ByBudget, 200, journal) == unbroken
    # Noise that another course of the run would not have drawn is never served.
    assert counted.paid < 140 if function is line else 140 < counted.paid <= 180


def test_a_torn_or_damaged_line_costs_only_its_own_call(journal):
    counted = Counted(noisy, vectorized=False)
    unbroken = counted.run("nsga2", 60, journal)
    whole = journal.read_bytes()
    middle = whole.index(b"\n", len(whole) // 2) + 30
    damaged = whole[:middle] + b"\0" + whole[middle + 1 :]
    for text, lost in [(whole[:-cut], 1) for cut in (1, 5, 40)] + [(damaged, 1), (b"\xff[", 60)]:
        journal.write_bytes(text)
        assert counted.run("nsga2", 60, journal) == unbroken
        assert counted.paid <= lost
        counted.run("nsga2", 60, journal)
        assert counted.paid == 0


def test_a_run_in_which_all_failed_is_tried_again(journal):
    licences = []
    counted = Counted(lambda x: line(x) * licences[0], failures="discard")
    with pytest.raises(GridbenchError, match="40 of 40"):
        counted.run("nsga2", 40, journal)
    licences.append(1)
    assert counted.run("nsga2", 40, journal) == counted.run("nsga2", 40)


def test_a_result_that_stopped_the_run_is_not_replayed(journal):
    faults = [np.nan]
    counted = Counted(lambda x: line(x) * (faults or [1]).pop(), vectorized=False)
    with pytest.raises(GridbenchError, match="NaN"):
        counted.run("nsga2", 40, journal)
    counted.run("nsga2", 40, journal)
    assert counted.paid == 21


def test_a_sample_and_a_count(journal):
    assert (journal_sample(journal, 3), journal_count(journal)) == (None, 0)
    counted = Counted(lambda x: np.where(x[:, :1] < 0.5, np.nan, line(x)), failures="discard")
    counted.run("nsga2", 70, journal)
    x, outputs = journal_sample(journal, 3)
    assert len(np.unique(x, axis=0)) == 3
    assert np.array_equal(outputs, line(x))
    assert journal_count(journal) == 70


def test_it_records_the_files_that_were_read_before_and_after_resuming(journal):
    counted = Counted(line)
    counted.run("nsga2", 40, journal, reads=lambda: {"steel.csv": "1a"})
    counted.run("nsga2", 60, journal, reads=lambda: {"pine.csv": None})
    assert journal_reads(journal) == {"steel.csv": "1a", "pine.csv": None}
    assert (counted.paid, journal_count(journal)) == (20, 60)


def test_a_journal_that_cannot_be_written_costs_only_a_remark(journal):
    counted = Counted(line)
    arrays, _, (remark,) = counted.run("nsga2", 40, journal / "elsewhere" / "run")
    assert "could not be written" in remark
    assert arrays == counted.run("nsga2", 40)[0]
    assert not journal.parent.exists()


class Clock:
    """Stands in for the time, so that a function is as slow as a test says."""

    def __init__(self, monkeypatch):
        self.now = 0.0
        for module in ("problems.slow", "search.timed"):
            monkeypatch.setattr(f"gridbench.{module}.perf_counter", lambda: self.now)

    def taking(self, seconds):
        def function(x):
            self.now += seconds(counted.paid)
            return line(x)

        counted = Counted(function, vectorized=False)
        return counted


@pytest.mark.parametrize(
    ("seconds", "kept"),
    [
        (lambda paid: 0.009, False),
        (lambda paid: 0.5 if paid == 1 else 1e-5, False),  # Its first call imports something.
        (lambda paid: 0.011, True),
        (lambda paid: 1e-5 if paid < 50 else 1, True),
        (lambda paid: 0.005 if paid < 250 else 1, True),
    ],
)
def test_it_is_kept_whole_once_the_function_is_slow(seconds, kept, tmp_path, monkeypatch):
    counted, journal = Clock(monkeypatch).taking(seconds), tmp_path / "run"
    counted.run("nsga2", 300, journal)
    assert journal.exists() == kept
    counted.run("nsga2", 300, journal)
    assert counted.paid == (0 if kept else 300)


def test_the_calls_that_follow_a_long_replay_are_kept(tmp_path, monkeypatch):
    counted = Clock(monkeypatch).taking(lambda paid: 0.011)
    for budget, cost in (600, 600), (620, 20), (620, 0):
        counted.run("nsga2", budget, tmp_path / "run")
        assert counted.paid == cost


def test_a_hiccup_of_a_quick_function_starts_no_journal(tmp_path, monkeypatch):
    counted = Clock(monkeypatch).taking(lambda paid: 0.1 if paid == 250 else 1e-5)
    counted.kill("nsga2", 300, tmp_path / "run", at=260)
    assert journal_count(tmp_path / "run") == 0


def test_a_slow_call_after_many_quick_ones_is_kept(tmp_path, monkeypatch):
    counted = Clock(monkeypatch).taking(lambda paid: 3600 if paid == 250 else 1e-5)
    counted.kill("nsga2", 300, tmp_path / "run", at=250)
    assert journal_count(tmp_path / "run") == 250


def test_replayed_evaluations_use_up_a_time_limit_as_they_first_did(tmp_path, monkeypatch):
    counted, journal = Clock(monkeypatch).taking(lambda paid: 60), tmp_path / "run"
    unbroken = counted.run("nsga2", 1000, time_limit=4000)
    assert counted.paid == 80
    counted.kill("nsga2", 1000, journal, at=50)
    assert counted.run("nsga2", 1000, journal, time_limit=4000) == unbroken
    counted.run("nsga2", 1000, journal, time_limit=6500)
    assert counted.paid == 40


SCRIPT = """
import os, signal, sys, time
from pathlib import Path
import numpy as np
import gridbench
from gridbench.search.solve import EvaluationOptions, solve

algorithm, workers, kill_at, run = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), os.getpid()

@gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, vectorized=False)
def slow(x):
    with open("calls", "a") as calls:
        calls.write(".")
    if os.path.getsize("calls") >= kill_at > 0:
        os.kill(run, signal.SIGKILL)
        time.sleep(60)
    time.sleep(0.011)
    return x[0], 1 - x[0] + x[1] + np.random.normal() / 100

options = EvaluationOptions(journal=Path("journal"), workers=workers or None)
result = solve(slow, gridbench.get_algorithm(algorithm)(population=10), 40, 1, options=options)
print(result.f.tobytes().hex())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGKILL")
@pytest.mark.parametrize(("algorithm", "workers"), [("moead", 0), ("nsga2", 3)])
def test_a_real_kill(algorithm, workers, project):
    """The script has no `__main__` guard. Its output closes only once its workers are gone too."""

    def run(kill_at):
        command = [sys.executable, "run.py", algorithm, str(workers), str(kill_at)]
        return subprocess.run(command, capture_output=True, text=True, timeout=50)

    project.write("run.py", SCRIPT)
    assert run(kill_at=27).returncode == -9
    resumed = run(kill_at=0).stdout
    assert 41 <= len(project.read("calls")) <= 40 + max(workers, 1)
    (project / "journal").unlink()
    assert resumed == run(kill_at=0).stdout != ""
