"""Figures of an experiment: of its scores, and of the fronts that its runs found."""

from collections.abc import Sequence

from gridbench.names import resolve
from gridbench.report.figures.canvas import StudyFigure
from gridbench.report.figures.gallery import KINDS, Gallery
from gridbench.storage.loading import Experiment


class Figures(dict[str, StudyFigure]):
    """Matplotlib figures by name. A notebook shows them all, each above its caption."""

    def _ipython_display_(self) -> None:
        from IPython.display import display

        for name, figure in self.items():
            display(figure)  # type: ignore[no-untyped-call]
            print(f"{name}: {figure.caption}")


def figures_of(
    experiment: Experiment,
    kind: str | Sequence[str] | None = None,
    only: str | Sequence[str] = (),
    width: str | None = None,
    log: bool = False,
) -> Figures:
    """The figures that `gridbench plot` writes, by name."""
    kinds = [kind] if isinstance(kind, str) else kind or KINDS
    gallery = Gallery(experiment, [only] if isinstance(only, str) else only)
    drawings = gallery.drawings([resolve(name, KINDS, "kind of figure") for name in kinds])
    return Figures({drawing.name: drawing.figure() for drawing in drawings})
