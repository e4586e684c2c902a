"""The error and the cost of the approximate hypervolume, by number of objectives."""

import moocore
import numpy as np

import gridbench
from benchmarks.measure import ratio, report
from gridbench import indicators

PROBLEMS = ["DTLZ1", "DTLZ2", "DTLZ7", "WFG1", "WFG4", "WFG9", "MAF1"]
MOST_PERCENT = {8: 0.3, 10: 0.3, 15: 1, 20: None}
SAMPLES, BATCH = 10**6, 10**4


def boxes_of(name, objectives):
    """The sides of the boxes that a run's points dominate, up to 1.1 times the worst values."""
    problem = gridbench.get_problem(name, objectives=objectives)
    f = gridbench.minimize(problem, "grea", 50_000, seed=1, population=120).f
    boxes = 1.1 * np.maximum(problem.reference_front().max(axis=0), f.max(axis=0)) - f
    return boxes[(boxes > 0).all(axis=1)]


def sampled(boxes, rng):
    """The volume from a million random points, and its standard error.

    The points are uniform in the enclosing box, as in PlatEMO, if the boxes fill half of it.
    Otherwise too few would hit, so each is drawn in one of the boxes and counts 1 / the number
    of boxes that hold it (Karp and Luby).
    """

    def holders(points):
        inside = np.ones((len(boxes), len(points)), bool)
        for sides, coordinates in zip(boxes.T, points.T.copy(), strict=True):
            inside &= coordinates <= sides[:, None]
        return inside.sum(axis=0)

    def in_enclosure():
        points = rng.random((BATCH, len(top))) * top
        return (holders(points) > 0).mean() * top.prod()

    def in_boxes():
        chosen = boxes[rng.choice(len(boxes), BATCH, p=volumes / volumes.sum())]
        return (1 / holders(rng.random(chosen.shape) * chosen)).mean() * volumes.sum()

    top, volumes = boxes.max(axis=0), boxes.prod(axis=1)
    batch = in_enclosure if in_enclosure() > top.prod() / 2 else in_boxes
    estimates = [batch() for _ in range(SAMPLES // BATCH)]
    return np.mean(estimates), np.std(estimates, ddof=1) / np.sqrt(len(estimates))


def approximate(boxes):
    return indicators.hv(-boxes, np.zeros(boxes.shape[1]), exact=False)


def errors_at(objectives, most):
    rng, errors, noises = np.random.default_rng(objectives), {}, []
    sets = {name: boxes_of(name, objectives) for name in PROBLEMS}
    for name, boxes in sets.items():
        volume, noise = sampled(boxes, rng)
        errors[name] = 100 * abs(approximate(boxes) / volume - 1)
        noises.append(100 * noise / volume)
    worst = max(errors, key=errors.get)
    remark = f"on {worst}; the sampling's standard error is up to {max(noises):.2g}"
    what = f"approximate hv, {objectives} objectives"
    report(f"{what}: largest % off a million samples", errors[worst], most=most, remark=remark)
    boxes, origin = sets["DTLZ2"], np.zeros(objectives)
    cost, *_ = ratio(
        lambda _: approximate(boxes),
        lambda _: moocore.hv_approx(-boxes, ref=origin, nsamples=2**18),
        repeats=3,
    )
    report(f"{what}: time / moocore's hv_approx", cost)


def errors():
    for objectives, most in MOST_PERCENT.items():
        errors_at(objectives, most)
