"""Tree neighbourhood density (TND): crowding as a minimum spanning tree shows it."""

from typing import NamedTuple

import numpy as np

from gridbench.arrays import Flags, Floats, Ints
from gridbench.compiled.kernel import kernel, signed, step, unsigned
from gridbench.compiled.rows import distance_matrix, indices_of
from gridbench.operators.nearest import least_of


class Tree(NamedTuple):
    members: Ints
    """In an order in which each comes after its parent."""
    parent: Ints
    edge: Floats
    """Each point's distance to its parent."""


@kernel
def thin_by_tree(f: Floats, keep: int, with_self: bool) -> tuple[Ints, Floats]:
    """Delete the densest row until `keep` are left. Return them, and the last densities.

    A point's neighbourhood is the others within its longest edge, and `with_self` the point too.
    Its density is that neighbourhood's sum of 1 / mean edge length, over its sum of degrees.
    """
    distances, n = distance_matrix(f), len(f)
    for i in range(n):
        distances[i, i] = 0.0 if with_self else np.inf
    tree = Tree(np.arange(n), np.zeros(n, np.int64), np.empty(n))
    alive, density, scratch = np.ones(n, np.bool_), np.empty(n), np.empty((4, n))
    detached, joined = np.empty(n, np.bool_), signed(0)
    for count in range(n, min(keep, n - 1), -1):
        _join(tree, distances, joined, count)
        _measure(tree, distances, count, density, scratch)
        if count > keep:
            victim = least_of(density, alive, -1.0)
            alive[victim] = False
            joined = _detach(tree, victim, count, detached)
    return indices_of(alive), density


@step
def _join(tree: Tree, distances: Floats, joined: int, count: int) -> None:
    """Grow a tree of the first `joined` members to all `count`, by Prim's method."""
    members, parent, edge = tree
    for place in range(joined, count):
        edge[members[place]] = np.inf
    for place in range(count - 1):
        newest, waiting = members[place], max(place + 1, joined)
        row, nearest, least = distances[newest], waiting, np.inf
        for other in range(waiting, count):
            i = unsigned(members[unsigned(other)])
            parent[i] = newest if row[i] < edge[i] else parent[i]
            edge[i] = min(row[i], edge[i])
            if edge[i] < least:
                nearest, least = other, edge[i]
        if place + 1 == waiting:
            members[waiting], members[nearest] = members[nearest], members[waiting]


@step
def _detach(tree: Tree, victim: int, count: int, detached: Flags) -> int:
    """Move the victim last, and its descendants just before it. Return how many stay joined."""
    members, joined = tree.members, 0
    for place in range(count):
        i = members[place]
        detached[i] = i == victim or (place > 0 and detached[tree.parent[i]])
        if not detached[i]:
            members[joined], members[place] = i, members[joined]
            joined += 1
    for place in range(joined, count):
        if members[place] == victim:
            members[place], members[count - 1] = members[count - 1], victim
    return joined


@step
def _measure(tree: Tree, distances: Floats, count: int, density: Floats, scratch: Floats) -> None:
    degree, length, reach, degrees = scratch[0], scratch[1], scratch[2], scratch[3]
    for i in range(len(density)):
        degree[i] = length[i] = reach[i] = degrees[i] = density[i] = 0.0
    for child in tree.members[1:count]:
        for end in (child, tree.parent[child]):
            degree[end] += 1
            length[end] += tree.edge[child]
            reach[end] = max(reach[end], tree.edge[child])
    for j in range(len(density)):
        if degree[j]:
            own, closeness, row = degree[j], 1 / max(length[j] / degree[j], 1e-12), distances[j]
            for i in range(len(density)):
                within = row[i] <= reach[i]
                density[i] += closeness if within else 0.0
                degrees[i] += own if within else 0.0
    for i in range(len(density)):
        density[i] /= degrees[i]
