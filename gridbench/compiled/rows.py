"""Row and column moves. As scalar loops they compile far faster than NumPy's indexing."""

import numpy as np

from gridbench.arrays import Flags, Floats, Ints
from gridbench.compiled.kernel import inline, kernel, step
from gridbench.compiled.sorting import extremes, sort_into

Sorted = tuple[Floats, Ints]


@inline
def copy_row(source: Floats, target: Floats) -> None:
    for j in range(len(source)):
        target[j] = source[j]


@step
def set_column(table: Floats, column: int, values: Floats) -> None:
    for k in range(len(values)):
        table[k, column] = values[k]


@kernel
def take_rows(table: Floats, rows: Ints) -> Floats:
    taken = np.empty((len(rows), table.shape[1]))
    for i in range(len(rows)):
        copy_row(table[rows[i]], taken[i])
    return taken


@kernel
def indices_of(flags: Flags) -> Ints:
    indices = np.empty(len(flags), np.int64)
    count = 0
    for i in range(len(flags)):
        indices[count] = i
        count += flags[i]
    return indices[:count]


@kernel
def columns_of(points: Floats) -> Floats:
    """Transpose the points. Loops over points vectorise when each objective is contiguous."""
    columns = np.empty((points.shape[1], len(points)))
    for k in range(len(columns)):
        for i in range(len(points)):
            columns[k, i] = points[i, k]
    return columns


@kernel
def sorted_columns(points: Floats) -> Sorted:
    """Transpose the points, and sort each objective. Dominance and crowding start from these."""
    columns = columns_of(points)
    orders, spare = np.empty(columns.shape, np.int64), np.empty(3 * len(points), np.int64)
    for k in range(len(columns)):
        sort_into(columns[k], orders[k], spare)
    return columns, orders


@kernel
def lower_to(low: Floats, points: Floats) -> None:
    """Take each column's minimum into `low`, in place."""
    for k in range(len(low)):
        least = low[k]
        for i in range(len(points)):
            least = points[i, k] if points[i, k] < least else least
        low[k] = least


def lowest(points: Floats) -> Floats:
    """Each column's minimum, far sooner than NumPy finds it on a narrow table."""
    low: Floats = points[0].copy()
    lower_to(low, points)
    return low


@step
def share_of(value: float, low: float, high: float) -> float:
    """Where `value` lies from `low` (0) to `high` (1); 0 if they are equal."""
    span = 0.5 * high - 0.5 * low  # Halved, so that a span of huge values stays finite.
    return (0.5 * value - 0.5 * low) / span if span > 0.0 else 0.0


@kernel
def scaled_columns(points: Floats) -> Floats:
    """Transpose the points, and scale each objective to [0, 1]. A constant one becomes 0."""
    columns = columns_of(points)
    for k in range(len(columns)):
        column = columns[k]
        low, high = extremes(column)
        for i in range(len(column)):
            column[i] = share_of(column[i], low, high)
    return columns


@step
def squared_distances(columns: Floats, point: Floats, out: Floats) -> None:
    """Write the squared distance from `point` to each of the first `len(out)` of `columns`."""
    for i in range(len(out)):
        out[i] = 0.0
    threes = len(point) - len(point) % 3
    for k in range(0, threes, 3):  # Three at a time, to load and store the sums less often.
        a, b, c = point[k], point[k + 1], point[k + 2]
        first, second, third = columns[k], columns[k + 1], columns[k + 2]
        for i in range(len(out)):
            out[i] = out[i] + (first[i] - a) ** 2 + (second[i] - b) ** 2 + (third[i] - c) ** 2
    for k in range(threes, len(point)):
        value, column = point[k], columns[k]
        for i in range(len(out)):
            out[i] += (column[i] - value) ** 2


@kernel
def distance_matrix(points: Floats) -> Floats:
    columns = columns_of(points)
    distances = np.empty((len(points), len(points)))
    for i in range(len(points)):
        row = distances[i]
        squared_distances(columns, points[i], row)
        for j in range(len(row)):
            row[j] = np.sqrt(row[j])
    return distances


@step
def row_hash(row: Floats) -> int:
    mixed = np.uint64(0)
    for j in range(len(row)):
        mixed = (mixed + np.float64(row[j] + 0.0).view(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> np.uint64(32))) + np.uint64(1)
    return int(np.int64(mixed))
