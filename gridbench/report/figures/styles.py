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


def _colours(given: list[str | None], control: int | None) -> list[str]:
    """Choose a colour for each place: the spec's if one is `given`, and else the usual one.

    A usual colour that looks like a given one is replaced by a spare one.
    """
    chosen = [own for own in given if own]
    usual = [_RED if k == control else _COLOURS[k % len(_COLOURS)] for k in range(len(given))]
    in_use = {colour for colour, own in zip(usual, given, strict=True) if not own}
    spare = (colour for colour in _COLOURS if colour not in in_use and _unlike(colour, chosen))
    return [
        own or (colour if _unlike(colour, chosen) else next(spare, colour))
        for colour, own in zip(usual, given, strict=True)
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
