"""Every algorithm on problems of every suite: is runs.csv the same under each setting?

To try another Python too, install gridbench there: make bench ONLY=bytes OTHER_PYTHON=/its/path
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from benchmarks.measure import report
from benchmarks.processors import GENERIC_CODE, PLAIN_C_LIBRARY, PLAIN_NUMPY
from gridbench.algorithms.registry import ALGORITHMS, find_algorithm
from gridbench.problems.registry import SUITES

_ENDS = {name: None for names in SUITES.values() for name in (names[0], names[-1])}
ENDS = [name for name in _ENDS if name not in ("MOTSP", "RE61")] + ["RE35"]
STUDIES = {
    "suites": {
        "algorithms": list(ALGORITHMS),
        "problems": [*ENDS, "KUR", "WELDED-BEAM", "KNAPSACK"],
        "indicators": ["hv", "spacing"],
    },
    "fronts": {
        "algorithms": list(ALGORITHMS),
        "problems": ["MMF4"],
        "indicators": ["igd", "igd_plus", "gd", "hv_normalized", "igdx", "psp"],
    },
    "many": {
        "algorithms": [name for name in ALGORITHMS if name != "sms-emoa"],
        "problems": ["DTLZ4"],
        "objectives": 8,
        "indicators": ["igd", "hv"],
    },
    "tours": {
        "algorithms": [name for name in ALGORITHMS if find_algorithm(name)[1].permutations],
        "problems": ["MOTSP"],
        "objectives": 3,
        "indicators": ["hv"],
    },
}


def rows_under(python, settings):
    with TemporaryDirectory() as folder:
        specs = [Path(folder, f"{name}.yaml") for name in STUDIES]
        for spec in specs:
            sizes = {"population": 40, "evaluations": 2000, "seeds": 1}
            spec.write_text(yaml.safe_dump(STUDIES[spec.stem] | sizes))
        command = [python, "-m", "gridbench", "run", *specs]
        done = subprocess.run(
            command, cwd=folder, env=os.environ | settings, capture_output=True, text=True
        )
        if done.returncode:
            sys.exit(done.stderr)
        files = (Path(folder, "results", name, "runs.csv") for name in STUDIES)
        return [row for file in files for row in file.read_bytes().splitlines(keepends=True)[1:]]


def compare():
    settings = {
        "the C library without FMA": (sys.executable, PLAIN_C_LIBRARY),
        "NumPy without its SIMD paths": (sys.executable, PLAIN_NUMPY),
        "kernels for a generic processor": (sys.executable, GENERIC_CODE),
    }
    if other := os.environ.get("OTHER_PYTHON"):
        ask = "import sys, numpy; print('Python', sys.version[:6], 'NumPy', numpy.__version__)"
        settings[subprocess.check_output([other, "-c", ask], text=True).strip()] = other, {}
    here = rows_under(sys.executable, {})
    for name, setting in settings.items():
        pairs = zip(here, rows_under(*setting), strict=True)
        differing = [row.decode().strip() for row, there in pairs if row != there]
        remark = f"of {len(here)}" + "".join(f"\n    {row}" for row in differing[:10])
        report(f"{name}: rows that differ", len(differing), most=0, remark=remark)
