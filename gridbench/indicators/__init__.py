"""Quality indicators: plain functions of the points as given, one point per row.

Objectives are minimised. An empty or non-finite set is an error, never a score.
"""

from gridbench.indicators.distances import cm, epsilon, er, gd, igd, igd_plus, igdx, psp, spacing
from gridbench.indicators.diversity import dm, spread
from gridbench.indicators.hypervolume import hv, hv_normalized

__all__ = [
    "cm",
    "dm",
    "epsilon",
    "er",
    "gd",
    "hv",
    "hv_normalized",
    "igd",
    "igd_plus",
    "igdx",
    "psp",
    "spacing",
    "spread",
]
