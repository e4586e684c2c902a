"""How constraints, failures and signs reach an algorithm: folded into the objectives that it sees.

Maximised objectives are negated. An infeasible solution gets one huge stand-in for all its
objectives, which rises with its total violation; a failed evaluation gets the largest. Pareto
dominance, and any scalarising function, then ranks as Deb's rule does: the feasible first, and the
rest by violation. So no selection rule needs to know of constraints.
"""

import numpy as np

from gridbench.arrays import Flags, Floats
from gridbench.compiled.kernel import kernel, step

INFEASIBLE = 2.0**400
"""The least stand-in. Its square is still finite."""

_FIRST = int(np.float64(INFEASIBLE).view(np.int64))
_DROPPED_BITS = 11  # A violation's other bits fill the mantissa, so violations keep their order.
DISCARDED = float(
    np.int64(_FIRST + (np.float64(np.inf).view(np.int64) >> _DROPPED_BITS)).view(np.float64)
)


@step
def fold(outputs: Floats, signs: Floats, seen: Floats) -> None:
    """From a solution's objectives and then constraints to what an algorithm sees."""
    violation = 0.0
    for k in range(len(seen), len(outputs)):
        violation += max(outputs[k], 0.0)
    bits = np.float64(violation).view(np.int64) >> _DROPPED_BITS
    stand_in = DISCARDED if np.isnan(outputs[0]) else np.int64(_FIRST + bits).view(np.float64)
    feasible = violation == 0.0 and not np.isnan(outputs[0])
    for k in range(len(seen)):
        seen[k] = signs[k] * outputs[k] if feasible else stand_in


@kernel
def folded(outputs: Floats, signs: Floats) -> Floats:
    seen = np.empty((len(outputs), len(signs)))
    for i in range(len(outputs)):
        fold(outputs[i], signs, seen[i])
    return seen


def is_feasible(f: Floats) -> Flags:
    """For each row, whether it holds objectives and not a stand-in."""
    return (f[:, 0] < INFEASIBLE) | (f[:, 0] > DISCARDED)


def without_stand_ins(f: Floats) -> Floats:
    """For rules that measure a set's extent: each infeasible row becomes the feasible nadir."""
    feasible = is_feasible(f)
    if feasible.all() or not feasible.any():
        return f
    return np.where(feasible[:, None], f, f[feasible].max(axis=0))
