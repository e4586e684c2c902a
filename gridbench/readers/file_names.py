"""What a file's name and folder say of the run in it, in other tools' layouts."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from gridbench.messages import warn

_JMETAL = re.compile(r"FUN[._-]?(\d{1,9})(\.(tsv|csv|txt))?")
_PLATEMO = re.compile(r"(.+_.+)_M(\d{1,3})(?:_D(\d{1,9}))?_(\d{1,9})\.mat")
GEATPY_OBJECTIVES = "ObjV.csv"
_CONSTRAINTS_BESIDE = {
    "ObjV": ("CV",),
    "F": ("CV", "G"),
    "FUN": ("CV",),
    "PopObj": ("PopCon",),
    "obj": ("con",),
    "objs": ("cons",),
}
_OBJECTIVES_WORD = re.compile(rf"(?<![A-Za-z])({'|'.join(_CONSTRAINTS_BESIDE)})(?![A-Za-z])")
_CONSTRAINT_WORDS = ("cv", "CV", "constraints", "violation", "violations", "feasible")


class Labels(NamedTuple):
    """What is known of a run. A label is empty, or 0, where it is unknown."""

    algorithm: str = ""
    problem: str = ""
    objectives: int = 0
    variables: int = 0
    setting: str = ""
    run: str = ""
    is_platemos: bool = False


def jmetal_labels(path: Path) -> Labels | None:
    """Read the labels in ALGORITHM/PROBLEM/FUN.n.tsv, or FUNn.csv."""
    found, folder = _JMETAL.fullmatch(path.name), path.resolve().parent
    return Labels(folder.parent.name, folder.name, run=str(int(found[1]))) if found else None


def jmetal_partner(path: Path) -> Path | None:
    """Return the VAR file beside a FUN file, or the reverse, whether it exists or not."""
    other = {"FUN": "VAR", "VAR": "FUN"}
    name = re.sub(r"(?<![A-Za-z])(FUN|VAR)(?![A-Za-z])", lambda m: other[m[0]], path.name, count=1)
    return path.with_name(name) if name != path.name else None


def holds_variables(path: Path) -> bool:
    return bool(re.search(r"(?<![A-Za-z])VAR(?![A-Za-z])", path.name))


def constraint_partners(path: Path) -> dict[str, Path]:
    """Find the files that hold a file's constraints, as CV.csv does beside ObjV.csv or F.csv."""
    if not (found := _OBJECTIVES_WORD.search(path.name)):
        return {}
    before, after = path.name[: found.start()], path.name[found.end() :]
    partners = {
        word: path.with_name(before + word + after) for word in _CONSTRAINTS_BESIDE[found[0]]
    }
    return {word: partner for word, partner in partners.items() if partner.is_file()}


def possible_constraint_files(path: Path) -> list[Path]:
    """Find the files beside one whose names hint at constraints, such as front_cv.csv."""
    starts = ("", f"{path.stem}_")
    names = [start + word + path.suffix for start in starts for word in _CONSTRAINT_WORDS]
    names.append(path.name.replace("FUN", "CON"))
    places = [path.parent / name for name in names if name != path.name]
    return list(filter(os.path.isfile, places))  # `Path.is_file` fails on too long a name.


def platemo_labels(path: Path) -> Labels | None:
    """Read the labels in ALGORITHM/ALGORITHM_PROBLEM_Mm_Dd_n.mat. Names may have underscores."""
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
    return Labels(
        algorithm,
        problem,
        int(found[2]),
        int(found[3] or 0),
        run=str(int(found[4])),
        is_platemos=True,
    )


def settings_of(runs: list[Labels]) -> list[str]:
    """Return each run's setting: its number of variables, if its problem comes in several sizes."""
    sizes: dict[tuple[str, int], set[int]] = {}
    for run in runs:
        sizes.setdefault((run.problem, run.objectives), set()).add(run.variables)
    return [
        f"variables={run.variables}" if len(sizes[run.problem, run.objectives]) > 1 else run.setting
        for run in runs
    ]
