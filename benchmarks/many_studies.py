"""Picking, merging and reuse grow no faster than the runs."""

from pathlib import Path
from tempfile import TemporaryDirectory

import gridbench
from benchmarks.measure import cpu, report, unit

SPEC = {"algorithm": "grea", "problem": "ZDT1", "variables": 2, "indicators": "spacing"}
SPEC |= {"population": 4, "evaluations": 4, "seeds": 100}


def costs(runs):
    """The setups grow in number, and each has 100 seeds."""
    spec = SPEC | {"div": range(1, runs // 100 + 1)}
    with TemporaryDirectory() as folder:
        a, b = Path(folder, "a"), Path(folder, "b")
        gridbench.run_study(spec, out=folder, name="a", jobs=1)
        return {
            "reuse": cpu(lambda: gridbench.run_study(spec, out=folder, name="b", jobs=1))[0],
            "picking": cpu(lambda: gridbench.open_study(a, only=["grea", "ZDT", "div=7"]).tables)[
                0
            ],
            "merging": cpu(lambda: gridbench.open_study(a, b).tables)[0],
        }


def growth():
    costs(1000)  # Loads the libraries.
    small, large, one_unit = costs(10_000), costs(100_000), unit()
    for job, seconds in large.items():
        what = f"{job}: time for 100,000 runs over that for 10,000"
        report(what, seconds / small[job], most=11, remark=f"{seconds / one_unit:.1f} units")
