"""Where points lie on a grid. Only occupied cells exist: none is flattened into one number."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gridbench.arrays import Floats, Ints, as_count, as_points
from gridbench.compiled.kernel import inline, kernel, step, wrapper
from gridbench.compiled.rows import columns_of, scaled_columns, share_of
from gridbench.compiled.sorting import extremes

Cells = NDArray[np.int32]
"""Grid coordinates, one row per axis and one column per point."""

MAX_DIV = 1_000_000


@inline
def padded_position(value: float, low: float, high: float, div: int) -> float:
    """The position in cell widths, on a grid that is range / (2 div) wider at each end.

    This is GrEA's Eqs. 3 to 6, rearranged so that rounding cannot leave the grid. An axis with
    no range puts everyone at 0.
    """
    return (share_of(value, low, high) * div + 0.5) * div / (div + 1) if high > low else 0.0


@kernel
def padded_positions(f: Floats, div: int) -> Floats:
    columns = columns_of(f)
    for k in range(len(columns)):
        column = columns[k]
        low, high = extremes(column)
        for i in range(len(column)):
            column[i] = padded_position(column[i], low, high, div)
    return columns


@kernel
def cells_at(positions: Floats, scale: int, last: int) -> Cells:
    cells = np.empty(positions.shape, np.int32)
    for k in range(len(positions)):
        for i in range(positions.shape[1]):
            cells[k, i] = min(int(positions[k, i] * scale), last)
    return cells


@wrapper
def tight_cells(points: Floats, div: int) -> Cells:
    """Cells on a grid that spans the points exactly."""
    return cells_at(scaled_columns(points), div, div - 1)


@kernel
def corner_distances(positions: Floats) -> Floats:
    """GCPD squared: from each point to its cell's best corner, in cell widths."""
    distances = np.zeros(positions.shape[1])
    for k in range(len(positions)):
        for i in range(len(distances)):
            distances[i] += (positions[k, i] - np.floor(positions[k, i])) ** 2
    return distances


@step
def grid_differences(cells: Cells, point: int, out: Cells) -> None:
    """GD: the Manhattan distance in cells from one point to each."""
    for i in range(len(out)):
        out[i] = 0
    for k in range(len(cells)):
        own = cells[k, point]
        for i in range(len(out)):
            gap = np.int32(cells[k, i] - own)
            out[i] += gap if gap > 0 else np.int32(-gap)


@kernel
def neighbour_density(cells: Cells) -> Floats:
    """Sum over the other points of max(axes - GD, 0): GrEA's GCD, and Javadi et al.'s Eq. 1."""
    axes, n = cells.shape
    density, differences = np.zeros(n), np.empty(n, np.int32)
    for point in range(n):  # Each pair once, in whole vectors.
        grid_differences(cells, point, differences[: min(n, (point + 31) & ~31)])
        total = 0
        for i in range(point):
            nearness = max(axes - differences[i], 0)
            total += nearness
            density[i] += nearness
        density[point] = total
    return density


@kernel
def cell_labels(cells: Cells) -> Ints:
    """For each point, the first point of its cell."""
    axes, n = cells.shape
    hashes = np.zeros(n, np.uint64)
    for k in range(axes):
        for i in range(n):
            hashes[i] = (hashes[i] + np.uint64(cells[k, i])) * np.uint64(0x9E3779B97F4A7C15)
    slots = 4 * n
    occupant, labels = np.zeros(slots + n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        slot = (np.int64(hashes[i] >> np.uint64(33)) * slots) >> 31
        while occupant[slot] and not _same_cell(cells, occupant[slot] - 1, i):
            slot += 1
        if not occupant[slot]:
            occupant[slot] = i + 1
        labels[i] = occupant[slot] - 1
    return labels


@step
def _same_cell(cells: Cells, a: int, b: int) -> bool:
    different = False
    for k in range(len(cells)):
        different |= cells[k, a] != cells[k, b]
    return not different


@kernel
def cell_members(labels: Ints) -> tuple[Ints, Ints, Ints]:
    """The points grouped by cell, in list order; and each occupied cell's start and count."""
    n = len(labels)
    members, place = np.empty(n, np.int64), np.zeros(n, np.int64)
    start, count = np.empty(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        place[labels[i]] += 1
    occupied = filled = 0
    for i in range(n):
        size = place[i]
        start[occupied], count[occupied], place[i] = filled, size, filled
        occupied += size > 0
        filled += size
    for i in range(n):
        members[place[labels[i]]] = i
        place[labels[i]] += 1
    return members, start[:occupied], count[:occupied]


def as_div(div: int) -> int:
    return as_count(div, "div", least=1, most=MAX_DIV)


def grid_coordinates(f: ArrayLike, div: int) -> Ints:
    """Each point's cell, from 0 to div - 1 per objective, on the padded grid of GrEA and DGG.

    >>> grid_coordinates([[0, 1], [0.5, 0.5], [1, 0]], div=5).tolist()
    [[0, 4], [2, 2], [4, 0]]
    """
    return padded_positions(as_points(f, "f"), as_div(div)).T.astype(np.int64, order="C")
