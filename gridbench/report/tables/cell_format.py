"""Writing a summary the way an example cell is written."""

import math

from gridbench.report.statistics import Summary
from gridbench.spec.table_options import CELL_EXAMPLE


def _like(example: str, value: float) -> str:
    if not math.isfinite(value):
        return str(value)
    if example == "matlab":  # As MATLAB's num2str, to at most six decimals.
        decimals = (
            4 if abs(value) >= 1 or not value else min(6, 4 - math.floor(math.log10(abs(value))))
        )
        return f"{value:.{decimals}f}".rstrip("0").rstrip(".")
    mantissa, _, exponent = example.upper().partition("E")
    decimals = len(mantissa) - 2
    if not exponent:
        return f"{value:.{decimals}f}"
    digits, power = f"{value:.{decimals}E}".split("E")
    return f"{digits}{'e' if 'e' in example else 'E'}{int(power):+0{len(exponent)}d}"


def cell_parts(summary: Summary, example: str) -> list[str]:
    """Write the mean or median and then, if there is one to show, the spread.

    >>> cell_parts(Summary(0.16746, 0.0526, 30), "1.271E-1 (2.5E-3)")
    ['1.675E-1', ' (5.3E-2)']
    """
    parts = CELL_EXAMPLE.fullmatch(example)
    center, gap, spread = parts.groups() if parts else (example, "", example)
    if spread is None or summary.spread is None:
        return [_like(center, summary.center)]
    return [_like(center, summary.center), f"{gap}({_like(spread, summary.spread)})"]
