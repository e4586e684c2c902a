"""Adap-MODE."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.maths import cospi, sinpi
from gridbench.compiled.random import normal, uniform
from gridbench.compiled.sorting import extremes
from gridbench.operators.population import Population
from gridbench.operators.ranges import feasible_ranges
from gridbench.operators.selection import fill_by_fronts
from gridbench.operators.strategies import after_duels, trial_vectors
from gridbench.operators.strength import raw_fitness
from gridbench.operators.tree_density import thin_by_tree
from gridbench.problems.base import Problem
from gridbench.problems.constraints import without_stand_ins
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run

STRATEGIES = 4


class Control(NamedTuple):
    """What a run has learnt about each strategy."""

    quality: Floats
    mean_scale: Floats
    mean_rate: Floats


class AdapMode(Normalizing):
    """Differential evolution that adapts its strategy, F and CR, with a tree-based density.

    Li, Fialho and Kwong, LION 5, LNCS 6683, 2011.

    Where the paper is silent: the spanning tree is over the objectives. A member does not belong to
    its own neighbourhood. The definition can be read either way, and this reading comes nearer the
    paper's table, since the other wears away the ends of a front. Fitness is found on parents and
    children together, and "best" is the survivor with the least. F is drawn as in JADE, from a
    Cauchy law, and a negative CR becomes 0. Variables are clipped. A child with its parent's
    objectives is dropped. The last front is cut one member at a time, on a tree of that front
    alone. The densest member goes, as the formula has it, though the text says the opposite. All
    strategies start equally likely, one that was not used earns 0, and one with no surviving child
    keeps its means.
    """

    with_self: bool = Field(False, description="Count a member in its own tree neighbourhood.")

    bytes_per_pair = 8

    def check(self, problem: Problem) -> None:
        self.require_population(6, "a parent and five others")

    def search(self, run: Run) -> Iterator[Population]:
        size, rng = self.population, run._rng_state
        control = Control(np.zeros(STRATEGIES), np.full(STRATEGIES, 0.2), np.full(STRATEGIES, 0.2))
        population = run.sample(size)
        best = int(self._fitness_of(population.f).argmin())
        while True:
            yield population
            drawn = draw_settings(control, size, rng)
            x = trial_vectors(population.x, *drawn, best, run._bounds, run._kinds, rng)
            merged = population + run.evaluate(x)
            fitness, kept = self._fitness_of(merged.f), after_duels(merged.f, size, False)
            kept = kept[fill_by_fronts(merged.f.take(kept, 0), size, self._cut)]
            learn(control, *drawn, fitness, kept)
            population, best = merged[kept], int(fitness[kept].argmin())

    def _fitness_of(self, f: Floats) -> Floats:
        """Add to SPEA2's raw fitness the density, scaled to [0, 1]. Less is better."""
        density = thin_by_tree(self._in_units(without_stand_ins(f)), len(f), self.with_self)[1]
        fitness: Floats = raw_fitness(f) + (density - density.min()) / (np.ptp(density) or 1)
        return fitness

    def _cut(self, front: Floats, places: int) -> Ints:
        return thin_by_tree(self._in_units(front), places, self.with_self)[0]

    def _in_units(self, f: Floats) -> Floats:
        """Without `normalize`, one unit serves all objectives: it only prevents overflow."""
        ranges = feasible_ranges(f)
        return f / (ranges if self.normalize else ranges.max())


@kernel
def draw_settings(control: Control, count: int, rng: RngState) -> tuple[Ints, Floats, Floats]:
    """Draw each child's strategy, by probability matching, and then its F and CR."""
    strategies, scales, rates = np.empty(count, np.int64), np.zeros(count), np.empty(count)
    total = 0.0
    for a in range(STRATEGIES):
        total += control.quality[a]
    for i in range(count):
        a, rest = -1, uniform(rng)
        while rest >= 0.0 and a < STRATEGIES - 1:
            a += 1
            rest -= 0.05 + 0.8 * (control.quality[a] / total if total > 0.0 else 1 / STRATEGIES)
        while not scales[i] > 0.0:
            angle = uniform(rng) - 0.5
            scales[i] = min(control.mean_scale[a] + 0.1 * sinpi(angle) / cospi(angle), 1.0)
        strategies[i], rates[i] = a, np.inf
        while rates[i] > 1.0:
            rates[i] = max(control.mean_rate[a] + 0.1 * normal(rng), 0.0)
    return strategies, scales, rates


@kernel
def learn(
    control: Control, strategies: Ints, scales: Floats, rates: Floats, fitness: Floats, kept: Ints
) -> None:
    """Reward each strategy by its children's gains, and move its means to those that survived."""
    parents = len(strategies)
    low, high = extremes(fitness)
    for a in range(STRATEGIES):
        used = survived = gain = squared_scales = summed_rates = 0.0
        for i in range(len(fitness) - parents):
            if strategies[i] == a:
                used, gain = used + 1, gain + max(fitness[i] - fitness[parents + i], 0.0)
        for row in kept:
            i = row - parents
            if i >= 0 and strategies[i] == a:
                survived += 1
                squared_scales += scales[i] * scales[i]
                summed_rates += rates[i]
        reward = gain / (high - low) / used if gain > 0.0 else 0.0
        control.quality[a] += 0.3 * (reward - control.quality[a])
        if survived:
            root_mean_square = np.sqrt(squared_scales / survived)
            control.mean_scale[a] += 0.1 * (root_mean_square - control.mean_scale[a])
            control.mean_rate[a] += 0.1 * (summed_rates / survived - control.mean_rate[a])
