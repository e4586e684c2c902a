"""`make bench`: every speed and memory target, each beside a peer measured in the same run."""

import os
import platform
import sys
from importlib.metadata import version

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

from tests.speed import algorithms, experiments, growth, measure, peers

PARTS = {
    "peers": peers.compare,
    "algorithms": algorithms.costs,
    "floor": algorithms.floors,
    "scoring": algorithms.scoring,
    "start": experiments.start_up,
    "configs": experiments.table_configs,
    "runner": experiments.runner,
    "growth": growth.time_growth,
    "memory": growth.memory,
}

if unknown := set(sys.argv[1:]) - PARTS.keys():
    sys.exit(f"unknown part {unknown.pop()}. Choose from: {', '.join(PARTS)}")
libraries = (f"{name} {version(name)}" for name in ("numba", "pygmo", "pymoo", "platypus-opt"))
print(f"Python {platform.python_version()}, {', '.join(libraries)}, {os.cpu_count()} cores")
for name in sys.argv[1:] or PARTS:
    print(f"\n{name} (one unit is now {measure.unit():.2f} s)")
    PARTS[name]()
print(f"\n{len(measure.missed)} targets missed", *measure.missed, sep="\n  ")
sys.exit(bool(measure.missed))
