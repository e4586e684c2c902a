"""The search that finds the RE problems' optimal designs, from which their fronts are computed.

To write the file of designs again: python tools/real_world_search.py

It keeps to the box between each problem's customary ideal and nadir points, since results are
scaled by those. They are the extents of an approximate front: optimal designs beyond the box are
left out, and the optimal designs of five problems end inside it.
"""

from typing import Any

import moocore
import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.maths import exp2
from gridbench.problems.real_world import DESIGNS, SUITE, Member

_ROUNDS = 150
_CHILDREN = 6000
_POINTS_PER_OBJECTIVE = 500


def _scaled(member: Member, x: Floats) -> Floats:
    scaled: Floats = (member.objectives(x) - member.ideal) / np.subtract(member.nadir, member.ideal)
    return scaled


def _extremes(f: Floats) -> Ints:
    """Return the rows that are best, and those that are worst, in some objective."""
    return np.unique(np.append(f.argmin(axis=0), f.argmax(axis=0)))


def _optimal(member: Member, x: Floats) -> Floats:
    """Keep the designs within the box that no other dominates."""
    x = x[(_scaled(member, x) <= 1 + 1e-6).all(axis=1)]
    kept: Floats = x[moocore.is_nondominated(member.objectives(x))]
    return kept


def _one_per_cell(f: Floats, most: int) -> Ints:
    """Keep the extremes, and the best row of each cell in a grid that leaves `most` at most."""
    order, cells = np.argsort(f.sum(axis=1), kind="stable"), 4.0 * most ** (1 / (f.shape[1] - 1))
    kept = order
    while len(kept) > most:
        keys = np.floor(f[order] * cells).astype(np.int64) @ (100_003 ** np.arange(f.shape[1]))
        kept, cells = order[np.unique(keys, return_index=True)[1]], 0.8 * cells
    return np.union1d(kept, _extremes(f))


def _spread_evenly(f: Floats, count: int) -> list[int]:
    """Start from the extremes, and keep adding the row that is farthest from all those kept."""
    kept, gaps = _extremes(f).tolist(), np.full(len(f), np.inf)
    for place in range(min(count, len(f))):
        if place == len(kept):
            kept.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, ((f - f[kept[place]]) ** 2).sum(axis=1))
    return list(kept)


def _varied(member: Member, parents: Floats, rng: np.random.Generator, octaves: int) -> Floats:
    """Change some variables of each parent, by steps of any size from the box's width down."""
    sizes = exp2(-octaves * rng.random((len(parents), 1))) * np.subtract(member.upper, member.lower)
    steps = sizes * rng.uniform(-1, 1, parents.shape) * (rng.random(parents.shape) < 0.5)
    children: Floats = np.clip(parents + steps, member.lower, member.upper)
    return children


def _shortened(member: Member, x: Floats) -> Floats:
    """Round to single precision, which halves the file. Only the extremes need finer steps."""
    return np.clip(x.astype(np.float32).astype(np.float64), member.lower, member.upper)


def _polished(member: Member, x: Floats, rng: np.random.Generator, rounds: int) -> Floats:
    """Replace each design by any neighbour that dominates it.

    With many objectives, a poor design is seldom dominated by another design of the sample.
    """
    f = member.objectives(x)
    for _ in range(rounds):
        near = _varied(member, x, rng, 8)
        near = np.where(near == x, x, _shortened(member, near))
        near_f = member.objectives(near)
        better = (near_f <= f).all(axis=1, keepdims=True) & (near_f < f).any(axis=1, keepdims=True)
        x, f = np.where(better, near, x), np.where(better, near_f, f)
    return x


def _every_gear_train() -> Floats:
    """List RE36's designs, without those that only swap two wheels."""
    pairs = np.column_stack(np.triu_indices(49)) + 12.0
    return np.hstack([np.repeat(pairs, len(pairs), axis=0), np.tile(pairs, (len(pairs), 1))])


def search(member: Member, rounds: int = _ROUNDS) -> Floats:
    """Find designs whose objectives cover the front evenly."""
    if member is SUITE["RE36"]:
        return _optimal(member, _every_gear_train())
    rng, count = np.random.default_rng(0), _POINTS_PER_OBJECTIVE * len(member.ideal)
    x = _optimal(member, rng.uniform(member.lower, member.upper, (_CHILDREN, len(member.lower))))
    for _ in range(rounds):
        a, b, c = x[rng.integers(len(x), size=(3, _CHILDREN))]
        mixed = a + rng.random((_CHILDREN, 1)) * (b - c) * (rng.random((_CHILDREN, 1)) < 0.3)
        children = _shortened(member, _varied(member, mixed, rng, 14))
        ends = _varied(member, np.repeat(x[_extremes(_scaled(member, x))], 300, axis=0), rng, 40)
        x = _optimal(member, np.vstack([x, children, ends]))
        x = x[_one_per_cell(_scaled(member, x), 5 * count)]
    x = _optimal(member, _polished(member, x, rng, rounds))
    x = _polished(member, x[_spread_evenly(_scaled(member, x), count)], rng, 5 * rounds)
    return _optimal(member, x)


if __name__ == "__main__":
    found: dict[str, Any] = {name: search(member) for name, member in SUITE.items()}
    np.savez_compressed(DESIGNS, **found)
