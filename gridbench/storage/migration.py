"""Bringing a manifest of an earlier format up to date, in memory."""

from contextlib import suppress
from typing import Any

from gridbench.errors import InputError


def from_format_1(data: dict[str, Any]) -> dict[str, Any]:
    """Format 1 left printed names, grids and kinds of variables to whoever knew the ids."""
    # Imported here, since reading the present format loads no algorithm and no compiler.
    from gridbench.algorithms.registry import find_algorithm

    kinds = {}
    for record in data["algorithms"]:
        label = record["display"] = record["label"]
        with suppress(InputError):
            if not record["source"]:
                kinds[label] = find_algorithm(record["name"])[1]
                if label == record["name"]:
                    record["display"] = kinds[label].printed_name() or label
    for problem in data["problems"]:
        tours = problem["name"] == "MOTSP" and not problem["source"]
        problem["kinds"] = ["permutation" if tours else "real"]
        problem["maximize"] = [False] * problem["objectives"]
    defaults = {record["label"]: record["defaults"] for record in data["algorithms"]}
    data["setups"] = data.pop("cells")
    for setup in data["setups"]:
        label = setup["algorithm"]
        div = (defaults[label] | setup["parameters"]).get("div")
        if label in kinds:
            grid = kinds[label].parse(setup["parameters"], label).grid_used()
            setup["grid"] = grid and grid._asdict()
        elif isinstance(div, int):
            setup["grid"] = {"space": "objectives", "padded": True, "div": div}
    return data
