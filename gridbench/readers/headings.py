"""What the name of a column or an array says that it holds. Every reader goes by these."""

import re
from functools import lru_cache

from gridbench.names import fold

# A pattern fits a name in any case, with or without its punctuation: `f1` fits F_1 and f(1).
OBJECTIVE = r"(f|obj|objective)\d+|values[ _].+"  # The last are Optuna's.
VARIABLE = r"(x|var|variable)\d+|params[ _].+"
CONSTRAINT = r"g\d+|(cons?|constr|constraints?|popcon|ieq)\d*|systemattrsconstraints"
VIOLATION = r"(cv|(total|overall|sum)?(constr|constraints?)?violations?(degree|sum)?)\d*"
FEASIBLE = r"(is)?feasible|feas"
INFEASIBLE = r"(is)?infeasible"
VERDICT = f"{VIOLATION}|{FEASIBLE}|{INFEASIBLE}"
"""Names of a column that speaks for all the constraints."""
MARKS = f"{CONSTRAINT}|{VERDICT}"
"""Names of a column that marks infeasible solutions."""
ABOUT_CONSTRAINTS = r".*(constr(?!uct)|violat|feasib).*|(.*[ _])?cv([ _].*)?"
LIKE_A_CONSTRAINT = rf"{ABOUT_CONSTRAINTS}|[gh]|(c|h|eq|ceq)\d+|.*penalt.*"
"""Names that are often a constraint's, but that leave open which values violate it."""
LABELS = {
    "algorithm": "algorithm|alg|algo|method",
    "problem": "problem",
    "objectives": "objectives|nobj",
    "setting": "setting",
    "run": "seed|run|runid|executionid|replicate|set",
}
PROGRESS = "evaluations|nfe|generation|gen|iteration"
BOOKKEEPING = "|".join([*LABELS.values(), PROGRESS, r"id|index|number|unnamed\d+"])

_UNIT = re.compile(r"(?<=\d)\s*[\[(].*[\])]$")


@lru_cache(maxsize=4096)
def heading_key(name: str) -> str:
    """Fold a name, and drop the unit after a numbered one.

    >>> heading_key("G_1 [MPa]"), heading_key("Mass (kg)")
    ('g1', 'masskg')
    """
    return fold(_UNIT.sub("", name))


def fits(name: str, pattern: str) -> bool:
    """Tell whether a name is one of those that a pattern of this module describes."""
    return bool(name) and any(re.fullmatch(pattern, n, re.I) for n in (name, heading_key(name)))
