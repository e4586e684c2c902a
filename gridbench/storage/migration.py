"""Bringing a manifest of an earlier format up to date, in memory."""

from contextlib import suppress
from typing import Any

from gridbench.errors import InputError


def migrated(data: dict[str, Any]) -> dict[str, Any]:
    """The manifest with all that the present format holds. Its `format` stays as it was stored."""
    if data["format"] < 2:
        _from_format_1(data)
    if data["format"] < 3:
        _from_format_2(data)
    return data


def _from_format_2(data: dict[str, Any]) -> None:
    """Add what merging compares. In formats 1 and 2, that number was every revision."""
    for problem in data["problems"]:
        problem["revisions"] = {record["name"]: data["format"] for record in data["indicators"]}
        problem["revision"] = data["format"]
        notes = problem["notes"].items()
        problem["fronts"] = {name: "" for name, note in notes if note.startswith("reference front")}
        problem["pooled"] = any("all pooled runs" in note for note in problem["notes"].values())
    own_code = {record["label"] for record in data["algorithms"] if record["source"]}
    for setup in data["setups"]:
        reads_files = setup["algorithm"] in own_code or data["problems"][setup["problem"]]["source"]
        if not (data["trajectory"] or reads_files):
            setup["identity"] = setup["key"]


def _from_format_1(data: dict[str, Any]) -> None:
    """Add the printed names, grids and kinds of variables, which format 1 left to the reader."""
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
