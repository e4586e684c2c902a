"""`gridbench list`."""

import inspect
import textwrap
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple, get_args, get_origin

import yaml

from gridbench.algorithms.registry import ALGORITHMS, find_algorithm
from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS
from gridbench.names import find, resolve, suggestion
from gridbench.parameters import Parameters
from gridbench.problems.registry import PROBLEMS, SUITES, get_problem
from gridbench.spec.configs import shipped_configs
from gridbench.spec.setups import shown


def _wrapped(text: str, indent: int) -> str:
    return textwrap.fill(
        " ".join(text.split()),
        100,
        initial_indent=" " * indent,
        subsequent_indent=" " * indent,
        break_on_hyphens=False,
    )


def _fields(kind: type[Parameters]) -> list[str]:
    lines = []
    for name, field in kind.model_fields.items():
        choices = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
        options = f" (one of {', '.join(choices)})" if choices else ""
        default = "" if field.default is None else f" = {shown(field.default)}"
        lines += [f"  {name}{default}{options}", _wrapped(field.description or "", 6)]
    return lines


def _algorithm(name: str, in_full: bool) -> str:
    name, kind = find_algorithm(name)
    summary, citation, *choices = (inspect.getdoc(kind) or "").split("\n\n")
    if in_full:
        paragraphs = [f"{_wrapped(paragraph, 2)}\n" for paragraph in (citation, *choices)]
        return "\n".join([f"{name}: {summary}\n", *paragraphs, *_fields(kind)])
    defaults = (
        key if value is None else f"{key}={shown(value)}" for key, value in kind.defaults().items()
    )
    return "\n".join(
        [f"  {name:<17}{summary}", _wrapped(citation, 19), _wrapped(", ".join(defaults), 19)]
    )


def _problem(name: str, in_full: bool) -> str:
    problem, kind = get_problem(name), PROBLEMS[name]
    objectives = (
        f"any objectives ({problem.objectives} by default)"
        if kind.scales(name)
        else f"{problem.objectives} objectives"
    )
    n = problem.variables
    variables = f"a tour of {n} cities" if problem.permutation else f"{n} variables"
    options = [option for option in kind.model_fields if option not in ("objectives", "variables")]
    line = f"{name:<9}{objectives}, {variables}" + f"; options: {', '.join(options)}" * bool(
        options
    )
    if not in_full:
        return f"  {line}"
    source = inspect.getdoc(inspect.getmodule(kind)) or ""
    return "\n".join([line, _wrapped(source, 2), "", *_fields(kind)])


def _indicator(name: str, in_full: bool) -> str:
    kind = INDICATORS[name]
    line = f"{name:<15}{'higher' if kind.higher_is_better else 'lower'} is better. {kind.__doc__}"
    return "\n".join([line, "", *_fields(kind)]) if in_full else f"  {line}"


def _config(name: str, in_full: bool) -> str:
    text = shipped_configs()[name].read_text(encoding="utf-8")
    return text.rstrip() if in_full else f"  {name:<26}{yaml.safe_load(text)['title']}"


class _Kind(NamedTuple):
    names: Callable[[], Iterable[str]]
    describe: Callable[[str, bool], str]
    remark: str = ""


_KINDS = {
    "algorithms": _Kind(lambda: ALGORITHMS, _algorithm),
    "problems": _Kind(
        lambda: PROBLEMS,
        _problem,
        f"  Suites: {', '.join(SUITES)}. Also file.py:name and pymoo:name.",
    ),
    "indicators": _Kind(lambda: INDICATORS, _indicator),
    "configs": _Kind(shipped_configs, _config),
}


def listing(kind: str | None, name: str | None) -> str:
    chosen = kind and (find(kind, _KINDS) or find(f"{kind}s", _KINDS))
    if kind and not chosen:
        for names, describe, _ in _KINDS.values():
            if name is None and (found := find(kind, names())):
                return describe(found, True)
        everything = [*_KINDS, *(name for one in _KINDS.values() for name in one.names())]
        raise InputError(f"nothing is named '{kind}'. {suggestion(kind, everything)}")
    if chosen and name:
        return _KINDS[chosen].describe(resolve(name, _KINDS[chosen].names(), chosen[:-1]), True)
    sections = [
        "\n".join(
            [title.capitalize(), *(describe(name, False) for name in names()), remark]
        ).rstrip()
        for title, (names, describe, remark) in _KINDS.items()
        if chosen in (None, title)
    ]
    return "\n\n".join([*sections, "`gridbench list NAME` tells all about one."])
