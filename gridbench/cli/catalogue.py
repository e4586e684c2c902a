"""The texts that `gridbench list` prints."""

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
from gridbench.messages import counted
from gridbench.names import find, hint, resolve
from gridbench.parameters import Parameters
from gridbench.problems.pymoo import PREFIX
from gridbench.problems.registry import PROBLEMS, SUITES, get_problem
from gridbench.setup_id import shown
from gridbench.spec.configs import shipped_configs


def _wrapped(text: str, indent: int, term: str = "") -> str:
    """Wrap a paragraph to fit the terminal, with `term` in its indent."""
    return textwrap.fill(
        " ".join(text.split()),
        max(40, min(100, shutil.get_terminal_size().columns)),
        initial_indent=f"  {term} ".ljust(indent) if term else " " * indent,
        subsequent_indent=" " * indent,
        break_on_hyphens=False,
    )


def _paragraphs(doc: str) -> list[str]:
    """Wrap a docstring's prose, without its examples. Each item of a list starts a line."""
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
        else [counted(count, f"{sort} variable") for sort, count in Counter(problem.kinds).items()]
    )
    facts = [objectives, "maximised"] if all(problem.maximize) else [objectives]
    facts += variables
    if problem.constraints:
        facts.append(counted(problem.constraints, "constraint"))
    options = [option for option in kind.model_fields if option not in ("objectives", "variables")]
    line = ", ".join(facts)
    if options:
        line += f"; options: {', '.join(options)}"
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


def _overview() -> str:
    """Name what is built in, on one screen."""
    in_suites = {problem for members in SUITES.values() for problem in members}
    suites = [suite for suite in SUITES if suite not in PROBLEMS]
    singles = [name for name in PROBLEMS if name not in in_suites or name in SUITES]
    papers = dict.fromkeys(name.partition("_")[0] for name in shipped_configs())
    parts = {
        "Algorithms": ", ".join(ALGORITHMS),
        "Suites": ", ".join(suites),
        "Problems": f"The suites' members, such as ZDT1, and {', '.join(singles)}",
        "Indicators": ", ".join(INDICATORS),
        "Configs": f"{len(shipped_configs())} specs to run, named after {', '.join(papers)}",
    }
    lines = [title + _wrapped(names, 12)[len(title) :] for title, names in parts.items()]
    advice = (
        "`gridbench list algorithms` describes each one; so do problems, indicators and configs. "
        "`gridbench list NAME` tells all about one. Your own are named as file.py:name, and "
        "pymoo's as pymoo:name."
    )
    return "\n".join([*lines, "", _wrapped(advice, 0)])


def _described(name: str) -> str:
    """Tell all about the algorithm, problem, suite, indicator or config of this name."""
    for names, describe, _ in _KINDS.values():
        if found := find(name, names()):
            return describe(found, True)
    if suite := find(name, SUITES):
        return "\n".join([f"The suite {suite}", *(_problem(one, False) for one in SUITES[suite])])
    everything = [*_KINDS, *SUITES, *(one for kind in _KINDS.values() for one in kind.names())]
    advice = hint(name, everything, only_slips=True) or (
        f"`gridbench list` shows all that is built in. If pymoo has it, write pymoo:{name}."
    )
    raise InputError(f"nothing is named '{name}'. {advice}")


def listing(kind: str | None, name: str | None) -> str:
    """Answer `gridbench list [KIND] [NAME]`. A name may come without its kind."""
    if not kind:
        return _overview()
    chosen = find(kind, _KINDS) or find(f"{kind}s", _KINDS)
    if chosen in (None, "algorithms") and (name or kind).lower().startswith(PREFIX):
        return _algorithm(name or kind, True)
    if chosen is None and name is None:
        return _described(kind)
    chosen = chosen or resolve(kind, _KINDS, "kind")
    names, describe, remark = _KINDS[chosen]
    if name:
        return describe(resolve(name, names(), chosen.removesuffix("s")), True)
    lines = [chosen.capitalize(), *(describe(one, False) for one in names()), _wrapped(remark, 2)]
    return "\n".join(lines).rstrip() + "\n\n`gridbench list NAME` tells all about one."
