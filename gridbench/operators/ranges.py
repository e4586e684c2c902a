"""The units that make objectives comparable."""

import numpy as np

from gridbench.arrays import Floats
from gridbench.problems.constraints import is_feasible


def feasible_ranges(f: Floats) -> Floats:
    """Measure each objective's range over the feasible rows: `operators.ranges`, unchecked."""
    feasible = f[is_feasible(f)]
    if not len(feasible):
        return np.ones(f.shape[1])
    low, high = feasible.min(axis=0), feasible.max(axis=0)
    # Below this share of its size, a range is only rounding.
    ranges = np.where(high - low > 1e-12 * abs(high), high - low, abs(high))
    found: Floats = np.where(ranges > 1e-150, ranges, 1.0)
    return found
