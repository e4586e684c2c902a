"""A study's figures: as objects for Python, and as files for `gridbench plot`."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from gridbench.errors import GridbenchWarning, InputError
from gridbench.files import write_files
from gridbench.names import resolve
from gridbench.report.figures.gallery import KINDS, galleries
from gridbench.report.figures.matplotlib_backend import (
    WIDTHS,
    StudyFigure,
    add_title,
    figures_for,
    file_of,
)
from gridbench.storage.results import Results

_PRINT_DPI, _SCREEN_DPI = 600, 150
_Teller = Callable[[str], None]


class Figures(dict[str, StudyFigure]):
    """Matplotlib figures by name. A notebook shows them all, each above its caption."""

    def _ipython_display_(self) -> None:
        from IPython.display import display

        for name, figure in self.items():
            display(figure)  # type: ignore[no-untyped-call]
            print(f"{name}: {figure.caption}")


def _figures(
    studies: Sequence[Results],
    kinds: Sequence[str],
    only: Sequence[str],
    width: str | None,
    log: bool,
    tell: _Teller,
) -> Iterator[tuple[Results, str, StudyFigure]]:
    kinds = [resolve(str(kind), KINDS, "kind of figure") for kind in kinds]
    width = None if width is None else resolve(str(width), WIDTHS, "width")
    if log and kinds and not {"box", "trajectory", "sweep"} & set(kinds):
        tell("only the scores of box plots, trajectories and sweeps can have a logarithmic axis")
    drawn, chosen = False, galleries(studies, only, log)
    for gallery in chosen:
        for drawing in gallery.drawings(kinds):
            for name, figure in figures_for(drawing, width):
                drawn = True
                yield gallery.results, name, figure
    notes = [note for gallery in chosen for note in sorted(gallery.notes)]
    if not drawn:
        needs = (
            "A trajectory needs `trajectory:` in the spec, a sweep a list of numbers, a grid an "
            "algorithm that has one, and a front the stored runs"
        )
        cause = f": {'; '.join(notes)}" if notes else f". {needs}"
        raise InputError(f"there is nothing to draw{cause}")
    for note in notes:
        tell(note)


def figures_of(
    results: Results,
    kind: str | Sequence[str] | None = None,
    only: str | Sequence[str] = (),
    width: str | None = None,
    log: bool = False,
) -> Figures:
    """The figures of `gridbench plot`, under the names of their files."""
    kinds, kept = ([names] if isinstance(names, str) else names or () for names in (kind, only))
    notes: list[str] = []
    made = _figures([results], kinds, kept, width, log, notes.append)
    figures = Figures({name: figure for _, name, figure in made})
    for note in notes:
        warnings.warn(note, GridbenchWarning, stacklevel=3)
    return figures


def write_figures(
    studies: Sequence[Results],
    form: str,
    kinds: Sequence[str],
    only: Sequence[str],
    width: str | None,
    log: bool,
    tell: _Teller,
) -> Iterator[tuple[Path, str | None]]:
    """Each file once it is written, with its caption unless the file shows it."""
    titled = form == "png" and width is None
    for results, name, figure in _figures(studies, kinds, only, width, log, tell):
        own = results.folder
        path = (own / "figures" if own else Path(f"{results.name}_figures")) / f"{name}.{form}"
        if titled:
            add_title(figure)
        write_files({path: file_of(figure, form, _PRINT_DPI if width else _SCREEN_DPI)})
        yield path, None if titled else figure.caption
