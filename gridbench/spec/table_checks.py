"""Checking the names in a spec's tables."""

from collections.abc import Mapping, Sequence

from gridbench.names import find, resolve
from gridbench.setup_id import SetupId
from gridbench.spec.document import Node, Section, SpecError, blame
from gridbench.spec.parse import Spec
from gridbench.spec.selection import Traits
from gridbench.spec.table_options import Layout


def known_name(name: str, known: list[str], what: str, node: Node) -> str:
    with blame(node):
        return resolve(name, known, f"{what} (of this spec's)")


def checked_tables(
    spec: Spec, setups: Mapping[SetupId, Traits], indicators: list[str]
) -> list[Layout]:
    """The spec's tables, with every name as runs.csv has it."""
    known = {
        "problems": list(dict.fromkeys(setup.instance.problem for setup in setups)),
        "algorithms": list(dict.fromkeys(setup.competitor.algorithm for setup in setups)),
        "indicators": indicators,
    }
    tables: dict[str, Layout] = {}
    for number, (layout, fields) in enumerate(spec.tables, 1):

        def canonical(name: str, kind: str, key: str, fields: Section = fields) -> str:
            return known_name(
                name, known[kind], kind.removesuffix("s"), fields.get_folded(key) or fields
            )

        names: dict[str, object] = {
            kind: tuple(canonical(name, kind, kind) for name in getattr(layout, kind))
            for kind in known
        }
        if layout.control:
            control, space, setting = layout.control, "", ""
            if not find(control, known["algorithms"]) and "=" in control:
                control, space, setting = control.rpartition(" ")
            names["control"] = canonical(control, "algorithms", "control") + space + setting
        if isinstance(layout.cell, dict):
            names["cell"] = {
                canonical(key, "indicators", "cell"): v for key, v in layout.cell.items()
            }
        several = len(spec.tables) > 1
        name = layout.name or (f"table{number}" if several else "")
        if name.casefold() in tables:
            raise SpecError(fields.line, f"two tables are named '{name}'")
        tables[name.casefold()] = layout.model_copy(update=names | {"name": name})
    _check_controls(spec, list(tables.values()), list(setups))
    return list(tables.values())


def _shown(layout: Layout, setups: Sequence[SetupId]) -> list[SetupId]:
    return [
        setup
        for setup in setups
        if setup.competitor.algorithm in (layout.algorithms or [setup.competitor.algorithm])
        and setup.instance.problem in (layout.problems or [setup.instance.problem])
    ]


def _controls(layout: Layout, setups: Sequence[SetupId]) -> list[SetupId]:
    return [
        s
        for s in _shown(layout, setups)
        if layout.control in (s.competitor.algorithm, str(s.competitor))
    ]


def _check_controls(spec: Spec, layouts: list[Layout], setups: Sequence[SetupId]) -> None:
    """Refuse a control that its table lacks, or holds several times in one row."""
    serving = {layout.control for layout in layouts if _controls(layout, setups)}
    for layout, (_, fields) in zip(layouts, spec.tables, strict=True):
        node = fields.get_folded("control")
        if node is None or layout.against != "control":
            continue
        controls, name = _controls(layout, setups), f"the control {layout.control}"
        # One that is set for all tables need not be in each.
        if not controls and not (node is spec.keys.get("control") and layout.control in serving):
            choices = ", ".join(dict.fromkeys(str(s.competitor) for s in _shown(layout, setups)))
            raise SpecError(node.line, f"{name} is not in its table. Name one of: {choices}")
        side_by_side = "setting" not in layout.rows and {"algorithm", "setting"} & {*layout.columns}
        if side_by_side and len({setup.instance for setup in controls}) < len(controls):
            advice = f"Name one, such as '{controls[0].competitor}'"
            raise SpecError(node.line, f"{name} has several settings. {advice}")
