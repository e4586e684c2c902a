"""NSGA-II beside pymoo's on constrained, binary and mixed problems, each with its own operators."""

from statistics import median

import numpy as np

import gridbench
from benchmarks.measure import report
from gridbench import define_problem, get_problem, indicators


@define_problem(lower=[0] * 30, upper=[1] * 30, objectives=2, kinds="binary", maximize=True)
def leading_ones_trailing_zeros(x):
    return np.column_stack(
        [x.cumprod(axis=1).sum(axis=1), (1 - x[:, ::-1]).cumprod(axis=1).sum(axis=1)]
    )


@define_problem(
    lower=[0] * 12,
    upper=[1] * 4 + [20] * 4 + [1, 1, 5, 5],
    objectives=2,
    kinds=["real"] * 4 + ["integer"] * 4 + ["binary"] * 2 + ["choice"] * 2,
)
def mixed_zdt1(x):
    waste = x[:, 1:4].sum(axis=1) + abs(x[:, 4:8] - 7).sum(axis=1) / 10
    g = 1 + waste + (x[:, 8:] != [1, 0, 3, 2]).sum(axis=1)
    return np.column_stack([x[:, 0], g - np.sqrt(g * x[:, 0])])


@define_problem(
    lower=[0.5, 1, 2, 0],
    upper=[5, 12, 30, 3],
    objectives=2,
    constraints=1,
    kinds=["real", "integer", "integer", "choice"],
)
def laminated_beam(x):
    """Width, plies, ply thickness and material, for mass and deflection under a stress limit."""
    density, stiffness = np.array([[7.8, 210], [2.7, 70], [4.5, 115], [1.8, 45]])[
        x[:, 3].astype(int)
    ].T
    width, height = x[:, 0], x[:, 1] * x[:, 2] / 10
    f = np.column_stack([density * width * height, 1e4 / (stiffness * width * height**3)])
    return f, 20 / (width * height**2) - 1


def compare(evaluations=4000, population=40, seeds=7):
    """Scores are against the true front, or else that of all the runs, in units of its ranges."""
    kinds = {
        "constrained": [get_problem("OSY"), get_problem("C2-DTLZ2")],
        "binary": [get_problem("KNAPSACK"), leading_ones_trailing_zeros],
        "mixed": [mixed_zdt1, laminated_beam],
    }
    for kind, problems in kinds.items():
        for problem in problems:
            own, peer = (
                [
                    gridbench.minimize(problem, name, evaluations, seed, population=population).f
                    for seed in range(1, seeds + 1)
                ]
                for name in ("nsga2", "pymoo:nsga2")
            )
            front = problem.reference_front()
            front = np.vstack(own + peer) if front is None else front
            front = front * problem.signs
            front = front[gridbench.operators.nondominated(front)]
            low, span = front.min(axis=0), np.ptp(front, axis=0)
            own, peer = ([(f * problem.signs - low) / span for f in fs] for fs in (own, peer))
            volumes = [median(indicators.hv(f, [1.1] * len(low)) for f in fs) for fs in (own, peer)]
            igds = [
                median(indicators.igd(f, (front - low) / span) for f in fs) for fs in (own, peer)
            ]
            what = f"{problem.name}, {kind}: median"
            report(f"{what} hypervolume over pymoo's", volumes[0] / volumes[1], least=0.85)
            report(f"{what} IGD over pymoo's", igds[0] / igds[1])
