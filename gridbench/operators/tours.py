"""Order crossover and inversion, for permutations."""

from gridbench.arrays import Floats, RngState
from gridbench.compiled.kernel import step
from gridbench.compiled.random import below


@step
def refill(tour: Floats, other: Floats, start: int, stop: int, in_slice: Floats) -> None:
    """Keep the tour's slice, and fill the rest in the other's order, both from `stop` on."""
    n = len(tour)
    for city in range(n):
        in_slice[city] = 0.0
    for j in range(start, stop):
        in_slice[int(tour[j])] = 1.0
    first_kept, out = tour[start], stop % n
    for j in range(stop, stop + n):  # Writing every city, and advancing for some, needs no branch.
        tour[out] = other[j if j < n else j - n]
        out += in_slice[int(tour[out])] == 0.0
        out = out if out < n else 0
    tour[start] = first_kept


@step
def order_crossover(first: Floats, second: Floats, scratch: Floats, rng: RngState) -> None:
    """Turn two parents into their two children."""
    one, other = below(len(first), rng), below(len(first), rng)
    start, stop = min(one, other), max(one, other) + 1
    parent = scratch[0]
    for j in range(len(first)):
        parent[j] = first[j]
    refill(first, second, start, stop, scratch[1])
    refill(second, parent, start, stop, scratch[1])


@step
def invert(tour: Floats, rng: RngState) -> None:
    """Reverse a slice. Its two ends are drawn independently, so they may coincide."""
    one, other = below(len(tour), rng), below(len(tour), rng)
    left, right = min(one, other), max(one, other)
    while left < right:
        tour[left], tour[right] = tour[right], tour[left]
        left, right = left + 1, right - 1
