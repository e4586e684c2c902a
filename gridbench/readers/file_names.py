"""What a file's name and folder say of the run in it, in jMetal's and PlatEMO's layouts."""

import re
from pathlib import Path
from typing import NamedTuple

from gridbench.messages import warn

_JMETAL = re.compile(r"FUN[._-]?(\d{1,9})(\.(tsv|csv|txt))?")
_PLATEMO = re.compile(r"(.+_.+)_M(\d{1,3})(?:_D(\d{1,9}))?_(\d{1,9})\.mat")


class Labels(NamedTuple):
    """Empty, or 0, where unknown."""

    algorithm: str = ""
    problem: str = ""
    objectives: int = 0
    variables: int = 0
    setting: str = ""
    run: str = ""


def jmetal_labels(path: Path) -> Labels | None:
    """Of ALGORITHM/PROBLEM/FUN.n.tsv, or FUNn.csv."""
    found, folder = _JMETAL.fullmatch(path.name), path.resolve().parent
    return Labels(folder.parent.name, folder.name, run=str(int(found[1]))) if found else None


def jmetal_partner(path: Path) -> Path | None:
    """The VAR file beside a FUN file, or the reverse, whether it exists or not."""
    other = {"FUN": "VAR", "VAR": "FUN"}
    name = re.sub(r"(?<![A-Za-z])(FUN|VAR)(?![A-Za-z])", lambda m: other[m[0]], path.name, count=1)
    return path.with_name(name) if name != path.name else None


def holds_variables(path: Path) -> bool:
    return bool(re.search(r"(?<![A-Za-z])VAR(?![A-Za-z])", path.name))


def platemo_labels(path: Path) -> Labels | None:
    """Of ALGORITHM/ALGORITHM_PROBLEM_Mm_Dd_n.mat. Both names may have underscores."""
    found, folder = _PLATEMO.fullmatch(path.name), path.resolve().parent.name
    if not found:
        return None
    if found[1].startswith(f"{folder}_"):
        algorithm, problem = folder, found[1][len(folder) + 1 :]
    else:
        algorithm, _, problem = found[1].partition("_")
        if "_" in problem:
            warn(
                f"{path} is read as {algorithm} on {problem}. "
                "For another algorithm, put it in a folder of that name"
            )
    return Labels(algorithm, problem, int(found[2]), int(found[3] or 0), run=str(int(found[4])))


def settings_of(runs: list[Labels]) -> list[str]:
    """The number of variables tells apart the runs of a problem that comes in several sizes."""
    sizes: dict[tuple[str, int], set[int]] = {}
    for run in runs:
        sizes.setdefault((run.problem, run.objectives), set()).add(run.variables)
    return [
        f"variables={run.variables}" if len(sizes[run.problem, run.objectives]) > 1 else run.setting
        for run in runs
    ]
