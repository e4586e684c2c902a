"""A study of a slow problem resumes from its journal, unless the problem has changed."""

import gridbench

PROBLEM = """
    import os, time
    from pathlib import Path
    import gridbench

    @gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, vectorized=False)
    def slow(x):
        with open("calls", "a") as calls:
            calls.write(".")
        if os.path.getsize("calls") > 15 and os.path.exists("outage"):
            raise RuntimeError("no licence")
        time.sleep(0.011)
        # Only the first solution uses this file, so asking for a few others cannot show a change.
        scale = float(Path("scale.txt").read_text()) if x[0] == 1 else 1
        return x[0], scale * (2 - x[0]) + x[1]
"""
SPEC = """
    algorithms: [nsga2]
    problems: [{name: "p.py:slow", initial: start.csv}]
    indicators: [{name: hv, reference: 9}]
    population: 10
    evaluations: 20
    seeds: 1
    history: true
    probe: false
    workers: 1
"""


def test_a_journal_is_set_aside_when_a_file_that_it_depends_on_changes(project):
    def run(status=0):
        project.write("calls", "")
        project.call("run", "s.yaml", "--debug" if status == 0 else "--jobs=1", status=status)
        return len(project.read("calls"))

    def first_value():
        return gridbench.open_study("results/s").history().f2[0]

    for name, text in {"p.py": PROBLEM, "s.yaml": SPEC, "outage": ""}.items():
        project.write(name, text)
    project.write("start.csv", "1,0\n")
    project.write("scale.txt", "1")
    run(status=1)
    (project / "outage").unlink()
    project.write("scale.txt", "2")
    assert (run(), first_value()) == (20, 2)
    project.write("scale.txt", "1")
    assert run() == 5  # The first journal serves again.
    assert first_value() == 1
    project.write("scale.txt", "3")  # That run only replayed the solution that reads it.
    assert (run(), first_value()) == (20, 3)
