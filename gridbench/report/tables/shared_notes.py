"""Printing a note once, where several tables share it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from gridbench.report.tables.content import TableContent, placeholder
from gridbench.report.tables.latex import latex_label


def with_notes_once(tables: Sequence[TableContent], form: str) -> list[TableContent]:
    """Return copies of one study's tables, in which only one carries each note that they share.

    That is the first. In a terminal it is the last, since the end is what stays on the screen.
    """
    copies = [replace(table, notes=[], raw_latex=dict(table.raw_latex)) for table in tables]
    carrier = -1 if form == "text" else 0
    holders: dict[str, list[int]] = defaultdict(list)
    for number, table in enumerate(tables):
        for note in dict.fromkeys(table.notes):
            holders[note].append(number)
    shared: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for note, numbers in holders.items():
        if len(numbers) == 1:
            copies[numbers[0]].notes.append(note)
        else:
            shared[tuple(numbers)].append(note)
    for sharing in sorted(shared, key=len):
        own = [copies[number] for number in sharing]
        if form == "latex":
            listed = f"Tables {_listed([_reference(own[0], table) for table in own])}"
        elif len(own) == len(tables):
            listed = "both tables" if len(own) == 2 else f"all {len(own)} tables"
        else:
            listed = f"the tables {_listed([table.name for table in own])}"
        own[carrier].notes += [f"For {listed}:", *shared[sharing]]
    if form == "latex":  # Floats drift apart, so each says where its other notes are.
        for number, table in enumerate(copies):
            firsts = sorted({sharing[0] for sharing in shared if number in sharing[1:]})
            if references := [f"Table {_reference(table, copies[k])}" for k in firsts]:
                table.notes.insert(0, f"See also the notes to {_listed(references)}.")
    else:
        explaining = [table for table in copies if table.marks_best and table.best_note == "here"]
        for table in explaining:
            explainer = explaining[carrier]
            if table is not explainer and table.is_shaded == explainer.is_shaded:
                table.best_note = "elsewhere"
    return copies


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _reference(source: TableContent, target: TableContent) -> str:
    """Return the placeholder by which `source` prints the number of `target`."""
    char = placeholder(len(source.raw_latex))
    source.raw_latex[char] = rf"\ref{{{latex_label(target)}}}"
    return char
