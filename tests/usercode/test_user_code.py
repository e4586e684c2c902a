"""A user's file behaves as in a script, and all that it reads decides whether a run is reused."""

import multiprocessing
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import gridbench
from gridbench.spec.parse import read_spec
from gridbench.spec.plan import make_plan
from gridbench.storage.loading import open_single
from gridbench.study.staleness import out_of_date

HEAD = """
    import numpy as np
    import gridbench

    box = gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2)

    def line(x):
        return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])
"""
SPEC = """
algorithm: nsga2
problems: {}
indicators: [{{name: hv, reference: [9, 9]}}]
population: 20
evaluations: 60
seeds: 2
"""


def made(project, *options, spec="study.yaml"):
    return int(re.search(r"(\d+) made now", project.call("run", spec, *options).stderr)[1])


def why_stale(spec):
    return out_of_date(read_spec(spec), lambda: make_plan(spec), open_single("results/study"))


def fronts(problem):
    return gridbench.load_fronts("results/study").query(f"problem == '{problem}'")


def test_data_and_modules_count_though_no_spec_lists_them(project):
    project.write(
        "code/own.py",
        HEAD
        + """
    import functools, sys
    from pathlib import Path

    HERE = Path(__file__).parent
    sys.path.append(str(HERE / "lib"))
    import offsets
    AT_IMPORT = np.load(HERE / "first.npy") if (HERE / "first.npy").exists() else 0
    once = functools.cache(lambda: float((HERE / "once.txt").read_text()))

    @box
    def shifted(x):
        from parts import late
        extras = sum(float(file.read_text()) for file in (HERE / "extras").glob("*.txt"))
        here = np.loadtxt("here.txt")
        return line(x) + offsets.EXTRA + AT_IMPORT + once() + late.EXTRA + extras + here
    """,
    )
    project.write("code/other.py", HEAD + "    other = box(line)")
    project.write("code/study.yaml", SPEC.format("own.py:shifted, other.py:other"))
    modules = "code/lib/offsets.py", "code/lib/parts/late.py"
    texts = dict.fromkeys(modules, "EXTRA = {}") | {"code/once.txt": "{}", "here.txt": "{}"}
    for name, text in (texts | {"code/extras/a.txt": "{}"}).items():
        project.write(name, text.format(0))

    def run():
        return made(project, "--debug", spec="code/study.yaml")

    def stale():
        return why_stale(Path("code/study.yaml"))

    assert (run(), run(), stale()) == (4, 0, None)
    first = project.read("results/study/runs.csv")
    for shift, (name, text) in enumerate((texts | {"code/extras/new.txt": "{}"}).items(), 1):
        project.write(name, text.format(1))
        assert "a file that it reads" in stale()
        assert (run(), stale()) == (2, None), name
        assert int(fronts("shifted")["f1"].min()) == shift
    (project / "code/extras/new.txt").unlink()
    for name, text in texts.items():
        project.write(name, text.format(0))
    assert run() == 0
    assert project.read("results/study/runs.csv") == first


def test_a_pool_and_a_cached_kernel_work_as_in_a_script(project, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    project.write(
        "own.py",
        HEAD
        + """
    import concurrent.futures, multiprocessing, numba

    @numba.njit(cache=True)
    def fast(x):
        return x * np.ones(2)

    def simulate(row):
        return line(row[None])[0] + np.loadtxt("shift.txt")

    @box
    def pooled(x):
        with concurrent.futures.ProcessPoolExecutor(1) as pool:
            return fast(np.array(list(pool.map(simulate, x))))

    @box
    def spawned(x):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            return pool.apply(line, [x])

    plain = box(line)
    """,
    )
    spec = SPEC.format("own.py:plain, own.py:pooled, own.py:spawned") + "probe: false"
    project.write("study.yaml", spec.replace("60", "20").replace("seeds: 2", "seeds: 1"))
    project.write("shift.txt", "0")
    assert made(project, "--jobs", 1) == 3
    assert gridbench.load("study.yaml")["hv"].nunique() == 1
    project.write("shift.txt", "1")
    if multiprocessing.get_all_start_methods()[0] == "fork":  # A spawned pool's reads are unseen.
        planned = project.call("run", "study.yaml", "--dry-run").stdout
        assert re.search("[23] still to make", planned)
    assert list(project.folder.glob("__pycache__/own.fast*.nbi"))
    script = "from own import *; fast(np.ones((2, 2))); print(len(fast.stats.cache_hits))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "1\n"


@pytest.mark.skipif(sys.platform == "win32", reason="it runs the programs of a POSIX shell")
def test_a_file_on_a_programs_command_line_counts_and_its_output_does_not(project):
    project.write(
        "own.py",
        HEAD
        + """
    import os

    @box
    def external(x):
        os.system("cat shift.txt > out.txt 2> errors.txt")
        return line(x) + np.loadtxt("out.txt")
    """,
    )
    project.write("study.yaml", SPEC.format("own.py:external"))
    for shift, count in (("0", 2), ("0", 0), ("1", 2)):
        os.utime(project.write("shift.txt", shift), (1, 1))
        assert made(project, "--debug") == count
    assert fronts("external")["f1"].min() >= 1


def test_workers_take_turns_at_a_scratch_file(project):
    project.write(
        "own.py",
        HEAD
        + """
    import os, time
    from pathlib import Path

    @box
    def external(x):
        Path(f"{os.getpid()}.pid").touch()
        np.savetxt("input.tmp", x)
        for _ in range(1200):  # Until the second worker is here too.
            if len(list(Path().glob("*.pid"))) > 1:
                break
            time.sleep(0.05)
        time.sleep(0.05)
        return line(np.loadtxt("input.tmp", ndmin=2))
    """,
    )
    project.write("study.yaml", SPEC.format("own.py:external") + "probe: false")
    said = project.call("run", "study.yaml", "--jobs", 2).stderr
    assert re.search("warning: several runs write .*input.tmp, so they now take turns", said)
    assert (fronts("external")["f1"] == fronts("external")["x1"]).all()


def test_starting_a_program_under_several_workers_is_warned_of_once(project):
    project.write(
        "own.py",
        HEAD
        + """
    import subprocess, sys

    plain = box(line)

    @box
    def external(x):
        subprocess.run([sys.executable, "-S", "-c", "open('notes.txt', 'w')"])
        return line(x)
    """,
    )
    project.write("study.yaml", SPEC.format("own.py:plain, own.py:external") + "probe: false")
    (warning,) = re.findall("warning: .*", project.call("run", "study.yaml", "--jobs", 2).stderr)
    assert re.search("external starts another program.*its own folder", warning)
    assert "notes.txt" not in warning
    assert "warning" not in project.call("run", "study.yaml", "--debug", "--force").stderr


def test_a_scripts_problem_fails_with_its_file_and_line(project):
    def broken(x):
        return {}["steel"]

    problem = gridbench.define_problem(lower=[0], upper=[1], objectives=2, front=[[0, 0]])(broken)
    study = gridbench.run_study({"algorithm": "nsga2", "problem": problem, "seeds": 1}, jobs=1)
    assert re.search(r"test_user_code.py:\d+: return {}", study.failures[0].cause)


def test_coupled_rows_are_refused_unless_the_probe_is_off(project):
    project.write("own.py", HEAD + "    summed = box(lambda x: line(x) + np.sum(x))")
    project.write("study.yaml", SPEC.format("ZDT1, own.py:summed"))
    assert re.search(r"study.yaml:2: .*own.py:8\).*axis=1", project.refuse("run", "study.yaml"))
    project.write("study.yaml", SPEC.format("ZDT1, own.py:summed") + "probe: false")
    assert made(project, "--debug") == 4


def test_a_file_that_changes_folder_keeps_it_to_itself(project):
    project.write(
        "code/own.py",
        HEAD
        + """
    import os
    os.chdir(os.path.dirname(__file__))
    moved = box(lambda x: line(x) + np.loadtxt("shift.txt"))
    """,
    )
    project.write("code/study.yaml", SPEC.format("own.py:moved"))
    for shift, count in (("0", 2), ("0", 0), ("1", 2)):
        project.write("code/shift.txt", shift)
        assert made(project, "--debug", spec="code/study.yaml") == count
    assert Path.cwd() == project.folder
    assert (project / "results/study/runs.csv").exists()


def test_debug_stops_at_a_breakpoint_and_shows_the_whole_traceback(project):
    project.write(
        "own.py",
        HEAD
        + """
    def stiffness():
        return {}["steel"]

    @box
    def broken(x):
        breakpoint()
        return stiffness()
    """,
    )
    project.write("study.yaml", SPEC.format("own.py:broken"))
    command = [*project.command, "run", "study.yaml", "--debug"]
    done = subprocess.run(command, input="p x.shape\nc\n", capture_output=True, text=True)
    assert done.returncode == 1
    assert "(20, 2)" in done.stdout
    assert re.search(r"(?s)Traceback.*in broken.*in stiffness.*KeyError: 'steel'", done.stderr)


@pytest.mark.parametrize("problem", ["ZDT1", "own.py:plain"])
@pytest.mark.parametrize(
    ("old", "new", "stale"),
    [
        ("seeds: 2", "runs: 2\nranks: true\ntitle: New", False),
        ("60", "6e1", False),
        ("60", "80", True),
        ("seeds: 2", "seeds: 3", True),
        ("[9, 9]", "[9, 8]", True),
        ("nsga2", "grea", True),
    ],
)
def test_only_a_change_of_style_leaves_results_up_to_date(project, problem, old, new, stale):
    project.write("own.py", HEAD + "    open('ran', 'w').close()\n    plain = box(line)")
    project.write("study.yaml", SPEC.format(problem))
    made(project, "--debug")
    (project / "ran").unlink(missing_ok=True)
    spec = project.write("study.yaml", SPEC.format(problem).replace(old, new))
    assert bool(why_stale(spec)) == stale
    assert not (project / "ran").exists()
