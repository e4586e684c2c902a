"""Problems by name."""

from typing import Any

from gridbench.names import resolve
from gridbench.problems.base import Options, Problem
from gridbench.problems.classic import Classic
from gridbench.problems.constrained_dtlz import ConstrainedDtlz
from gridbench.problems.das_cmop import DasCmop
from gridbench.problems.dtlz import Dtlz, Dtlz5im
from gridbench.problems.dtlz_variants import DtlzVariant, ScaledDtlz
from gridbench.problems.knapsack import Knapsack
from gridbench.problems.kursawe import Kursawe
from gridbench.problems.lir_cmop import LirCmop
from gridbench.problems.maf import Maf
from gridbench.problems.maf_linked import Maf13, MafLarge
from gridbench.problems.maf_polygons import MafPolygon
from gridbench.problems.mmf import Mmf
from gridbench.problems.mop import Mop, Mop1, Mop3
from gridbench.problems.motsp import Motsp
from gridbench.problems.multimodal import Multimodal, OptionallyLocal
from gridbench.problems.mw import Mw
from gridbench.problems.pymoo import PREFIX, Pymoo
from gridbench.problems.real_world import RealWorld
from gridbench.problems.uf import Uf
from gridbench.problems.wfg import Wfg, Wfg1
from gridbench.problems.zdt import Zdt

_FIRST_MMF = ["MMF1", "MMF1Z", *(f"MMF{number}" for number in range(2, 10))]
_LATER_MMF = [
    *(f"MMF{number}" for number in (10, 11, 12, 13, 14, "14A", 15, "15A", "16L1", "16L2", "16L3")),
    *("SYM-PART-SIMPLE", "SYM-PART-ROTATED", "OMNI-TEST"),
]

SUITES = {
    "UF": [f"UF{number}" for number in range(1, 11)],
    "DTLZ": [f"DTLZ{number}" for number in range(1, 8)],
    "ZDT": [f"ZDT{number}" for number in (1, 2, 3, 4, 6)],
    "MOP": [f"MOP{number}" for number in range(1, 8)],
    "MMF": _FIRST_MMF,
    "MMF-ALL": [*_FIRST_MMF, "MMF1E", *_LATER_MMF],
    "MOTSP": ["MOTSP"],
    "WFG": [f"WFG{number}" for number in range(1, 10)],
    "MAF": [f"MAF{number}" for number in range(1, 8)],
    "MAF-ALL": [f"MAF{number}" for number in range(1, 16)],
    "C-DTLZ": ["C1-DTLZ1", "C1-DTLZ3", "C2-DTLZ2", "C3-DTLZ4"],
    "MW": [f"MW{number}" for number in range(1, 15)],
    "LIR-CMOP": [f"LIR-CMOP{number}" for number in range(1, 15)],
    "DAS-CMOP": [f"DAS-CMOP{number}" for number in range(1, 10)],
    "RE": [f"RE{number}" for number in (*range(21, 26), *range(31, 38), 41, 42, 61)],
}

PROBLEMS: dict[str, type[Options]] = {
    **dict.fromkeys(SUITES["UF"], Uf),
    **dict.fromkeys(SUITES["DTLZ"], Dtlz),
    "DTLZ5IM": Dtlz5im,
    **dict.fromkeys(SUITES["ZDT"], Zdt),
    "KUR": Kursawe,
    **dict.fromkeys(SUITES["MOP"], Mop),
    "MOP1": Mop1,
    "MOP3": Mop3,
    **dict.fromkeys([*_FIRST_MMF, "MMF1E"], Mmf),
    **dict.fromkeys(_LATER_MMF, Multimodal),
    **dict.fromkeys(["MMF10", "MMF11", "MMF12", "MMF13", "MMF15", "MMF15A"], OptionallyLocal),
    "MOTSP": Motsp,
    **dict.fromkeys(SUITES["WFG"], Wfg),
    "WFG1": Wfg1,
    **dict.fromkeys(SUITES["MAF"], Maf),
    **dict.fromkeys(["MAF8", "MAF9"], MafPolygon),
    "MAF10": Wfg1,
    **dict.fromkeys(["MAF11", "MAF12"], Wfg),
    "MAF13": Maf13,
    **dict.fromkeys(["MAF14", "MAF15"], MafLarge),
    **dict.fromkeys(["IDTLZ1", "IDTLZ2", "CDTLZ2"], DtlzVariant),
    **dict.fromkeys(["SDTLZ1", "SDTLZ2"], ScaledDtlz),
    **dict.fromkeys(SUITES["C-DTLZ"], ConstrainedDtlz),
    **dict.fromkeys(SUITES["MW"], Mw),
    **dict.fromkeys(SUITES["LIR-CMOP"], LirCmop),
    **dict.fromkeys(SUITES["DAS-CMOP"], DasCmop),
    **dict.fromkeys(["BNH", "SRN", "TNK", "OSY", "WELDED-BEAM"], Classic),
    **dict.fromkeys(SUITES["RE"], RealWorld),
    "KNAPSACK": Knapsack,
}


def find_problem(name: str) -> tuple[str, type[Options]]:
    """Return a problem's name as gridbench spells it, and the class of its options."""
    if name.lower().startswith(PREFIX):
        return PREFIX + name[len(PREFIX) :].strip().lower(), Pymoo
    canonical = resolve(name, PROBLEMS, "problem")
    return canonical, PROBLEMS[canonical]


def get_problem(name: str, **options: Any) -> Problem:
    """Build a built-in problem, or one of pymoo's if the name is like `pymoo:wfg4`.

    >>> get_problem("dtlz2", objectives=5)
    <DTLZ2: 14 variables, 5 objectives>
    """
    canonical, kind = find_problem(name)
    return kind.parse(options, canonical, "option").problem(canonical)
