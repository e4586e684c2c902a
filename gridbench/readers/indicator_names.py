"""What other tools call their indicators, and which way those are better."""

import unicodedata
from collections.abc import Iterable

from gridbench.indicators.catalog import INDICATORS
from gridbench.names import find, resolve

FEASIBLE_SHARE = "Feasible_rate"
HIGHER_IS_BETTER = {
    **dict.fromkeys((FEASIBLE_SHARE, "CPF", "PD", "Mean_HV", "Worst_HV"), True),
    **dict.fromkeys(("Task1_HV", "Task2_HV"), True),
    **dict.fromkeys(("DeltaP", "Spread", "Mean_IGD", "Worst_IGD", "Min_value"), False),
    **dict.fromkeys(("EP", "SPREAD", "GSPREAD"), False),
}
"""The directions of PlatEMO's and jMetal's indicators that keep their own names here."""

JMETALS = {"EP": "epsilon", "SPREAD": "spread", "GSPREAD": "spread"}
"""jMetal's indicators that equal a built-in one. Its two spreads each do for some objectives."""

# A column such as PlatEMO's Spread, or a parameter eps, only looks like one of these.
_ONLY_AS_SPELLED = ("epsilon", "spread")


def indicator_column(heading: str) -> str:
    """Return the built-in indicator that a heading means, or else the heading as it is."""
    plain = unicodedata.normalize("NFKC", heading)
    name = "hv" if find(plain, ["hypervolume"]) else find(plain, INDICATORS)
    return heading if name is None or name in _ONLY_AS_SPELLED else name


def resolve_column(name: str, known: Iterable[str], what: str) -> str:
    """Return the column of scores that `name` means, under our name for it or under jMetal's."""
    known = list(known)
    for theirs, ours in JMETALS.items():
        if not find(name, known) and find(name, [theirs, ours]):
            name = next((other for other in (ours, theirs) if other in known), name)
    return resolve(name, known, what)
