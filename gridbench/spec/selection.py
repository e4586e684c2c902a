"""Picking some of a study's setups by name, as `--only` does in every command."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from gridbench.errors import InputError
from gridbench.names import fold, suggestion
from gridbench.parameters import read_number
from gridbench.setup_id import SetupId, shown

_ALGORITHM, _PROBLEM = "an algorithm", "a problem"


class Traits(NamedTuple):
    """All that a setup can be picked by."""

    algorithm: tuple[str, ...]
    """Its label, id and printed name."""
    problem: tuple[str, ...]
    """Its label and id."""
    values: Mapping[str, Any]
    """The algorithm's parameters, and the problem's options, sizes and budget."""


def traits_of(
    setup: SetupId,
    algorithm: Sequence[str] = (),
    problem: Sequence[str] = (),
    values: Mapping[str, Any] | None = None,
) -> Traits:
    """What the setup's id shows, with any other names and values that it has."""
    known = {**(values or {}), **dict(setup.setting), "objectives": setup.instance.objectives}
    return Traits(
        (setup.competitor.algorithm, *algorithm), (setup.instance.problem, *problem), known
    )


def comparable(value: Any) -> str | float:
    """The value in a form that is equal for all its spellings, such as 9 and `9.0`."""
    text = shown(value)
    number = read_number(text)
    return text.casefold().replace(" ", "") if number is None else number


@cache
def _built_in_problems(name: str) -> frozenset[str]:
    """The folded names of a suite's members, or of the one built-in problem of this name."""
    from gridbench.problems.registry import PROBLEMS, SUITES  # Slow: it imports numba.

    for known, members in [*SUITES.items(), *((problem, [problem]) for problem in PROBLEMS)]:
        if fold(known) == fold(name):
            return frozenset(map(fold, members))
    return frozenset()


@dataclass(frozen=True)
class Selection:
    """Picks of one sort are alternatives, and different sorts intersect.

    The sorts are algorithms, problems with suites, and each setting's name. A setting narrows only
    the setups that have it: `div=9` keeps an algorithm that has no `div`.
    """

    sorts: Mapping[str, Collection[str | float]]

    @classmethod
    def of(cls, only: Iterable[str], setups: Collection[Traits], owner: str = "") -> "Selection":
        """Resolve the picks among `setups`. With an `owner`, one that fits none is an error."""
        sorts: dict[str, set[str | float]] = defaultdict(set)
        algorithms = dict.fromkeys(name for traits in setups for name in traits.algorithm)
        problems = dict.fromkeys(name for traits in setups for name in traits.problem)
        known_algorithms, known_problems = (set(map(fold, algorithms)), set(map(fold, problems)))
        for pick in (str(written).split(".py:")[-1] for written in only):
            if fold(pick) in known_algorithms:
                sorts[_ALGORITHM].add(fold(pick))
            elif fold(pick) in known_problems:
                sorts[_PROBLEM].add(fold(pick))
            elif "=" in pick:
                name, value = _setting(pick, setups, owner)
                sorts[name].add(value)
            elif owner and not _built_in_problems(pick) & known_problems:
                first_spellings = {fold(n): n for n in reversed([*algorithms, *problems])}
                advice = suggestion(pick, reversed(first_spellings.values()))
                raise InputError(f"{owner} has no algorithm, problem or suite '{pick}'. {advice}")
            elif members := _built_in_problems(pick):
                sorts[_PROBLEM] |= members
            else:
                sorts[_ALGORITHM].add(fold(pick))
        return cls(dict(sorts))

    def keeps(self, traits: Traits) -> bool:
        for sort, wanted in self.sorts.items():
            if sort in (_ALGORITHM, _PROBLEM):
                names = traits.algorithm if sort == _ALGORITHM else traits.problem
                if not any(fold(name) in wanted for name in names):
                    return False
            elif sort in traits.values and comparable(traits.values[sort]) not in wanted:
                return False
        return True


def _setting(pick: str, setups: Collection[Traits], owner: str) -> tuple[str, str | float]:
    """The name and value that a pick such as `div=9` or `M=10` means."""
    written, _, value = (part.strip() for part in pick.partition("="))
    names = dict.fromkeys(name for traits in setups for name in traits.values if name)
    known = {"m": "objectives", "d": "variables"} | {fold(name): name for name in names}
    name = "objectives" if written == "M" else known.get(fold(written), written)
    if owner and name not in names:
        raise InputError(f"{owner} has no setting '{written}'. {suggestion(written, names)}")
    present = dict.fromkeys(
        shown(traits.values[name]) for traits in setups if name in traits.values
    )
    if owner and comparable(value) not in map(comparable, present):
        raise InputError(f"{owner} has no runs with {pick}. It has {written}={', '.join(present)}")
    return name, comparable(value)


def pick(setups: Mapping[SetupId, Traits], only: Sequence[str], owner: str = "") -> list[SetupId]:
    """The setups that `only` keeps. With an `owner` to name, picking nothing is an error."""
    if not only:
        return list(setups)
    selection = Selection.of(only, setups.values(), owner)
    kept = [setup for setup, traits in setups.items() if selection.keeps(traits)]
    if owner and not kept:
        raise InputError(f"{owner} has no runs that fit all of: {', '.join(only)}")
    return kept
