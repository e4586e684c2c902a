"""`gridbench list`."""

import inspect
import re
import shutil
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple, get_args, get_origin

import yaml

from gridbench.algorithms.registry import ALGORITHMS, find_algorithm
from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS
from gridbench.names import find, resolve, suggestion
from gridbench.parameters import Parameters
from gridbench.problems.pymoo import PREFIX
from gridbench.problems.registry import PROBLEMS, SUITES, get_problem
from gridbench.setup_id import shown
from gridbench.spec.configs import shipped_configs


def _wrapped(text: str, indent: int, term: str = "") -> str:
    """A paragraph that fits the terminal, with `term` in its indent."""
    return textwrap.fill(
        " ".join(text.split()),
        max(40, min(100, shutil.get_terminal_size().columns)),
        initial_indent=f"  {term} ".ljust(indent) if term else " " * indent,
        subsequent_indent=" " * indent,
        break_on_hyphens=False,
    )


def _paragraphs(doc: str) -> list[str]:
    """A docstring's prose, in which each item of a list starts a line."""
    return [
        "\n".join(_wrapped(item, 2) for item in re.split(r"\n(?=- )", paragraph)) + "\n"
        for paragraph in doc.split("\n\n")
        if paragraph and not paragraph.startswith(">>>")
    ]


def _fields(kind: type[Parameters]) -> list[str]:
    lines = []
    for name, field in kind.model_fields.items():
        choices = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
        options = f" (one of {', '.join(map(shown, choices))})" if choices else ""
        default = "" if field.default is None else f" = {shown(field.default)}"
        lines += [_wrapped(f"{name}{default}{options}", 2), _wrapped(field.description or "", 6)]
    return lines


def _algorithm(name: str, in_full: bool) -> str:
    name, kind = find_algorithm(name)
    summary, _, rest = (inspect.getdoc(kind) or "").partition("\n\n")
    summary = f"{kind.printed_name() or name}. {summary}"
    if in_full:
        return "\n".join(
            [_wrapped(f"{name}: {summary}", 0), "", *_paragraphs(rest), *_fields(kind)]
        )
    defaults = (
        key if value is None else f"{key}={shown(value)}" for key, value in kind.defaults().items()
    )
    citation = rest.partition("\n\n")[0]
    return "\n".join(
        [_wrapped(summary, 19, name), _wrapped(citation, 19), _wrapped(", ".join(defaults), 19)]
    )


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _problem(name: str, in_full: bool) -> str:
    problem, kind = get_problem(name), PROBLEMS[name]
    objectives = (
        f"any objectives ({problem.objectives} by default)"
        if kind.scales(name)
        else f"{problem.objectives} objectives"
    )
    variables = (
        [f"a permutation of {problem.variables}"]
        if problem.permutation
        else [_counted(count, f"{sort} variable") for sort, count in Counter(problem.kinds).items()]
    )
    facts = [objectives, *["maximised"] * all(problem.maximize), *variables]
    facts += [_counted(problem.constraints, "constraint")] * bool(problem.constraints)
    options = [option for option in kind.model_fields if option not in ("objectives", "variables")]
    line = ", ".join(facts) + f"; options: {', '.join(options)}" * bool(options)
    if not in_full:
        return _wrapped(line, 14, name)
    source = _paragraphs(inspect.getdoc(inspect.getmodule(kind)) or "")
    return "\n".join([_wrapped(f"{name}: {line}", 0), "", *source, *_fields(kind)])


def _indicator(name: str, in_full: bool) -> str:
    kind = INDICATORS[name]
    better = "higher" if kind.higher_is_better else "lower"
    line = f"{kind.display_name}; {better} is better. {kind.__doc__}"
    if in_full:
        return "\n".join([_wrapped(f"{name}: {line}", 0), "", *_fields(kind)])
    return _wrapped(line, 17, name)


def _config(name: str, in_full: bool) -> str:
    text = shipped_configs()[name].read_text(encoding="utf-8")
    return text.rstrip() if in_full else _wrapped(yaml.safe_load(text)["title"], 26, name)


class _Kind(NamedTuple):
    names: Callable[[], Iterable[str]]
    describe: Callable[[str, bool], str]
    remark: str = ""


_KINDS = {
    "algorithms": _Kind(lambda: ALGORITHMS, _algorithm, "Also file.py:name and pymoo:name."),
    "problems": _Kind(
        lambda: PROBLEMS,
        _problem,
        f"Suites: {', '.join(SUITES)}. Also file.py:name and pymoo:name.",
    ),
    "indicators": _Kind(lambda: INDICATORS, _indicator),
    "configs": _Kind(shipped_configs, _config),
}


def listing(kind: str | None, name: str | None) -> str:
    chosen = kind and (find(kind, _KINDS) or find(f"{kind}s", _KINDS))
    if chosen in (None, "algorithms") and (asked := name or kind or "").lower().startswith(PREFIX):
        return _algorithm(asked, True)
    if kind and not chosen:
        for names, describe, _ in _KINDS.values():
            if name is None and (found := find(kind, names())):
                return describe(found, True)
        everything = [*_KINDS, *(name for one in _KINDS.values() for name in one.names())]
        advice = suggestion(kind, everything, only_slips=True)
        if not advice.startswith("Did you mean"):
            advice = "`gridbench list` shows all that is built in."
        raise InputError(f"nothing is named '{kind}'. {advice}")
    if chosen and name:
        return _KINDS[chosen].describe(resolve(name, _KINDS[chosen].names(), chosen[:-1]), True)
    sections = [
        "\n".join(
            [title.capitalize(), *(describe(name, False) for name in names()), _wrapped(remark, 2)]
        ).rstrip()
        for title, (names, describe, remark) in _KINDS.items()
        if chosen in (None, title)
    ]
    return "\n\n".join([*sections, "`gridbench list NAME` tells all about one."])
