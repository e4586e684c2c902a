"""Text that fits its room: wrapped names, and ticks whose numbers do not touch.

Lengths are in ems, so they hold at any size of type.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from gridbench.report.figures.model import Axis

LINE = 1.25
"""From one line of text to the next."""

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@cache
def _line_width(line: str) -> float:
    font = FontProperties(size=100)
    return text_to_path.get_text_width_height_descent(line, font, ismath=False)[0] / 100


def widest(texts: Iterable[str]) -> float:
    return max((_line_width(line) for text in texts for line in text.splitlines()), default=0)


def most_lines(texts: Iterable[str]) -> int:
    return max((len(text.splitlines()) for text in texts), default=0)


def wrapped(text: str, room: float) -> str:
    """Broken at spaces if that is enough, else after punctuation, else anywhere."""

    def pieces(part: str, patterns: Sequence[str]) -> list[str]:
        if not patterns or _line_width(part.rstrip()) <= room:
            return [part]
        splits = filter(None, re.split(patterns[0], part))
        return [piece for split in splits for piece in pieces(split, patterns[1:])]

    lines: list[str] = []
    for paragraph in text.splitlines():
        lines.append("")
        for piece in pieces(paragraph, ["(?<=, )", "(?<= )", "(?<=[-_/+;])", ""]):
            if lines[-1] and _line_width((lines[-1] + piece).rstrip()) > room:
                lines.append("")
            lines[-1] += piece
    return "\n".join(line.rstrip() for line in lines)


def subscripted(symbol: str, number: int) -> str:
    return symbol + str(number).translate(_LOWERED)


def numerals(values: Sequence[float], log: bool) -> list[str]:
    """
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


def _scientific(value: float) -> str:
    mantissa, exponent = f"{value:.12e}".split("e")
    mantissa, power = mantissa.rstrip("0").rstrip("."), str(int(exponent)).translate(_RAISED)
    factor = "" if mantissa == "1" else f"{mantissa}\N{MULTIPLICATION SIGN}"
    return f"{factor}10{power}" if value else "0"


def _choices(axis: Axis, low: float, high: float) -> Iterator[list[float]]:
    """Sets of round values, from many to few."""
    if axis.log and high > 3 * low:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        for steps in [(1, 2, 3, 5, 7), (1, 2, 5), (1, 3)] if len(powers) < 5 else []:
            yield [float(f"{step}e{power}") for power in powers for step in steps]
        for stride in range(1 + len(powers) // 9, len(powers)):
            yield [float(f"1e{power}") for power in powers if power % stride == 0]
        return
    for bins in (12, 6, 4, 3, 2, 1)[not axis.whole :]:
        locator = MaxNLocator(bins, steps=[1, 2, 5, 10], integer=axis.whole)
        values = [float(value) for value in locator.tick_values(low, high)]
        yield [value * (abs(value) > 1e-9 * (high - low)) for value in values]


def ticks(axis: Axis, low: float, high: float, room: float, upright: bool) -> list[float]:
    """As many round values as have room for their numerals, or else the outer two."""
    low, high = sorted((low, high))
    scale = math.log if axis.log else float
    unit = room / (scale(high) - scale(low))

    def fit(values: list[float]) -> bool:
        needed = 1.7 if upright else widest(numerals(values, axis.log)) + 0.7
        return all((scale(b) - scale(a)) * unit >= needed for a, b in pairwise(values))

    within = ([v for v in choice if low <= v <= high] for choice in _choices(axis, low, high))
    choices = [values for values in within if len(values) > 1] or [[low, high]]
    ends = [[values[0], values[-1]] for values in reversed(choices)]
    return next(filter(fit, choices + ends), choices[-1][:1])
