"""The spec's `tune`: which races choose the algorithms' parameters, and among which candidates."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice

from gridbench.indicators.catalog import Indicator
from gridbench.names import find
from gridbench.parameters import read_number
from gridbench.setup_id import Setting
from gridbench.spec.document import Node, SpecError, Text, plain
from gridbench.spec.instances import Instance
from gridbench.spec.parse import Spec, Tune
from gridbench.spec.recipes import Recipe
from gridbench.spec.selection import comparable
from gridbench.spec.setups import ListedAlgorithm, Setup
from gridbench.spec.sweeps import sweep_values

Candidate = tuple[int, ...]
"""For each tuned parameter, the index of its value."""

_FIRST_SEED = 1_000_001
_MOST_CHECKED = 40
"""Values of one parameter that are checked before the runs."""


@dataclass(frozen=True)
class Axis:
    """A tuned parameter and its candidate values. Numbers are in ascending order."""

    name: str
    values: tuple[Node, ...]
    is_numeric: bool


@dataclass(frozen=True, eq=False)
class Race:
    """The choice of one algorithm's parameters for some of the study's instances."""

    algorithm: ListedAlgorithm
    name: str
    axes: tuple[Axis, ...]
    instances: list[Instance]
    """Where its candidates are run."""
    serves: list[Instance]
    """The study's instances on which the winner is run."""

    @property
    def default(self) -> Candidate | None:
        """The algorithm's own values, if they are among the candidates."""
        defaults, indices = self.algorithm.kind.defaults(), []
        for axis in self.axes:
            values, wanted = (
                [comparable(plain(v)) for v in axis.values],
                comparable(defaults.get(axis.name)),
            )
            if wanted not in values:
                return None
            indices.append(values.index(wanted))
        return tuple(indices)

    @property
    def start(self) -> Candidate:
        return self.default or (0,) * len(self.axes)

    def setting(self, candidate: Candidate) -> Setting:
        values = (plain(axis.values[k]) for axis, k in zip(self.axes, candidate, strict=True))
        numbers = (
            value if read_number(str(value)) is None else read_number(value) for value in values
        )
        return Setting.of(dict(zip((axis.name for axis in self.axes), numbers, strict=True)))

    def setup(self, candidate: Candidate, instance: Instance, spec: Spec) -> Setup:
        chosen = {axis.name: axis.values[k] for axis, k in zip(self.axes, candidate, strict=True)}
        fields = {
            key: chosen.get(find(key, chosen) or "") or _only_value(self.algorithm, key, value)
            for key, value in self.algorithm.fields_on(instance, spec).items()
        }
        return replace(self.algorithm.setup(instance, fields), tuned=tuple(chosen))

    def trials(self) -> list[Candidate]:
        """Candidates that show whether it can work: each differs from `start` in one value."""
        start, trials = self.start, []
        for place, axis in enumerate(self.axes):
            last = len(axis.values) - 1
            for index in {*range(0, last, 1 + last // _MOST_CHECKED), last}:
                trials.append((*start[:place], index, *start[place + 1 :]))
        return sorted(set(trials))


@dataclass(frozen=True, eq=False)
class Tuning:
    """All the races of a study."""

    options: Tune
    races: list[Race]
    indicator: tuple[str, Indicator, Recipe | None]
    """The name of what the races go by, the indicator, and its recipe if it is the user's."""
    seeds: list[int]

    def only_for(self, setups: Sequence[Setup]) -> "Tuning":
        wanted = {(setup.label, setup.instance) for setup in setups}
        races = [r for r in self.races if any((r.algorithm.label, i) in wanted for i in r.serves)]
        return replace(self, races=races)


def _only_value(algorithm: ListedAlgorithm, key: Text, value: Node) -> Node:
    return value if algorithm.is_own_list(key) else sweep_values(value)[0]


def _axes(algorithm: ListedAlgorithm, instance: Instance, spec: Spec) -> tuple[Axis, ...]:
    axes = []
    for key, node in algorithm.fields_on(instance, spec).items():
        values = [] if algorithm.is_own_list(key) else sweep_values(node)
        distinct = {comparable(plain(value)): value for value in values}
        if len(distinct) > 1:
            is_numeric = all(isinstance(meaning, int | float) for meaning in distinct)
            order = sorted(distinct, key=float) if is_numeric else list(distinct)
            name = find(key, algorithm.kind.model_fields) or key
            axes.append(Axis(name, tuple(distinct[meaning] for meaning in order), is_numeric))
    return tuple(axes)


def race_seeds(study_seeds: Sequence[int], most: int) -> list[int]:
    """Seeds that the study does not use."""
    taken = set(study_seeds)
    return list(islice((seed for seed in count(_FIRST_SEED) if seed not in taken), most))


def plan_races(
    spec: Spec,
    algorithms: list[ListedAlgorithm],
    instances: list[Instance],
    elsewhere: list[Instance],
) -> list[Race]:
    """The races of each algorithm that sweeps. They run on `elsewhere`, or else on `instances`."""
    assert spec.tune is not None
    line, labels = spec.keys["tune"].line, [algorithm.label for algorithm in algorithms]
    namers: dict[str, Callable[[Instance], str]] = {
        "study": lambda instance: "study",
        "objectives": lambda instance: f"M={instance.objectives}",
        "instance": lambda instance: str(instance.id),
    }
    name_of, races = namers[spec.tune.per], []
    for algorithm in algorithms:
        groups: dict[str, list[Instance]] = defaultdict(list)
        for instance in instances:
            if algorithm.label in instance.among("algorithms", labels):
                groups[name_of(instance)].append(instance)
        for name, serves in groups.items():
            if not any(_axes(algorithm, instance, spec) for instance in serves):
                continue
            if labels.count(algorithm.label) > 1:
                cause = f"{algorithm.label} is tuned, and listed twice. Give each entry a label"
                raise SpecError(algorithm.node.line, cause)
            where = [one for one in elsewhere if name_of(one) == name] if elsewhere else serves
            if not where:
                raise SpecError(line, f"tune has no problem with {name} to race on. Add one")
            axes = {_axes(algorithm, instance, spec) for instance in (*where, *serves)}
            if len(axes) > 1:
                raise SpecError(
                    algorithm.node.line,
                    f"{algorithm.label} has different candidates on the problems of one race. "
                    "Give it one list, or race `per: objectives` or `per: instance`",
                )
            races.append(Race(algorithm, name, axes.pop(), where, serves))
    if not races:
        cause = "there is nothing to tune. List some candidates, as in {name: grea, div: 4..40}"
        raise SpecError(line, cause)
    return races
