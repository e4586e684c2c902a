"""Slow, obvious renderings of the papers' rules, and the inputs to try them on."""

import math
from collections import Counter, defaultdict
from itertools import combinations

import numpy as np
from hypothesis import reject
from hypothesis import strategies as st


@st.composite
def point_sets(draw, most=30, objectives=(2, 5), front=False, ties=True):
    """Points with shared values and repeated rows, but no accidents of round numbers."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, m = int(rng.integers(2, most + 1)), int(rng.integers(objectives[0], objectives[1] + 1))
    points = rng.random((n, m)) ** rng.choice([1, 1, 6])
    if front or rng.random() < 0.5:
        points /= np.linalg.norm(points, axis=1, keepdims=True)
    if ties and not front and rng.random() < 0.5:
        points = np.column_stack([rng.choice(column[: n // 2 + 1], n) for column in points.T])
    if ties and rng.random() < 0.5:
        points = points[rng.integers(n, size=n)]
    return np.ascontiguousarray(points * rng.uniform(0.5, 3, m) - rng.integers(2))


def dominates(a, b):
    return all(x <= y for x, y in zip(a, b, strict=True)) and tuple(a) != tuple(b)


def ranks(f):
    f, rank, front = f.tolist(), {}, 0
    while len(rank) < len(f):
        left = [i for i in range(len(f)) if i not in rank]
        rank |= {i: front for i in left if not any(dominates(f[j], f[i]) for j in left)}
        front += 1
    return [rank[i] for i in range(len(f))]


def crowding(points, lowest=math.inf, highest=math.inf, flat=0):
    """Of one front. An end of None gets twice the gap to its neighbour."""
    distance = [0.0] * len(points)
    for column in np.transpose(points):
        order, span = sorted(range(len(points)), key=column.__getitem__), np.ptp(column)
        for place, i in enumerate(order):
            if not span:
                distance[i] += flat
                continue
            gap = (
                column[order[min(place + 1, len(order) - 1)]] - column[order[max(place - 1, 0)]]
            ) / span
            end = {0: lowest, len(order) - 1: highest}.get(place, gap)
            distance[i] += 2 * gap if end is None else end
    return distance


def by_front(rank, measure):
    """`measure(rows)` of each front, put back in list order."""
    values = np.empty(len(rank))
    for front in set(rank):
        rows = [i for i, own in enumerate(rank) if own == front]
        values[rows] = measure(rows)
    return values


def positions(f, div, low=None, high=None):
    """GrEA's Eqs. 3 to 6, before the floor."""
    f = np.asarray(f)
    low, high = (f.min(axis=0), f.max(axis=0)) if low is None else (low, high)
    lb, ub = low - (high - low) / (2 * div), high + (high - low) / (2 * div)
    return np.where(high > low, (f - lb) / np.where(high > low, (ub - lb) / div, 1), 0)


def cell(position):
    return tuple(math.floor(t) for t in position)


def gcpd(position):
    return round(math.sqrt(sum((t - math.floor(t)) ** 2 for t in position)), 11)


def skip_rounded_ties(chosen, rivals):
    """Points that are extreme in every objective have equal GCPDs, summed in different orders."""
    tied = [other for other in rivals if gcpd(other) == gcpd(chosen)]
    if len(chosen) > 2 and any((other != chosen).any() for other in tied):
        reject()


def gd(a, b):
    return sum(abs(x - y) for x, y in zip(a, b, strict=True))


def dgg(f, keep, div, div2, pooled=False):
    """Strategy 1."""
    kept = list(range(len(f)))
    while len(kept) > keep:
        where = dict(zip(kept, positions(f[kept], div), strict=True))
        boxes = defaultdict(list)
        for i in kept:
            boxes[cell(where[i])].append(i)
        crowded = [box for box in boxes.values() if len(box) == max(map(len, boxes.values()))]
        evenness = []
        for box in crowded:
            # An extreme point can lie exactly on a fine boundary, where rounding must not decide.
            fine = Counter(cell(div2 * (where[i] % 1) + 1e-13) for i in box)
            entropy = -sum(n / len(box) * math.log(n / len(box)) for n in fine.values())
            evenness.append(entropy / math.log(div2 ** f.shape[1]))
        tied = [box for box, e in zip(crowded, evenness, strict=True) if e < min(evenness) + 1e-12]
        pool = [i for box in tied for i in box] if pooled else min(tied)
        victim = max(sorted(pool), key=lambda i: gcpd(where[i]))
        skip_rounded_ties(where[victim], [where[i] for i in pool])
        kept.remove(victim)
    return kept


def grea_adjust(gr, cells, left, q, m):
    """Algorithm 3, line by line."""
    equal = [p for p in left if gd(cells[p], cells[q]) == 0]
    beaten = [p for p in left if dominates(cells[q], cells[p])]
    degree = {p: 0 for p in left if p not in equal and p not in beaten}
    for p in equal:
        gr[p] += m + 2
    for p in beaten:
        gr[p] += m
    for p in degree:
        if degree[p] < m - gd(cells[p], cells[q]):
            degree[p] = m - gd(cells[p], cells[q])
            for r in degree:
                if dominates(cells[p], cells[r]) and degree[r] < degree[p]:
                    degree[r] = degree[p]
    for p in degree:
        gr[p] += degree[p]


def grea(f, keep, div):
    """Algorithm 4."""
    rank, chosen, m = ranks(f), [], f.shape[1]
    for front in range(max(rank) + 1):
        left = [i for i in range(len(f)) if rank[i] == front]
        if len(chosen) + len(left) > keep:
            break
        chosen += left
    where = dict(zip(left, positions(f[left], div), strict=True))
    cells = {i: cell(where[i]) for i in left}
    gr, gcd = {i: sum(cells[i]) for i in left}, dict.fromkeys(left, 0)
    while len(chosen) < keep:
        q = min(left, key=lambda p: (gr[p], gcd[p], gcpd(where[p])))
        skip_rounded_ties(where[q], [where[p] for p in left if (gr[p], gcd[p]) == (gr[q], gcd[q])])
        chosen.append(q)
        left.remove(q)
        for p in left:
            gcd[p] += max(m - gd(cells[p], cells[q]), 0)
        grea_adjust(gr, cells, left, q, m)
    return sorted(chosen)


def thin_by_grid_score(f, keep, div):
    where, kept = positions(f, div), list(range(len(f)))

    def standing(i):
        wins = sum(a < b for j in kept for a, b in zip(cell(where[i]), cell(where[j]), strict=True))
        return wins, -gcpd(where[i])

    while len(kept) > keep:
        a, b = min(combinations(kept, 2), key=lambda pair: math.dist(*where[list(pair)]))
        skip_rounded_ties(where[a], [where[b]])
        kept.remove(a if standing(a) < standing(b) else b)
    return kept


def normalised(values):
    """Eq. 3 of the grid crowding distance paper."""
    return (np.array(values) - (min(values) - 0.001)) / (max(values) - (min(values) - 0.001))


def grid_crowding(x, div, low=None, high=None):
    low, high = (x.min(axis=0), x.max(axis=0)) if low is None else (low, high)
    cells = np.minimum(np.floor(div * (x - low) / np.where(high > low, high - low, 1)), div - 1)
    return normalised([sum(max(x.shape[1] - gd(a, b), 0) for b in cells) for a in cells])


def offer_to_boxes(archive, newcomer, place, wins_ties):
    """`archive` and the result are lists of objective tuples; `place(f)` is in cell widths."""
    own = cell(place(newcomer))
    for member in archive:
        if dominates(cell(place(member)), own):
            return archive
        if cell(place(member)) == own and not dominates(newcomer, member):
            mine, theirs = gcpd(place(newcomer)), gcpd(place(member))
            if dominates(member, newcomer) or mine > theirs or (mine == theirs and not wins_ties):
                return archive
    kept = [m for m in archive if cell(place(m)) != own and not dominates(own, cell(place(m)))]
    return [*kept, newcomer]


def efficiency_order(front, i):
    m = front.shape[1]
    for k in range(1, m + 1):
        subsets = map(list, combinations(range(m), k))
        if not any(dominates(y[subset], front[i][subset]) for subset in subsets for y in front):
            return k
    raise AssertionError("the point is dominated")


def hype_fitness(f, samples, k):
    fitness, n = np.zeros(len(f)), len(f)
    for sample in samples:
        owners = np.flatnonzero((f <= sample).all(axis=1))
        if 1 <= len(owners) <= k:
            chance = math.prod((k - j) / (n - j) for j in range(1, len(owners)))
            fitness[owners] += chance / len(owners)
    return fitness


def msops(f, targets, raw):
    y, columns = f - np.minimum(f.min(axis=0), 0 if raw else np.inf), []
    for t in targets:
        columns.append([max(point * t if raw else point / np.maximum(t, 1e-6)) for point in y])
        vads = []
        for point in y:
            length, along = math.hypot(*point), sum(point * t)
            log_cosine = math.log(along / length) if along else -math.inf
            vads.append(math.log(length) - 100 * log_cosine if length else -math.inf)
        columns.append(vads)
    orders = [sorted(range(len(f)), key=column.__getitem__) for column in columns]
    return sorted(range(len(f)), key=lambda i: sorted(order.index(i) for order in orders))


def ibea_losses(f, kappa, by_volume):
    """Entry [a, b] is what a takes from b's fitness."""
    y = (f - f.min(axis=0)) / np.where(np.ptp(f, axis=0) > 0, np.ptp(f, axis=0), 1)

    def indicator(a, b):
        if not by_volume:
            return max(a - b)
        return math.prod(2 - b) - math.prod(2 - (a if dominates(a, b) else np.maximum(a, b)))

    values = np.array([[indicator(a, b) for b in y] for a in y])
    return np.exp(-values / ((np.abs(values).max() or 1) * kappa)) * (1 - np.eye(len(f)))


def admit(f, members, newcomer):
    if any((f[i] <= f[newcomer]).all() for i in members):
        return members
    return [i for i in members if not dominates(f[newcomer], f[i])] + [newcomer]
