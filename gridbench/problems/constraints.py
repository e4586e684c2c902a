"""How constraints, failures and signs reach an algorithm: encoded in the objectives that it sees.

Maximised objectives are negated. An infeasible solution gets one huge stand-in for all its
objectives, which rises with its total violation; a failed evaluation gets the largest. Pareto
dominance, and any scalarising function, then ranks as Deb's rule does: the feasible first, and the
rest by violation. A rule that takes a range, a mean or a distance must leave the stand-ins out.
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
_LARGEST_VIOLATION = float(np.finfo(np.float64).max)  # Infinity would be taken for a failure.


@step
def _violation(constraints: Floats) -> float:
    total = 0.0
    for k in range(len(constraints)):
        total += max(constraints[k], 0.0)
    return min(total, _LARGEST_VIOLATION)


@kernel
def violations(f: Floats, g: Floats) -> Floats:
    """Each row's sum of the constraints above 0; infinity for a failed evaluation, which is NaN."""
    totals = np.empty(len(f))
    for i in range(len(f)):
        totals[i] = np.inf if np.isnan(f[i, 0]) else _violation(g[i])
    return totals


@step
def encode(outputs: Floats, signs: Floats, seen: Floats) -> None:
    """Turn a solution's objectives and then constraints into what an algorithm sees."""
    violation = _violation(outputs[len(seen) :])
    bits = np.float64(violation).view(np.int64) >> _DROPPED_BITS
    stand_in = DISCARDED if np.isnan(outputs[0]) else np.int64(_FIRST + bits).view(np.float64)
    feasible = violation == 0.0 and not np.isnan(outputs[0])
    for k in range(len(seen)):
        seen[k] = signs[k] * outputs[k] if feasible else stand_in


@kernel
def encoded(outputs: Floats, signs: Floats) -> Floats:
    seen = np.empty((len(outputs), len(signs)))
    for i in range(len(outputs)):
        encode(outputs[i], signs, seen[i])
    return seen


def is_feasible(f: Floats) -> Flags:
    """For each row, whether it holds objectives and not a stand-in."""
    return (f[:, 0] < INFEASIBLE) | (f[:, 0] > DISCARDED)


def without_stand_ins(f: Floats) -> Floats:
    """Replace each infeasible row by the feasible nadir, for rules that measure a set's extent."""
    feasible = is_feasible(f)
    if feasible.all() or not feasible.any():
        return f
    return np.where(feasible[:, None], f, f[feasible].max(axis=0))
