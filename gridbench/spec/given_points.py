"""Points that a problem's entry names: its reference front, and solutions to start from."""

from pathlib import Path

from gridbench.arrays import Floats, as_points
from gridbench.errors import InputError
from gridbench.problems.base import Problem
from gridbench.readers.points import read_front, read_points
from gridbench.search.checks import check_solution
from gridbench.spec.document import ObjectNode, Text


def _given_points(node: ObjectNode, width: int, name: str, what: str) -> Floats:
    points = as_points(node.value, name)
    if points.shape[1] != width:
        raise InputError(
            f"{name} has {points.shape[1]} columns, but the problem has {width} {what}"
        )
    return points


def front_from(node: Text, folder: Path, problem: Problem) -> Floats:
    if isinstance(node, ObjectNode):
        return _given_points(node, problem.objectives, "front", "objectives")
    return read_front(folder / node, problem.objectives, names=problem.columns().objectives)


def initial_from(node: Text, folder: Path, problem: Problem) -> Floats:
    names = problem.columns().variables
    if isinstance(node, ObjectNode):
        x = _given_points(node, problem.variables, "initial", "variables")
        places = [f"initial solution {number}" for number in range(1, len(x) + 1)]
    else:
        points = read_points(folder / node, problem.variables, "variables", names=names)
        x, places = points.values, [f"{folder / node}:{line}" for line in points.lines]
    for place, row in zip(places, x, strict=True):
        try:
            check_solution(row, problem)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return x
