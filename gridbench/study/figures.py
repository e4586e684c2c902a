"""The flow of `gridbench plot`: a study's figures, as objects for Python or as files."""

import glob
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from gridbench.errors import GridbenchError, InputError
from gridbench.files import write_files
from gridbench.messages import warn
from gridbench.names import file_name, resolve
from gridbench.report.figures.matplotlib_backend import StudyFigure, figures_for, file_of
from gridbench.report.figures.model import Drawing
from gridbench.report.figures.selection import KINDS, SCORE_KINDS, Drawings, recorded_in
from gridbench.report.ieee import INCHES
from gridbench.storage.results import Results
from gridbench.study.views import Paths, open_views, picked

_FORMATS = ("png", "pdf", "svg")
_PRINT_DPI, _SCREEN_DPI = 600, 150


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
        usual = drawings.usual(SCORE_KINDS) if options.indicators else drawings.usual()
        for drawing in drawings.asked_for(kinds) if kinds else usual:
            any_drawn = True
            yield results, drawing
        notes += sorted(drawings.notes)
    if not any_drawn:
        cause = "; ".join(notes) or "these runs have no values of that indicator"
        raise InputError(f"there is nothing to draw: {cause}")
    for note in notes:
        warn(note)


def _page_name(name: str, page: int) -> str:
    return file_name(name if page == 1 else f"{name}_{page}")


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
    options = FigureOptions(_listed(kind), _listed(indicator), width, columns, log).resolved(
        studies
    )
    return Figures(
        (_page_name(drawing.name, page), figure)
        for _, drawing in _drawings(studies, options)
        for page, figure in enumerate(figures_for(drawing, options.width, options.columns), 1)
    )


class Written(NamedTuple):
    path: Path
    caption: str | None
    """None if the file shows its caption."""


def _stamp(path: Path, first_page: Path, is_part: bool) -> str:
    """Return the comment by which a file is known as ours. A copy under another name is not."""
    kind = "part" if is_part else "whole"
    return f"gridbench {kind} {file_name(first_page.name)} {file_name(path.name)}"


def _has_stamp(path: Path, first_page: Path, *parts: bool) -> bool:
    data = path.read_bytes() if path.is_file() else b""
    return any(_stamp(path, first_page, is_part).encode() in data for is_part in parts)


@dataclass(frozen=True)
class _Writer:
    options: FigureOptions
    form: str

    @property
    def _titled(self) -> bool:
        return self.form == "png" and self.options.width is None

    def figures(self, drawing: Drawing) -> list[StudyFigure]:
        return list(figures_for(drawing, self.options.width, self.options.columns, self._titled))

    def write(self, figures: dict[Path, StudyFigure], is_part: bool) -> list[Written]:
        """Write the pages of one figure, and remove those that a longer one has left behind."""
        first, dpi = next(iter(figures)), _PRINT_DPI if self.options.width else _SCREEN_DPI
        write_files(
            {
                path: file_of(figure, self.form, dpi, _stamp(path, first, is_part))
                for path, figure in figures.items()
            }
        )
        # A name that had to be made safe ends in a checksum, which differs from page to page.
        stem = glob.escape(re.sub(r"-[0-9a-f]{8}$", "", first.stem))
        for path in first.parent.glob(f"{stem}*{first.suffix}"):
            if path not in figures and _has_stamp(path, first, True, False):
                try:
                    path.unlink()
                except OSError as error:
                    raise GridbenchError(f"cannot remove {path}: {error.strerror}") from None
        return [Written(path, None if self._titled else f.caption) for path, f in figures.items()]

    def into_folder(self, folder: Path, drawing: Drawing, picks: Sequence[str]) -> list[Written]:
        """Write a figure under its name. A part that would replace the whole adds its picks."""
        name = drawing.name
        usual = folder / f"{_page_name(name, 1)}.{self.form}"
        if drawing.is_part and usual.exists() and not _has_stamp(usual, usual, True):
            name = "_".join([name, "only", *picks])
        pages = enumerate(self.figures(drawing), 1)
        figures = {folder / f"{_page_name(name, n)}.{self.form}": figure for n, figure in pages}
        return self.write(figures, drawing.is_part)

    def into_file(self, path: Path, drawings: list[Drawing]) -> list[Written]:
        if len(drawings) > 1:
            names = [file_name(drawing.name) for drawing in drawings]
            some = ", ".join(names if len(names) <= 6 else [*names[:5], "and more"])
            raise InputError(
                f"{path} can hold one figure, and this asks for {len(names)}: {some}. Choose one "
                "with --kind, --indicator and --only, or give --out a folder"
            )
        figures = self.figures(drawings[0])
        if len(figures) > 1:
            raise InputError(
                f"{path} can hold one figure, and the {len(drawings[0].panels)} panels fill "
                f"{len(figures)}. Pick fewer with --only, or give --out a folder"
            )
        return self.write({path: figures[0]}, drawings[0].is_part)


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
    writer = _Writer(options.resolved(studies), suffix or form or "png")
    drawings = _drawings(studies, writer.options)
    if out and suffix:
        yield from writer.into_file(Path(out), [drawing for _, drawing in drawings])
        return
    for results, drawing in drawings:
        if out:
            folder = Path(out) if len(studies) == 1 else Path(out, results.name)
        else:
            folder = (
                results.folder / "figures" if results.folder else Path(f"{results.name}_figures")
            )
        yield from writer.into_folder(folder, drawing, results.picks)
