"""Do the same jobs here and on an emulated platform, and compare the files that they write.

python .ci/same_results.py windows [JOB...]
python .ci/same_results.py arm [ALGORITHM...]
"""

import re
import subprocess
import sys
import tempfile
import time
from itertools import zip_longest
from pathlib import Path

CHECKOUT = Path(__file__).absolute().parent.parent
GRIDBENCH = [sys.executable, "-m", "gridbench"]

# Dominance, grid, decomposition, directions, indicator, steady state, swarm, differential
# evolution, constraints and multimodal.
FAMILIES = "nsga2 grea moead-de rvea ibea eps-moea mopso adap-mode ccmo dn-nsga2"

SLOW_PROBLEM = """
import time
import gridbench

@gridbench.define_problem(lower=[1, 1], upper=[4, 6], objectives=2, vectorized=False)
def beam(x):
    time.sleep(0.1)
    with open("calls.log", "a") as log:
        log.write("x")
    return x[0] * x[1], 100 / (x[0] * x[1] * x[1] * x[1])
"""


def gridbench(line: str) -> None:
    done = subprocess.run([*GRIDBENCH, *line.split()], capture_output=True)
    if done.returncode:
        sys.exit(f"gridbench {line}\n{done.stderr.decode(errors='replace')}")


def write(name: str, text: str) -> None:
    Path(name).write_text(text, encoding="utf-8", newline="\n")


def smoke() -> None:
    gridbench("run dgg_uf --smoke --jobs 2")


def tutorial() -> None:
    page = (CHECKOUT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    for text, name in re.findall(r"(?ms)^```\w+\n(# (\w+\.(?:py|yaml))\n.*?)^```", page):
        write(name, text)
    gridbench("run study.yaml --jobs 2")
    gridbench("table study.yaml --out table.tex")


def merge() -> None:
    for name, algorithm in (("first", "nsga2"), ("second", "grea")):
        write(f"{name}.yaml", f"{{algorithm: {algorithm}, problem: ZDT1, evaluations: 2000}}")
        gridbench(f"run {name}.yaml")
    gridbench("table first.yaml second.yaml --merge --out merged.tex")


def race() -> None:
    algorithms = "algorithms: [{name: grea, div: 4..12}, nsga2]"
    write("race.yaml", f"{{{algorithms}, problem: ZDT1, evaluations: 2000, tune: {{runs: 80}}}}")
    gridbench("run race.yaml --jobs 2")


def resume() -> None:
    """Kill a slow run halfway, and repeat the command."""
    write("slow.py", SLOW_PROBLEM)
    sizes = "population: 20, evaluations: 200, seeds: 1, probe: false, history: true"
    write("slow.yaml", f"{{algorithm: nsga2, problem: slow.py:beam, front: pooled, {sizes}}}")
    write("calls.log", "")
    with subprocess.Popen([*GRIDBENCH, "run", "slow.yaml"], stderr=subprocess.DEVNULL) as command:
        while command.poll() is None and Path("calls.log").stat().st_size < 100:
            time.sleep(0.05)
        command.kill()
    time.sleep(2)  # Its worker ends soon after.
    gridbench("run slow.yaml")
    gridbench("export slow.yaml --history")
    if (calls := Path("calls.log").stat().st_size) > 205:
        sys.exit(f"the resumed run made {calls} evaluations in all, for a budget of 200")


def solutions(algorithm: str) -> None:
    """Write the final solutions of two runs. Their scores would round otherwise on Arm."""
    from gridbench import minimize

    for problem in ("UF1", "MW8"):
        result = minimize(problem, algorithm, 2000, population=40)
        write(f"{algorithm}-{problem}.csv", repr([result.x.tolist(), result.f.tolist()]))


JOBS = {job.__name__: job for job in (smoke, tutorial, merge, race, resume)}


def files_of(python: str, name: str) -> dict[str, bytes]:
    """Do a job with that Python in an empty folder, and return the results that it wrote."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([python, __file__, "here", name], cwd=folder, check=True)
        files = (f for f in Path(folder).rglob("*") if f.suffix in (".csv", ".tex", ".json", ".md"))
        return {str(file.relative_to(folder)): file.read_bytes() for file in files}


def compare(platform: str, names: list[str]) -> bool:
    """Print whether each job gives the same bytes there, and return whether all do."""
    all_same = True
    for name in names or (JOBS if platform == "windows" else FAMILIES.split()):
        ours = files_of(sys.executable, name)
        theirs = files_of(str(CHECKOUT / ".ci" / f"{platform}-python"), name)
        differing = [file for file in ours | theirs if ours.get(file) != theirs.get(file)]
        print(f"{name}: {len(differing)} of {len(ours)} files differ", flush=True)
        for file in differing:
            here, there = (found.get(file, b"").splitlines(True) for found in (ours, theirs))
            first = next(pair for pair in zip_longest(here, there) if pair[0] != pair[1])
            print(f"  {file}: {first[0]!r:.200} here, {first[1]!r:.200} there", flush=True)
        all_same &= bool(ours) and not differing
    return all_same


if __name__ == "__main__":
    place, *names = sys.argv[1:]
    if place != "here":
        sys.exit(not compare(place, names))
    elif names[0] in JOBS:
        JOBS[names[0]]()
    else:
        solutions(names[0])
