"""However a problem comes to give other values, its stored runs are not reused."""

import os
import re
import sqlite3
import sys
import threading
import time
from contextlib import closing

import pytest
import yaml

import gridbench

PROBLEM = """
import ctypes, json, os, shutil, sqlite3, subprocess, sys, tempfile
from subprocess import check_output
import numpy as np
import gridbench

def optional_module():
    sys.path.append("lib")
    try:
        from settings import K
    except ImportError:
        return 1
    return K

def rewritten_deck():
    with open("deck.json") as file:
        deck = json.load(file)
    with open("deck.json", "w") as file:
        json.dump(deck | {{"x": 0}}, file)
    return deck["load"]

def copied_folder():
    with tempfile.TemporaryDirectory() as folder:
        return len(os.listdir(shutil.copytree("template", folder + "/case")))

def read_in_c():
    library = ctypes.CDLL("msvcrt" if os.name == "nt" else None)
    library.fopen.restype = ctypes.c_void_p
    file = ctypes.c_void_p(library.fopen(b"in.txt", b"r"))
    digit = library.fgetc(file)
    library.fclose(file)
    return chr(digit)

def database():
    connection = sqlite3.connect("file:my%20data.db?mode=ro", uri=True)
    return connection.execute("select k from t").fetchone()[0]

@gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2)
def p(x):
    return float({}) * np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])
"""
SPEC = """
algorithm: nsga2
problem: own.py:p
indicators: [{name: hv, reference: 9}]
population: 8
evaluations: 16
seeds: 1
"""


def text(name, form="{}", date=None):
    def change(project, k):
        file = project.write(name, form.replace("{}", str(k)))
        file.chmod(0o755)
        moment = time.time() - 9 + k if date is None else date + k - 1
        os.utime(file, (moment, moment))
        time.sleep(0.06)  # A file that changed just as the run began counts as its output.

    return change


def appears(name, content):
    def change(project, k):
        (project / name).parent.mkdir(exist_ok=True)
        if k == 2:
            project.write(name, content)

    return change


def table(project, k):
    with closing(sqlite3.connect("my data.db")) as connection:
        connection.executescript(f"drop table if exists t; create table t as select {k} as k")


def variable(project, k):
    os.environ["LOAD"] = str(k)


def shell(line):
    return f"check_output({line!r}, shell=True)"


IN_AN_HOUR = time.time() + 3600
PROGRAM = text("bin/sim", "#!/bin/sh\necho {}")
# Each is what the problem computes its factor from, and what sets that to 1 and then to 2.
SEEN_IN_FILES = {
    "quoted": (shell('cat "my data.txt"'), text("my data.txt")),
    "after cd": (shell("cd sub && cat in.txt"), text("sub/in.txt")),
    "joined": ("check_output(['awk', '-fa.awk'])", text("a.awk", "BEGIN{print {}}")),
    "on the path": ("check_output(['sim'], cwd='/')", PROGRAM),
    "on a shell's path": (shell("true; sim | cat"), PROGRAM),
    "future": ("check_output(['cat', 'a.txt'])", text("a.txt", date=IN_AN_HOUR)),
    "opened": ("(os.system('true'), open('a.txt').read())[1]", text("a.txt", date=IN_AN_HOUR)),
    "epoch": ("check_output(['cat', 'a.txt'])", text("a.txt", date=0)),
    "uri": ("database()", table),
    "kernel": ("open('blur.kernel').read()", text("blur.kernel")),
    "copied": ("1 + copied_folder()", appears("template/b", "")),
}
SEEN_IN_VALUES = {
    "file appears": ("1 + os.path.exists('more.txt')", appears("more.txt", "")),
    "module appears": ("optional_module()", appears("lib/settings.py", "K = 2")),
    "rewritten": ("rewritten_deck()", text("deck.json", '{"load": {}}')),
    "environment": ("os.environ['LOAD']", variable),
    "a program's own file": (shell("cat in.*"), text("in.txt")),
    "C library": ("read_in_c()", text("in.txt")),
    "a file's size": (
        "os.path.getsize('in.txt')",
        lambda project, k: project.write("in.txt", "x" * k),
    ),
    "installed": (
        "__import__('runpy').run_path('site-packages/k.py')['K']",
        text("site-packages/k.py", "K={}"),
    ),
}


def made(project):
    said = project.call("run", "study.yaml", "--debug").stderr
    return int(re.search(r"(\d+) made now", said)[1])


@pytest.mark.parametrize("case", SEEN_IN_FILES | SEEN_IN_VALUES)
def test_a_change_makes_the_run_again(project, monkeypatch, case):
    factor, change = (SEEN_IN_FILES | SEEN_IN_VALUES)[case]
    if sys.platform == "win32" and re.search("check_output|system", factor):
        pytest.skip("it runs the programs of a POSIX shell")
    monkeypatch.setenv("PATH", str(project / "bin"), prepend=os.pathsep)
    monkeypatch.setenv("LOAD", "")
    monkeypatch.setattr(sys, "path", sys.path[:])
    project.write("own.py", PROBLEM.format(factor))
    project.write("study.yaml", SPEC + f"probe: {case in SEEN_IN_VALUES}")
    change(project, 1)
    assert (made(project), made(project)) == (1, 0)
    before = gridbench.load_fronts("results/study")["f1"]
    change(project, 2)
    assert made(project) == 1
    assert gridbench.load_fronts("results/study")["f1"].tolist() == (2 * before).tolist()


@pytest.mark.parametrize("noise", ["np.random.normal(1, 0.1)", "1 + len(x) * 1e-7"])
def test_noise_and_rounding_make_no_run_again(project, noise):
    project.write("own.py", PROBLEM.format(noise))
    project.write("study.yaml", SPEC)
    assert (made(project), made(project)) == (1, 0)


def test_a_file_that_a_problems_workers_read_counts(project):
    project.write("own.py", PROBLEM.format("open('a.txt').read()"))
    project.write("study.yaml", SPEC + "probe: false\nworkers: 1")
    for k, count in ((1, 1), (1, 0), (2, 1)):
        text("a.txt")(project, k)
        assert made(project) == count


def test_a_front_that_changes_is_scored_against_anew(project):
    own = PROBLEM.format(1).replace("=2)", "=2, front=lambda: np.loadtxt('front.txt'))")
    project.write("own.py", own)
    project.write("study.yaml", SPEC.replace("{name: hv, reference: 9}", "igd"))
    for front in ([[0, 1], [1, 0]], [[0, 5], [5, 0]]):
        project.write("front.txt", "\n".join(f"{a} {b}" for a, b in front))
        made(project)
        f = gridbench.load_fronts("results/study")[["f1", "f2"]].to_numpy()
        assert gridbench.load("results/study")["igd"][0] == gridbench.indicators.igd(f, front)


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege on Windows")
@pytest.mark.parametrize(("link", "listed"), [("d.txt", "d.txt"), ("data", "data/d.txt")])
def test_listed_data_may_be_a_link(project, link, listed):
    target = project.write("shared/data/d.txt", "1")
    project.write("code/own.py", PROBLEM.format(1))
    project.write("code/study.yaml", SPEC + f"files: [{listed}]")
    (project / "code" / link).symlink_to(target if link == listed else target.parent)
    project.call("run", "code/study.yaml", "--debug")
    target.write_text("2")
    assert "1 still to make" in project.call("run", "code/study.yaml", "--dry-run").stdout


def test_one_of_several_closures_of_one_name_holds_a_lock(project):
    def closure(held):
        return gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2)(
            lambda x: (x, held)[0]
        )

    held = [threading.Lock(), *range(5)]
    problems = [{"name": closure(each), "label": f"p{k}"} for k, each in enumerate(held)]
    spec = yaml.safe_load(SPEC.replace("problem: own.py:p", "")) | {"problems": problems}
    with pytest.warns(gridbench.GridbenchWarning, match="lock"):
        assert not gridbench.run_study(spec, jobs=1).failures
