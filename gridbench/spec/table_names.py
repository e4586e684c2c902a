"""Finding the algorithms that a table names, by their labels, ids or printed names."""

from collections.abc import Mapping

from gridbench.errors import InputError
from gridbench.names import find, suggestion
from gridbench.setup_id import Competitor, SetupId
from gridbench.spec.selection import Traits


def _names_by_label(setups: Mapping[SetupId, Traits]) -> dict[str, tuple[str, ...]]:
    return {setup.competitor.algorithm: traits.algorithm for setup, traits in setups.items()}


def _labels(name: str, names: Mapping[str, tuple[str, ...]]) -> list[str]:
    if label := find(name, names):
        return [label]
    bare = name.rpartition(".py:")[2]  # The id of a user's algorithm does not hold its file.
    return [label for label, own in names.items() if find(name, own) or find(bare, own)]


def resolve_labels(name: str, setups: Mapping[SetupId, Traits], owner: str) -> list[str]:
    """Return the labels of the algorithms that `name` means. `owner` is named if there is none.

    A label means that algorithm alone. An id or a printed name means all that have it.
    """
    names = _names_by_label(setups)
    if labels := _labels(name, names):
        return labels
    advice = suggestion(name, [one for own in names.values() for one in own])
    if advice.startswith("Choose"):
        advice = f"Choose from: {', '.join(names)}."
    raise InputError(f"{owner} has no algorithm '{name}'. {advice}")


def resolve_control(name: str, setups: Mapping[SetupId, Traits], owner: str) -> str:
    """Return the control that `name` means: its label, then any setting, as in `grea div=9`."""
    algorithm, setting = name, ""
    if "=" in name and not _labels(name, _names_by_label(setups)):
        algorithm = name.partition("=")[0].rpartition(" ")[0] or name
        setting = name.removeprefix(algorithm).strip()
    label, *others = resolve_labels(algorithm, setups, owner)
    if others:
        choices = ", ".join([label, *others])
        raise InputError(
            f"the control {name} is several algorithms of {owner}. Name one of: {choices}"
        )
    if not setting:
        return label
    settings = [str(rival.setting) for _, rival in setups if rival.algorithm == label]
    if found := find(setting, settings):
        return f"{label} {found}"
    rivals = dict.fromkeys(str(rival) for _, rival in setups if rival.algorithm == label)
    raise InputError(f"{owner} has no '{name}' to be the control. Name one of: {', '.join(rivals)}")


def is_control(competitor: Competitor, control: str | None) -> bool:
    """Tell whether a resolved control means this competitor."""
    return control in (competitor.algorithm, str(competitor))
