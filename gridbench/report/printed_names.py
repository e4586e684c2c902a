"""The names that people read: NSGA-II for `nsga2`, IGD+ for `igd_plus`. CSV files keep the ids."""

import re
from collections import Counter
from collections.abc import Iterable

from gridbench.algorithms.registry import ALGORITHMS
from gridbench.indicators.catalog import INDICATORS
from gridbench.names import fold
from gridbench.storage.results import Results

# For other tools' results, which store no printed name.
_BY_FOLD = {
    fold(spelling): entry.printed_name
    for name, entry in ALGORITHMS.items()
    for spelling in (name, entry.printed_name)
}

ELSEWHERE = " (elsewhere)"
"""Ends the label of another tool's algorithm that is named like one of ours."""


def algorithm_name(label: str) -> str:
    """Return the printed name of the built-in that a label names, or else the label.

    >>> [algorithm_name(label) for label in ("moead", "NSGAII", "mine")]
    ['MOEA/D', 'NSGA-II', 'mine']
    """
    bare = label.removesuffix(ELSEWHERE)
    return _BY_FOLD.get(fold(bare), bare) + label[len(bare) :]


def algorithm_names(studies: Iterable[Results]) -> dict[str, str]:
    """Map each label to its printed name. Labels that would be printed alike stay as they are."""
    names: dict[str, str] = {}
    for results in studies:
        for record in results.manifest.algorithms if results.manifest else ():
            names.setdefault(record.label, record.display)
        for label in results.runs["algorithm"].unique():
            names.setdefault(label, algorithm_name(label))
    uses = Counter(names.values())
    return {label: name if uses[name] == 1 else label for label, name in names.items()}


def indicator_name(name: str) -> str:
    """Return an indicator's printed name. Any other column keeps its heading."""
    return INDICATORS[name].display_name if name in INDICATORS else name


def problem_name(label: str) -> str:
    """Return a problem's name as its paper spells it.

    >>> [problem_name(label) for label in ("MAF3", "MMF1Z", "DTLZ5IM", "DTLZ2")]
    ['MaF3', 'MMF1z', 'DTLZ5(I,M)', 'DTLZ2']
    """
    irregular = {"MMF1Z": "MMF1z", "DTLZ5IM": "DTLZ5(I,M)"}
    return irregular.get(label) or re.sub(r"^MAF(?=\d+$)", "MaF", label)
