"""Failed evaluations, counted by cause, so that discarding them cannot hide a bug."""

from collections.abc import Iterable, Sequence
from typing import TypedDict

from gridbench.messages import counted

NOT_FINITE = "NaN or infinity"
_MOST_CAUSES_SHOWN = 5
_MOST_VARIABLES_SHOWN = 30


class Failure(TypedDict):
    """How many evaluations failed for one cause. `message` and `x` are those of the first."""

    kind: str
    message: str
    place: str
    count: int
    x: list[float]


def merged_failures(failures: Iterable[Failure]) -> list[Failure]:
    """Add up the failures of several runs by cause, with the commonest first."""
    totals: dict[tuple[str, str], Failure] = {}
    for failure in failures:
        total = totals.setdefault((failure["kind"], failure["place"]), {**failure, "count": 0})
        total["count"] += failure["count"]
    return sorted(totals.values(), key=lambda total: -total["count"])


def describe_failures(failures: Iterable[Failure], variables: Sequence[str]) -> str:
    """An indented line for each cause, with one solution that failed.

    >>> typo = Failure(kind="KeyError", message="'steel'", place="p.py:5", count=3, x=[2.5, 1.0])
    >>> print(describe_failures([typo, typo], ["radius", "material"]))
      6 by KeyError: 'steel' (p.py:5), first at radius = 2.5, material = 1
    """
    totals, lines = merged_failures(failures), []
    for total in totals[:_MOST_CAUSES_SHOWN]:
        cause = ": ".join(filter(None, [total["kind"], " ".join(total["message"].split())]))
        place = f" ({total['place']})" if total["place"] else ""
        pairs = zip(variables, total["x"], strict=True)
        values = [f"{name} = {value!r}".removesuffix(".0") for name, value in pairs]
        if len(values) > _MOST_VARIABLES_SHOWN:
            values[_MOST_VARIABLES_SHOWN:] = ["..."]
        lines.append(f"  {total['count']:,} by {cause}{place}, first at {', '.join(values)}")
    if others := totals[_MOST_CAUSES_SHOWN:]:
        count = sum(total["count"] for total in others)
        lines.append(f"  {count:,} by {counted(len(others), 'other cause')}")
    return "\n".join(lines)
