"""One colour and marker for each algorithm of a study."""

from collections import Counter
from collections.abc import Iterable

from gridbench.report.figures.model import Appearance
from gridbench.setup_id import Competitor

GREY = "#D0D0D0"

# After Okabe and Ito's and Paul Tol's colours for colour-blind readers, the pale ones darkened so
# that they stand out from GREY in print.
_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#B85C92", "#000000", "#B07800"),
    *("#2E9BD6", "#882255", "#7D7D26", "#332288", "#117733", "#666666"),
)
# In grey these tell algorithms apart. The lengths share no factor, so that pairs are slow to recur.
_MARKERS = "os^Dvx*+<>dpX"
_DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (8, 2), (2.2, 2.2), (4, 1, 1, 1, 1, 1))


def styles_of(competitors: Iterable[Competitor]) -> dict[Competitor, Appearance]:
    """Pass all of a study's competitors, shown or not, so that styles never shift.

    The settings of one algorithm differ in their dashes and in the filling of their marker. In a
    study of a single algorithm, they are styled as algorithms are.
    """
    competitors = list(dict.fromkeys(competitors))
    algorithms = list(dict.fromkeys(competitor.algorithm for competitor in competitors))
    styles, seen = {}, Counter[str]()
    for position, competitor in enumerate(competitors):
        own = variant = position
        if len(algorithms) > 1:
            own = algorithms.index(competitor.algorithm)
            variant = own + seen[competitor.algorithm]
            seen[competitor.algorithm] += 1
        styles[competitor] = Appearance(
            _COLOURS[own % len(_COLOURS)],
            _MARKERS[own % len(_MARKERS)],
            hollow=variant % 2 == 1,
            dashes=_DASHES[variant % len(_DASHES)],
        )
    return styles
