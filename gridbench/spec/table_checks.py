"""Checking the names in a spec's tables."""

from collections.abc import Mapping

from gridbench.names import resolve
from gridbench.setup_id import SetupId
from gridbench.spec.document import Node, Section, SpecError, blame
from gridbench.spec.parse import Spec
from gridbench.spec.selection import Traits, pick
from gridbench.spec.table_names import is_control, resolve_control, resolve_labels
from gridbench.spec.table_options import Layout

_OWNER = "this spec"


def known_name(name: str, known: list[str], what: str, node: Node) -> str:
    """Return the member of `known` that `name` spells, or blame the spec's `node`."""
    with blame(node):
        return resolve(name, known, f"{what} (of this spec's)")


def checked_tables(
    spec: Spec, setups: Mapping[SetupId, Traits], indicators: list[str]
) -> list[Layout]:
    """Return the spec's tables, with every name as runs.csv has it."""
    checked: list[tuple[Layout, Section]] = []
    for number, (layout, fields) in enumerate(spec.tables, 1):
        layout = _with_known_names(layout, fields, setups, indicators)
        if len(spec.tables) > 1 and not layout.name:
            layout = layout.model_copy(update={"name": f"table{number}"})
        if layout.summary and fields.get_folded("summary") is spec.keys.get("summary"):
            # A summary that is set for all tables comes beside each, and not in its place.
            checked.append((layout.model_copy(update={"summary": None}), fields))
            if layout.name:
                layout = layout.model_copy(update={"name": f"{layout.name}_by_{layout.summary}"})
        checked.append((layout, fields))
    _check_names(checked)
    _check_controls(spec, checked, setups)
    return [layout for layout, _ in checked]


def _with_known_names(
    layout: Layout, fields: Section, setups: Mapping[SetupId, Traits], indicators: list[str]
) -> Layout:
    def node(key: str) -> Node:
        return fields.get_folded(key) or fields

    problems = list(dict.fromkeys(setup.instance.problem for setup in setups))
    names: dict[str, object] = {
        "problems": tuple(
            known_name(name, problems, "problem", node("problems")) for name in layout.problems
        ),
        "indicators": tuple(
            known_name(name, indicators, "indicator", node("indicators"))
            for name in layout.indicators
        ),
    }
    with blame(node("algorithms")):
        names["algorithms"] = tuple(
            label for name in layout.algorithms for label in resolve_labels(name, setups, _OWNER)
        )
    if layout.control:
        with blame(node("control")):
            names["control"] = resolve_control(layout.control, setups, _OWNER)
    if isinstance(layout.cell, dict):
        names["cell"] = {
            known_name(name, indicators, "indicator", node("cell")): example
            for name, example in layout.cell.items()
        }
    layout = layout.model_copy(update=names)
    with blame(node("only")):
        pick(setups, layout.only, _OWNER)
    if layout.only and not layout.shown(setups):
        cause = "`only` keeps none of this table's problems and algorithms"
        raise SpecError(node("only").line, cause)
    return layout


def _check_names(tables: list[tuple[Layout, Section]]) -> None:
    """Refuse two tables of one name, which would share a file."""
    seen = set()
    for layout, fields in tables:
        if layout.name and layout.name.casefold() in seen:
            raise SpecError(fields.line, f"two tables are named '{layout.name}'")
        seen.add(layout.name.casefold())


def _check_controls(
    spec: Spec, tables: list[tuple[Layout, Section]], setups: Mapping[SetupId, Traits]
) -> None:
    """Refuse a control that its table lacks, or holds several times in one row."""

    def controls_of(layout: Layout) -> list[SetupId]:
        return [one for one in layout.shown(setups) if is_control(one.competitor, layout.control)]

    in_some_table = {layout.control for layout, _ in tables if controls_of(layout)}
    for layout, fields in tables:
        node = fields.get_folded("control")
        if node is None or layout.against != "control":
            continue
        controls, name = controls_of(layout), f"the control {layout.control}"
        # One that is set for all tables need not be in each.
        may_be_absent = node is spec.keys.get("control") and layout.control in in_some_table
        if not controls and not may_be_absent:
            choices = ", ".join(dict.fromkeys(str(rival) for _, rival in layout.shown(setups)))
            raise SpecError(node.line, f"{name} is not in its table. Name one of: {choices}")
        side_by_side = "setting" not in layout.rows and {"algorithm", "setting"} & {*layout.columns}
        if side_by_side and len({setup.instance for setup in controls}) < len(controls):
            advice = f"Name one, such as '{controls[0].competitor}'"
            raise SpecError(node.line, f"{name} has several settings. {advice}")
