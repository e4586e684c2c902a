"""Text that fits its room: wrapped names, and ticks whose numbers do not touch.

Lengths are in ems, so they hold at any size of type.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from gridbench.parameters import read_number
from gridbench.report.figures.model import Axis, Labels, Panel

LINE = 1.25
"""The distance from one line of text to the next."""

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def most_lines(texts: Iterable[str]) -> int:
    return max((len(text.splitlines()) for text in texts), default=0)


def subscripted(symbol: str, number: int) -> str:
    return symbol + str(number).translate(_LOWERED)


def numerals(values: Sequence[float], log: bool) -> list[str]:
    """Write the numbers of an axis in one style.

    >>> numerals([0, 0.05, 0.1], log=False), numerals([1e-3, 0.1], log=True)
    (['0.00', '0.05', '0.10'], ['10⁻³', '10⁻¹'])
    """
    plain = [np.format_float_positional(float(f"{value:.13g}") + 0, trim="-") for value in values]
    sizes = [abs(value) for value in values if value] or [1]
    decades = log and all(text.strip("0.") == "1" for text in plain)
    least, most = (0.01, 1000) if decades else (1e-4, 999_999)
    if not least <= min(sizes) <= max(sizes) <= most:
        texts = list(map(_scientific, values))
    elif log:
        texts = plain
    else:
        decimals = max((len(text.partition(".")[2]) for text in plain), default=0)
        texts = [f"{float(text):.{decimals}f}" for text in plain]
    return [text.replace("-", "\N{MINUS SIGN}") for text in texts]


def rounded(values: Iterable[float]) -> list[str]:
    """Write numbers with three significant digits, or with more if they would all read alike.

    >>> rounded([0.012345, 2.0, 98765.0]), rounded([1000.2, 1000.7])
    (['0.0123', '2.00', '98800'], ['1000', '1001'])
    """
    values = list(values)
    digits = next((n for n in range(3, 13) if len({f"{v:.{n}g}" for v in values}) > 1), 3)
    short = [float(f"{value:.{digits}g}") for value in values]
    return [_with_digits(value, digits).replace("-", "\N{MINUS SIGN}") for value in short]


def _with_digits(value: float, digits: int) -> str:
    if not 1e-3 <= abs(value) < 1e5:
        return _scientific(value)
    return f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def _scientific(value: float) -> str:
    mantissa, exponent = f"{value:.12e}".split("e")
    mantissa, power = mantissa.rstrip("0").rstrip("."), str(int(exponent)).translate(_RAISED)
    factor = "" if mantissa == "1" else f"{mantissa}\N{MULTIPLICATION SIGN}"
    return f"{factor}10{power}" if value else "0"


def _round_values(low: float, high: float, log: bool, whole: bool) -> Iterator[list[float]]:
    if log and high > 3 * low:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        if len(powers) < 5:
            for steps in [(1, 2, 3, 5, 7), (1, 2, 5), (1, 3)]:
                yield [float(f"{step}e{power}") for power in powers for step in steps]
        for stride in range(1 + len(powers) // 9, len(powers)):
            yield [float(f"1e{power}") for power in powers if power % stride == 0]
        return
    for bins in (12, 6, 4, 3, 2, 1) if whole else (6, 4, 3, 2, 1):
        locator = MaxNLocator(bins, steps=[1, 2, 5, 10], integer=whole)
        values = [float(value) for value in locator.tick_values(low, high)]
        yield [value * (abs(value) > 1e-9 * (high - low)) for value in values]


@lru_cache(1024)
def _tick_choices(low: float, high: float, log: bool, whole: bool) -> list[list[float]]:
    """List the sets of round values between the limits, from many to few."""
    sets = ([v for v in one if low <= v <= high] for one in _round_values(low, high, log, whole))
    return [values for values in sets if len(values) > 1] or [[low, high]]


@cache
def _line_width(line: str, families: tuple[str, ...]) -> float:
    font = FontProperties(family=list(families), size=100)
    return text_to_path.get_text_width_height_descent(line, font, ismath=False)[0] / 100


class TickWords(NamedTuple):
    """What is written along an axis."""

    texts: dict[float, str]
    turned: bool = False
    """Whether they read upward, since they are too wide to stand side by side."""


@dataclass(frozen=True)
class Typeface:
    """Measures text, and fits it to its room."""

    families: tuple[str, ...]
    """The later ones supply the letters that the first lacks."""

    def widest(self, texts: Iterable[str]) -> float:
        lines = (line for text in texts for line in text.splitlines())
        return max((_line_width(line, self.families) for line in lines), default=0)

    def wrapped(self, text: str, room: float) -> str:
        """Break a text at spaces if that is enough, else after punctuation, else anywhere."""

        def fits(line: str) -> bool:
            return _line_width(line.rstrip(), self.families) <= room

        def pieces(part: str, patterns: Sequence[str]) -> list[str]:
            if not patterns or fits(part):
                return [part]
            splits = filter(None, re.split(patterns[0], part))
            return [piece for split in splits for piece in pieces(split, patterns[1:])]

        lines: list[str] = []
        for paragraph in text.splitlines():
            lines.append("")
            for piece in pieces(paragraph, ["(?<=, )", "(?<= )", "(?<=[-_/+;])", ""]):
                if lines[-1] and not fits(lines[-1] + piece):
                    lines.append("")
                lines[-1] += piece
        return "\n".join(line.rstrip() for line in lines)

    def ticks(self, axis: Axis, low: float, high: float, room: float, upright: bool) -> list[float]:
        """Choose as many round values as have room for their numerals, or else the outer two."""
        low, high = sorted((low, high))
        scale = math.log if axis.log else float
        unit = room / (scale(high) - scale(low))

        def fit(values: list[float]) -> bool:
            needed = 1.7 if upright else self.widest(numerals(values, axis.log)) + 0.7
            return all((scale(b) - scale(a)) * unit >= needed for a, b in pairwise(values))

        choices = _tick_choices(low, high, axis.log, axis.whole)
        ends = [[values[0], values[-1]] for values in reversed(choices)]
        fitting = (values for values in choices + ends if fit(values))
        return next(fitting, choices[-1][:1]).copy()

    def tick_words(self, panel: Panel, index: int, room: float) -> TickWords:
        """Choose the numerals or names for one of a panel's axes, which is `room` long."""
        axis, upright = panel.axes[index], index == len(panel.axes) - 1
        low, high = panel.limits(index)
        if not axis.names:
            values = self.ticks(axis, low, high, room, upright) if panel.marks else []
            return TickWords(dict(zip(values, numerals(values, axis.log), strict=True)))
        step, names = room / abs(high - low), axis.names.values()
        turned, needed = False, 1.05
        if not upright:
            if self.widest(word for name in names for word in name.split()) + 0.4 <= step:
                return TickWords({x: self.wrapped(n, step - 0.4) for x, n in axis.names.items()})
            # Numbers in between can be guessed, but words cannot.
            turned = any(read_number(name) is None for name in names)
            needed = needed if turned else self.widest(names) + 0.6
        return TickWords(dict(list(axis.names.items())[:: math.ceil(needed / step)]), turned)

    def has_room(self, labels: Labels, panel: Panel, size: Sequence[float]) -> bool:
        """Tell whether the labels fit a panel of this width and height."""
        across, up = (labels.room * size[k] / abs(np.ptp(panel.limits(k))) for k in (0, 1))
        return bool(self.widest(labels.texts) + 0.2 <= across and up >= 1)


SANS = Typeface(("sans-serif",))
TIMES = Typeface(("STIXGeneral", "DejaVu Sans"))
"""STIX is drawn after Times, and comes with matplotlib, so that every machine has it."""
