"""However a command ends, the programs that its problem started end too."""

import os
import signal
import sys
from contextlib import suppress

import psutil
import pytest
from running.test_interruptions import is_alive, wait_until

PROBLEM = """
import os, pathlib, subprocess, sys, time
import gridbench

@gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, vectorized=False)
def p(x):
    subprocess.Popen([sys.executable, "-S", "sim.py", "parent"])
    while not pathlib.Path("crash").exists():
        time.sleep(0.02)
    pathlib.Path("crash").unlink()
    os._exit(1)
"""
SIMULATOR = """
import os, pathlib, signal, subprocess, sys, time
if sys.argv[1] == "parent":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(pathlib.Path("tidied").touch()))
    subprocess.Popen([sys.executable, "-S", "sim.py", "child"])
else:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
pathlib.Path(f"{os.getpid()}.pid").touch()
time.sleep(300)
"""
SPEC = "{algorithm: nsga2, problem: own.py:p, seeds: 1, indicators: [{name: hv, reference: 2}]}"


@pytest.mark.parametrize("how", ["Ctrl-C", "terminate", "kill", "crash"])
def test_a_program_and_its_child_end(project, how):
    if how == "Ctrl-C" and sys.platform == "win32":
        pytest.skip("Windows sends Ctrl-C to a whole console, which the tests share")
    project.write("own.py", PROBLEM)
    project.write("sim.py", SIMULATOR)
    project.write("study.yaml", SPEC)

    def programs():
        found = []
        for file in project.folder.glob("*.pid"):
            with suppress(psutil.NoSuchProcess):
                found.append(psutil.Process(int(file.stem)))
        return found

    with project.start("run", "study.yaml", "--jobs", 1) as command:
        try:
            wait_until(lambda: len(programs()) == 2)
            started = programs()
            if how == "Ctrl-C":
                os.killpg(command.pid, signal.SIGINT)
            elif how == "crash":
                project.write("crash", "")
            else:
                getattr(command, how)()
            wait_until(lambda: not any(map(is_alive, started)), 30)
            assert (project / "tidied").exists() == (how != "kill" and sys.platform != "win32")
        finally:
            command.kill()
            for program in programs():
                with suppress(psutil.NoSuchProcess):
                    program.kill()
