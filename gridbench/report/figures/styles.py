"""One colour and marker for each algorithm of a study."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from matplotlib.colors import to_rgb

from gridbench.report.figures.model import BLACK, Appearance
from gridbench.setup_id import Competitor
from gridbench.spec.table_names import is_control

_RED = "#D7191C"
"""It is kept for the control."""
# The first ten differ clearly in hue or in lightness, and all stand out from the grey of a front.
_COLOURS = (
    *("#0060B0", "#E69500", "#009E73", "#8440B0", BLACK, "#4DB8F0"),
    *("#8C510A", "#EE77BB", "#A0B020", "#808080", "#005050", "#880044"),
)
# In grey these tell algorithms apart. The lengths share no factor, so that pairs are slow to recur.
_MARKERS = "os^Dvx*+<>dpX"
_DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (8, 2), (2.2, 2.2), (4, 1, 1, 1, 1, 1))


def _unlike(colour: str, chosen: Iterable[str]) -> bool:
    return all(math.dist(to_rgb(colour), to_rgb(other)) > 0.25 for other in chosen)


def _colours(wishes: list[str | None], control: int | None) -> list[str]:
    """Give each its wish, or else the colour of its place, unless that is like a wished one."""
    chosen = [wish for wish in wishes if wish]
    usual = [
        _RED if place == control else _COLOURS[place % len(_COLOURS)]
        for place in range(len(wishes))
    ]
    in_use = {colour for colour, wish in zip(usual, wishes, strict=True) if not wish}
    spare = (colour for colour in _COLOURS if colour not in in_use and _unlike(colour, chosen))
    return [
        wish or (colour if _unlike(colour, chosen) else next(spare, colour))
        for colour, wish in zip(usual, wishes, strict=True)
    ]


def styles_of(
    competitors: Iterable[Competitor], colours: Mapping[str, str | None], control: str | None
) -> dict[Competitor, Appearance]:
    """Style all of a study's competitors. Pass those picked away too, so that styles never shift.

    The settings of one algorithm differ in their dashes and in the filling of their marker. In a
    study of a single algorithm they are styled as algorithms are, unless `colours` gives it one.
    """
    competitors = list(dict.fromkeys(competitors))
    algorithms = list(dict.fromkeys(competitor.algorithm for competitor in competitors))
    owners = algorithms if len(algorithms) > 1 else algorithms * len(competitors)
    places = {
        one: algorithms.index(one.algorithm) if len(algorithms) > 1 else position
        for position, one in enumerate(competitors)
    }
    controls = [one for one in competitors if control and is_control(one, control)]
    bold = controls[0] if len(controls) == 1 < len(competitors) else None
    palette = _colours([colours.get(owner) for owner in owners], places[bold] if bold else None)
    styles, seen = {}, Counter[int]()
    for competitor, place in places.items():
        variant = place + seen[place]
        seen[place] += 1
        style = Appearance(palette[place], _MARKERS[place % len(_MARKERS)])
        if competitor == bold:
            styles[competitor] = replace(style, bold=True)
        else:
            dashes = _DASHES[variant % len(_DASHES)]
            styles[competitor] = replace(style, hollow=variant % 2 == 1, dashes=dashes)
    return styles
