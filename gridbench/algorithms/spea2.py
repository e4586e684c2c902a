"""SPEA2, and its form with shifted distances."""

from typing import ClassVar

from gridbench.arrays import Floats, Ints
from gridbench.operators.population import Population
from gridbench.operators.selection import merit_tournament
from gridbench.operators.strength import raw_fitness, strength_selection
from gridbench.search.genetic import Genetic
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run


class Spea2(Normalizing, Genetic):
    """Strength Pareto evolutionary algorithm 2.

    Zitzler, Laumanns and Thiele, EUROGEN 2001.

    The archive is as large as the population, and is the result. As in PlatEMO, mating uses the
    fitness found before the archive was cut, and of members with equal distances the first goes.
    """

    shifted: ClassVar[bool] = False
    bytes_per_pair = 16

    def mate(self, population: Population, run: Run) -> Ints:
        fitness = population._fitness
        if fitness is None:
            fitness = self._select(population.f, len(population), run)[1]
        return merit_tournament(-fitness, self.population, run._rng_state)

    def survive(self, merged: Population, run: Run) -> Ints:
        kept, merged._fitness = self._select(merged.f, self.population, run)
        return kept

    def _select(self, f: Floats, keep: int, run: Run) -> tuple[Ints, Floats]:
        f, scratch = self.scaled(f), run._scratch(2 * len(f) ** 2)
        return strength_selection(f, raw_fitness(f), keep, self.shifted, scratch)


class Spea2Sde(Spea2):
    """SPEA2 with shift-based density estimation, for many objectives.

    Li, Yang and Liu, IEEE TEVC 18(3), 2014.

    The distance from p to q counts only the objectives in which p is better, so a poorly converged
    point looks crowded. It serves in both fitness and truncation. All else is as in `spea2`.
    """

    shifted = True
