"""The names that people read: NSGA-II for `nsga2`, IGD+ for `igd_plus`. CSV files keep the ids."""

import re
from collections import Counter
from collections.abc import Iterable

from gridbench.indicators.catalog import INDICATORS
from gridbench.names import fold
from gridbench.storage.loading import Results

# For other tools' results, which store no printed name. Asking the classes would import numba.
PRINTED_ALGORITHMS = (
    *("PESA-II", "PESA-II+DGG", "MOPSO", "MOPSO+DGG", "NSGA-II", "MOEA/D", "IBEA", "NSLS"),
    *("GrEA", "ε-MOEA", "POGA", "HypE", "MSOPS", "HEMOA/GD", "MOEA/D-DE", "MOEA/D-M2M"),
    *("NSGA-II-Gr", "NSGA-II-Gr-CDdec", "NSGA-II-Gr-CDobj", "NSGA-II-Gr-CDws"),
    *("NSGA-II-CDdec", "NSGA-II-WSCD", "MO_Ring_PSO_SCD"),
    *("GrRMOPSO", "σ-MOPSO", "CD-MOPSO", "D²MOPSO"),  # noqa: RUF001
    *("NSGA-III", "RVEA", "SPEA2", "SPEA2+SDE", "SMS-EMOA", "AGE-MOEA", "SMPSO", "PAES"),
)
_BY_FOLD = {fold(name): name for name in PRINTED_ALGORITHMS}

ELSEWHERE = " (elsewhere)"
"""Ends the label of another tool's algorithm that is named like one of ours."""


def algorithm_name(label: str) -> str:
    """
    >>> [algorithm_name(label) for label in ("moead", "NSGAII", "mine")]
    ['MOEA/D', 'NSGA-II', 'mine']
    """
    bare = label.removesuffix(ELSEWHERE)
    return _BY_FOLD.get(fold(bare), bare) + label[len(bare) :]


def algorithm_names(studies: Iterable[Results]) -> dict[str, str]:
    """By label. Labels that would be printed alike are printed as they are."""
    names: dict[str, str] = {}
    for results in studies:
        for record in results.manifest.algorithms if results.manifest else ():
            names.setdefault(record.label, record.display)
        for label in results.runs["algorithm"].unique():
            names.setdefault(label, algorithm_name(label))
    uses = Counter(names.values())
    return {label: name if uses[name] == 1 else label for label, name in names.items()}


def indicator_name(name: str) -> str:
    """A column that is no indicator of gridbench's keeps its heading."""
    return INDICATORS[name].display_name if name in INDICATORS else name


def problem_name(label: str) -> str:
    """
    >>> [problem_name(label) for label in ("MAF3", "MMF1Z", "DTLZ5IM", "DTLZ2")]
    ['MaF3', 'MMF1z', 'DTLZ5(I,M)', 'DTLZ2']
    """
    irregular = {"MMF1Z": "MMF1z", "DTLZ5IM": "DTLZ5(I,M)"}
    return irregular.get(label) or re.sub(r"^MAF(?=\d+$)", "MaF", label)
