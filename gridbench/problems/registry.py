"""Problems by name."""

from typing import Any

from gridbench.names import resolve
from gridbench.problems.base import Options, Problem
from gridbench.problems.dtlz import Dtlz, Dtlz5im
from gridbench.problems.kursawe import Kursawe
from gridbench.problems.mmf import Mmf
from gridbench.problems.mop import Mop, Mop3
from gridbench.problems.motsp import Motsp
from gridbench.problems.pymoo import PREFIX, Pymoo
from gridbench.problems.uf import Uf
from gridbench.problems.zdt import Zdt

SUITES = {
    "UF": [f"UF{number}" for number in range(1, 11)],
    "DTLZ": [f"DTLZ{number}" for number in range(1, 8)],
    "ZDT": [f"ZDT{number}" for number in (1, 2, 3, 4, 6)],
    "MOP": [f"MOP{number}" for number in range(1, 8)],
    "MMF": ["MMF1", "MMF1Z", *(f"MMF{number}" for number in range(2, 10))],
    "MOTSP": ["MOTSP"],
}

PROBLEMS: dict[str, type[Options]] = {
    **dict.fromkeys(SUITES["UF"], Uf),
    **dict.fromkeys(SUITES["DTLZ"], Dtlz),
    "DTLZ5IM": Dtlz5im,
    **dict.fromkeys(SUITES["ZDT"], Zdt),
    "KUR": Kursawe,
    **dict.fromkeys(SUITES["MOP"], Mop),
    "MOP3": Mop3,
    **dict.fromkeys(SUITES["MMF"], Mmf),
    "MOTSP": Motsp,
}


def find_problem(name: str) -> tuple[str, type[Options]]:
    """The canonical name, and the class of its options."""
    if name.lower().startswith(PREFIX):
        return PREFIX + name[len(PREFIX) :].strip().lower(), Pymoo
    canonical = resolve(name, PROBLEMS, "problem")
    return canonical, PROBLEMS[canonical]


def get_problem(name: str, **options: Any) -> Problem:
    """A built-in problem, or pymoo's as `pymoo:wfg4`.

    >>> get_problem("dtlz2", objectives=5)
    <DTLZ2: 14 variables, 5 objectives>
    """
    canonical, kind = find_problem(name)
    return kind.parse(options, canonical, "option").problem(canonical)
