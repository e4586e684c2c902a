from pathlib import Path

import numpy as np

import gridbench

LOAD = float((Path(__file__).parent / "load.txt").read_text())


@gridbench.define_problem(lower=[1, 1], upper=[4, 6], objectives=2, constraints=1, vectorized=False)
def beam(x):
    width, height = x
    return (width * height, LOAD / (width * height * height)), height - 4 * width


class Sparse(gridbench.get_algorithm("nsga2")):
    def mate(self, population, run):
        return np.arange(len(population))
