"""An archive under grid dominance: eps-MOEA's, and HEMOA/GD's convergence archive."""

from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import signed, step
from gridbench.compiled.rows import copy_row, set_column
from gridbench.operators.dominance import DOMINATED, DOMINATES, EQUAL, count_of, relation, relations
from gridbench.operators.population import Population

TAG, BIRTH, SCRATCH = 0, 1, 2
_CHUNK = 256


class BoxArchive(NamedTuple):
    """An archive with one member to a cell, in no order.

    The members are the first `size[0]` rows of x, and the first columns of the other tables.
    """

    x: Floats
    f: Floats
    places: Floats
    """A row of cell coordinates per objective, then a row of squared distances to the corner."""
    labels: Ints
    """The rows TAG (the owner's to use), BIRTH (the order of arrival) and SCRATCH."""
    size: Ints
    """The number of members, and the number ever added."""


def empty_archive(variables: int, objectives: int) -> BoxArchive:
    tables = np.empty((0, variables)), np.empty((objectives, 0)), np.empty((objectives + 1, 0))
    return BoxArchive(*tables, np.empty((3, 0), np.int64), np.zeros(2, np.int64))


def with_room(archive: BoxArchive, newcomers: int) -> BoxArchive:
    """Enlarge the archive if need be, since kernels cannot."""
    if archive.size[0] + newcomers <= len(archive.x):
        return archive
    more = (0, 2 * newcomers + len(archive.x))
    rows, columns = (more, (0, 0)), ((0, 0), more)
    x, f, places, labels, size = archive
    return BoxArchive(
        np.pad(x, rows), np.pad(f, columns), np.pad(places, columns), np.pad(labels, columns), size
    )


def members_of(archive: BoxArchive) -> Population:
    return Population(archive.x[: archive.size[0]], archive.f[:, : archive.size[0]].T)


@step
def settle(place: Floats) -> None:
    """Turn a position in cell widths, `place[:-1]`, into a cell and a corner distance."""
    distance = 0.0
    for k in range(len(place) - 1):
        cell = np.floor(place[k])
        distance += (place[k] - cell) ** 2
        place[k] = cell
    place[len(place) - 1] = distance


@step
def _write(archive: BoxArchive, row: int, x: Floats, f: Floats, place: Floats) -> None:
    copy_row(x, archive.x[row])
    set_column(archive.f, row, f)
    set_column(archive.places, row, place)


@step
def add(archive: BoxArchive, x: Floats, f: Floats, place: Floats, tag: int) -> None:
    row = archive.size[0]
    _write(archive, row, x, f, place)
    archive.labels[TAG, row], archive.labels[BIRTH, row] = tag, archive.size[1]
    archive.size[0] += 1
    archive.size[1] += 1


@step
def is_dominated(archive: BoxArchive, f: Floats) -> bool:
    """Whether a member dominates f. If so `offer` refuses it on any grid."""
    for start in range(0, archive.size[0], _CHUNK):
        standing = archive.labels[SCRATCH, : min(_CHUNK, archive.size[0] - start)]
        relations(f, archive.f, start, standing)
        if count_of(standing, DOMINATED):
            return True
    return False


@step
def offer(
    archive: BoxArchive, x: Floats, f: Floats, place: Floats, tag: int, wins_ties: bool
) -> bool:
    """Add a solution unless a member's cell dominates its cell or a cell-mate beats it.

    Within a cell Pareto dominance decides, then the distance to the corner. A solution that
    enters removes its cell-mates and the members whose cells its cell dominates.
    """
    m = len(f)
    standing = archive.labels[SCRATCH, : archive.size[0]]
    relations(place[:m], archive.places, signed(0), standing)
    if count_of(standing, DOMINATED):
        return False
    for row in range(len(standing) if count_of(standing, EQUAL) else 0):
        if standing[row] == EQUAL:
            pareto, rival = relation(f, archive.f[:, row]), archive.places[m, row]
            nearer = place[m] <= rival if wins_ties else place[m] < rival
            if pareto == DOMINATED or (pareto != DOMINATES and not nearer):
                return False
    for row in range(len(standing) - 1, -1, -1):
        if not standing[row] & DOMINATED:
            archive.size[0] -= 1
            last = archive.size[0]
            _write(archive, row, archive.x[last], archive.f[:, last], archive.places[:, last])
            for label in (TAG, BIRTH):
                archive.labels[label, row] = archive.labels[label, last]
    add(archive, x, f, place, tag)
    return True
