"""The flow of `gridbench plot`: a study's figures, as objects for Python or as files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.names import resolve
from gridbench.report.figures.kinds import KINDS, SCORE_KINDS
from gridbench.report.figures.matplotlib_backend import StudyFigure, figures_for
from gridbench.report.figures.model import Drawing
from gridbench.report.figures.selection import Drawings, recorded_in
from gridbench.report.ieee import INCHES
from gridbench.storage.results import Results
from gridbench.study.figure_files import FigureWriter, Job, Written, page_name
from gridbench.study.views import Paths, open_views, picked

_FORMATS = ("png", "pdf", "svg")


class Figures(dict[str, StudyFigure]):
    """Matplotlib figures by name. A notebook shows them all, each above its caption."""

    def _ipython_display_(self) -> None:
        from IPython.display import display

        for name, figure in self.items():
            display(figure)  # type: ignore[no-untyped-call]
            print(f"{name}: {figure.caption}")


@dataclass(frozen=True)
class FigureOptions:
    """Which figures to draw, and how. Without `kinds`, those that suit the study are drawn."""

    kinds: Sequence[str] = ()
    indicators: Sequence[str] = ()
    width: str | None = None
    columns: int | None = None
    log: bool = False

    def resolved(self, studies: Sequence[Results]) -> "FigureOptions":
        """Spell each name as the studies do. An unknown name is an error."""
        if self.columns is not None and not (
            hasattr(self.columns, "__index__") and self.columns > 0
        ):
            raise InputError(f"columns must be a whole number of at least 1, not {self.columns!r}")
        known = [name for one in studies for name in (*one.indicators, *recorded_in(one))]
        return replace(
            self,
            kinds=[resolve(str(kind), KINDS, "kind of figure") for kind in self.kinds],
            indicators=[resolve(str(name), known, "indicator") for name in self.indicators],
            width=None if self.width is None else resolve(str(self.width), INCHES, "width"),
        )


def _drawings(
    studies: Sequence[Results], options: FigureOptions
) -> Iterator[tuple[Results, Drawing]]:
    """Yield each drawing with its study, and then warn of what could not be drawn."""
    kinds, notes, any_drawn = options.kinds, [], False
    if options.log and kinds and not {"box", "trajectory", "sweep", "heatmap"} & set(kinds):
        warn("only box plots, trajectories, sweeps and heat maps can have a logarithmic scale")
    for results in studies:
        drawings = Drawings(results, options.indicators, options.log)
        if kinds:
            found = drawings.asked_for(kinds)
        else:
            found = drawings.usual(SCORE_KINDS) if options.indicators else drawings.usual()
        for drawing in found:
            any_drawn = True
            yield results, drawing
        notes += sorted(drawings.notes)
    if not any_drawn:
        cause = "; ".join(notes) or "these runs have no values of that indicator"
        raise InputError(f"there is nothing to draw: {cause}")
    for note in notes:
        warn(note)


def _listed(names: str | Sequence[str] | None) -> Sequence[str]:
    return [names] if isinstance(names, str) else names or ()


def figures_of(
    results: Results,
    kind: str | Sequence[str] | None = None,
    *,
    only: str | Sequence[str] = (),
    indicator: str | Sequence[str] | None = None,
    width: str | None = None,
    columns: int | None = None,
    log: bool = False,
) -> Figures:
    """Return the figures of `gridbench plot`, under the names of their files."""
    studies = picked([results], _listed(only))
    asked = FigureOptions(_listed(kind), _listed(indicator), width, columns, log)
    options = asked.resolved(studies)
    return Figures(
        (page_name(drawing.name, page), figure)
        for _, drawing in _drawings(studies, options)
        for page, figure in enumerate(figures_for(drawing, options.width, options.columns), 1)
    )


def _format_of_file(out: str | None, form: str | None) -> str | None:
    """Return the format that `--out` implies, or None if it names no file."""
    if out is None or out.endswith(("/", "\\")) or Path(out).is_dir():
        return None
    suffix = Path(out).suffix.removeprefix(".").lower()
    if not suffix.isalpha():
        return None
    if suffix not in _FORMATS:
        raise InputError(
            f"{out}: a figure's file ends in .png, .pdf or .svg. For a folder, end its name with /"
        )
    if form not in (None, suffix):
        raise InputError(f"{out} does not fit --format {form}. Leave --format out")
    return suffix


def write_figures(
    paths: Paths,
    options: FigureOptions,
    only: Sequence[str] = (),
    merge: bool = False,
    form: str | None = None,
    out: str | None = None,
) -> Iterator[Written]:
    """Draw the studies' figures, and yield each file once it is written.

    `out` is a file for one figure, or a folder. By default each study has a folder of its own.
    """
    suffix = _format_of_file(out, form)
    studies = open_views(paths, only, merge)
    options = options.resolved(studies)
    writer = FigureWriter(suffix or form or "png", options.width, options.columns)
    drawings = list(_drawings(studies, options))
    if out and suffix:
        return iter(writer.into_file(Path(out), [drawing for _, drawing in drawings]))

    def folder_of(results: Results) -> Path:
        if out:
            return Path(out) if len(studies) == 1 else Path(out, results.name)
        return results.folder / "figures" if results.folder else Path(f"{results.name}_figures")

    return writer.into_folders(
        [Job(drawing, folder_of(one), one.picks) for one, drawing in drawings]
    )
