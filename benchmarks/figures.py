"""What `gridbench plot` costs."""

from pathlib import Path
from shutil import rmtree
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.measure import command, report


def plot():
    """Time all the figures of dgg_uf. They show median runs, so five seeds cost what thirty do."""
    with TemporaryDirectory() as folder:
        command(folder, "run", "dgg_uf", "--runs", 5)
        study, costs = Path(folder, "results/scratch/dgg_uf"), []
        for _ in range(3):
            costs.append(command(folder, "plot", study))
            files = len(list((study / "figures").iterdir()))
            rmtree(study / "figures")
    report(
        f"plot dgg_uf, {files} figures: units of wall time",
        median(cost["units"] for cost in costs),
        most=25,
        remark=f"{median(cost['seconds'] for cost in costs):.1f} s",
    )
