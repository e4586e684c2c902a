"""`make bench`: the speed and memory targets, each beside a peer measured in the same run.

The slowest parts run only by name, as in `make bench ONLY=scale`, or with `ONLY=all`.
"""

import os
import platform
import sys
import time
from importlib.metadata import version

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

from benchmarks import (
    algorithms,
    auto_div,
    experiments,
    figures,
    growth,
    hypervolume,
    many_studies,
    measure,
    own_algorithms,
    peers,
    real_problems,
    recent_algorithms,
    same_bytes,
    slow_problems,
    tuning,
)
from benchmarks.processors import this_processor

PARTS = {
    "peers": peers.compare,
    "genoxide": peers.compare_genoxide,
    "own": own_algorithms.compare,
    "rivals": peers.compare_rivals,
    "recent": recent_algorithms.speed,
    "algorithms": algorithms.costs,
    "scoring": algorithms.scoring,
    "start": experiments.start_up,
    "plot": figures.plot,
    "runner": experiments.runner,
    "slow": slow_problems.compare,
    "growth": growth.time_growth,
    "memory": growth.memory,
}
ON_REQUEST = {
    "floor": algorithms.floors,
    "configs": experiments.table_configs,
    "scale": growth.many_runs,
    "tune": tuning.compare,
    "studies": many_studies.growth,
    "quality": recent_algorithms.quality,
    "bytes": same_bytes.compare,
    "div": auto_div.auto_div,
    "real": real_problems.compare,
    "hv": hypervolume.errors,
}

known = PARTS | ON_REQUEST
chosen = known if sys.argv[1:] == ["all"] else sys.argv[1:] or PARTS
if unknown := set(chosen) - known.keys():
    sys.exit(f"unknown part {unknown.pop()}. Choose from: {', '.join(known)}, all")
libraries = (
    f"{name} {version(name)}" for name in ("numba", "genoxide", "pygmo", "pymoo", "platypus-opt")
)
print(f"{this_processor()}, {os.cpu_count()} cores, {platform.system()}")
print(f"Python {platform.python_version()}, {', '.join(libraries)}")
for name in chosen:
    print(f"\n{name} (one unit is now {measure.unit():.3f} s)", flush=True)
    start = time.perf_counter()
    known[name]()
    print(f"  ({time.perf_counter() - start:.0f} s)")
print(f"\n{len(measure.missed)} targets missed on {this_processor()}", *measure.missed, sep="\n  ")
sys.exit(bool(measure.missed))
