"""What `gridbench score` is asked for: its indicators, and the options that they take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS, Indicator
from gridbench.indicators.defined import indicator_of
from gridbench.names import find, resolve
from gridbench.setup_id import RUN, STATUS
from gridbench.spec.recipes import file_source
from gridbench.usercode.loading import load_member
from gridbench.usercode.sources import Source


@dataclass(frozen=True)
class ScoreRequest:
    """The command's arguments, as the user wrote them."""

    paths: Sequence[Path]
    indicators: Sequence[str]
    problem: str | None
    options: Mapping[str, Any]
    """The options of the problem and of the indicators."""
    front: str | None
    columns: Sequence[str]
    maximize: Sequence[str]
    constraints: Sequence[str]
    one_run: bool
    algorithm: str | None

    @property
    def pools(self) -> bool:
        return bool(find(self.front or "", ["pooled"]))


@dataclass(frozen=True)
class Measures:
    """The indicators that were asked for, by the names of their columns."""

    indicators: dict[str, Indicator]
    sources: dict[str, Source]
    """The file of each indicator that is the user's own."""
    problem_options: dict[str, Any]
    """The options that no indicator takes."""

    @property
    def need_variables(self) -> bool:
        return any(one.needs == "pareto_set" for one in self.indicators.values())

    @property
    def need_objectives(self) -> bool:
        return any(
            one.needs != "pareto_set" or one.points != "all" for one in self.indicators.values()
        )


def names_an_indicator(path: Path) -> bool:
    """Tell whether a path is really an indicator, as hv is in `--indicator igd hv`."""
    return not path.exists() and bool(find(str(path), INDICATORS) or ".py:" in str(path))


def _own_name(word: str, sources: Mapping[str, Source]) -> str:
    name = word.rpartition(":")[2].strip()
    if name in sources or name in (*INDICATORS, *RUN, *STATUS, "run", "file"):
        raise InputError(f"{word}: '{name}' is the name of another column. Rename the function")
    return name


def measures_of(words: Sequence[str], options: Mapping[str, Any]) -> Measures:
    """Build the indicators, each with those of the options that it takes."""
    indicators, sources, taken = dict[str, Indicator](), dict[str, Source](), set[str]()
    for word in dict.fromkeys(words):
        if word.endswith(".py"):
            raise InputError(f"name what to use from the file, as in {word}:name")
        source = file_source(word, Path(), [], "")
        name = _own_name(word, sources) if source else resolve(word, INDICATORS, "indicator")
        kind = Indicator if source else INDICATORS[name]
        if kind.needs == "seconds":
            raise InputError(f"{name} is no score of points. `gridbench table` shows stored times")
        own = {key: value for key, value in options.items() if find(key, kind.model_fields)}
        taken |= own.keys()
        if source:
            sources[name] = source
            indicators[name] = indicator_of(load_member(source, name), name, own)
        else:
            indicators[name] = kind.parse(own, name, "option")
    return Measures(indicators, sources, {k: v for k, v in options.items() if k not in taken})
