"""A study of objects in memory, as a notebook has them."""

import numpy as np

import gridbench
from gridbench import operators

SHIFT = 1.5


@gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, front=[[0, 1.5], [1, 0.5]])
def line(x):
    return np.column_stack([x[:, 0], SHIFT - x[:, 0] + x[:, 1]])


class Crowded(gridbench.Genetic):
    history: int = 3

    def survive(self, merged, run):
        return operators.survivors(merged.f, self.population, lambda f, count: np.arange(count))


class Narrow(gridbench.get_algorithm("grea")):
    def mate(self, population, run):
        return np.arange(len(population))


spec = {"algorithms": ["nsga2", Crowded, Narrow], "problems": [line, "ZDT1"], "population": 8}
gridbench.run_study(spec | {"evaluations": 40, "seeds": 2, "indicators": "igd"}, name="notebook")
