"""Figures as files: their names, and which earlier files they may replace."""

import glob
import multiprocessing
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from dataclasses import dataclass
from itertools import chain
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import NamedTuple

from gridbench.errors import GridbenchError, InputError
from gridbench.files import write_files
from gridbench.names import file_name
from gridbench.report.figures.matplotlib_backend import StudyFigure, figures_for, file_of
from gridbench.report.figures.model import Drawing

_PRINT_DPI, _SCREEN_DPI = 600, 150
_PANELS_PER_WORKER, _MOST_WORKERS = 20, 8


class Job(NamedTuple):
    drawing: Drawing
    folder: Path
    picks: Sequence[str]


def page_name(name: str, page: int) -> str:
    return file_name(name if page == 1 else f"{name}_{page}")


class Written(NamedTuple):
    path: Path
    caption: str | None
    """None if the file shows its caption."""


def _follow_parent() -> None:
    """Leave Ctrl-C to the main process, and end if that is killed."""

    def wait(parent: BaseProcess) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=wait, args=[multiprocessing.parent_process()], daemon=True).start()


def _stamp(path: Path, first_page: Path, is_part: bool) -> str:
    """Return the comment by which a file is known as ours. A copy under another name is not."""
    kind = "part" if is_part else "whole"
    return f"gridbench {kind} {file_name(first_page.name)} {file_name(path.name)}"


def _has_stamp(path: Path, first_page: Path, *parts: bool) -> bool:
    data = path.read_bytes() if path.is_file() else b""
    return any(_stamp(path, first_page, is_part).encode() in data for is_part in parts)


@dataclass(frozen=True)
class FigureWriter:
    """Draws figures in one format and size, and writes them."""

    form: str
    width: str | None
    columns: int | None

    @property
    def _titled(self) -> bool:
        return self.form == "png" and self.width is None

    def _figures(self, drawing: Drawing) -> list[StudyFigure]:
        return list(figures_for(drawing, self.width, self.columns, self._titled))

    def _write(self, figures: dict[Path, StudyFigure], is_part: bool) -> list[Written]:
        """Write the pages of one figure, and remove those that a longer one has left behind."""
        first, dpi = next(iter(figures)), _PRINT_DPI if self.width else _SCREEN_DPI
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

    def _into_folder(self, job: Job) -> list[Written]:
        """Write a figure under its name. A part that would replace the whole adds its picks."""
        drawing, folder, picks = job
        name = drawing.name
        usual = folder / f"{page_name(name, 1)}.{self.form}"
        if drawing.is_part and usual.exists() and not _has_stamp(usual, usual, True):
            name = "_".join([name, "only", *picks])
        pages = enumerate(self._figures(drawing), 1)
        figures = {folder / f"{page_name(name, n)}.{self.form}": figure for n, figure in pages}
        return self._write(figures, drawing.is_part)

    def into_folders(self, jobs: list[Job]) -> Iterator[Written]:
        """Write the figures in order. On Linux, many of them are shared out among the processors.

        Elsewhere a new process would first spend as long on its imports as most studies take.
        """
        panels = sum(len(job.drawing.panels) for job in jobs)
        processors = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
        workers = min(processors, len(jobs), panels // _PANELS_PER_WORKER, _MOST_WORKERS)
        if workers < 2:
            yield from chain.from_iterable(map(self._into_folder, jobs))
            return
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _follow_parent)
        try:
            yield from chain.from_iterable(pool.map(self._into_folder, jobs))
        except BrokenProcessPool:
            raise GridbenchError("a process died while drawing. Memory may have run out") from None
        finally:
            pool.shutdown(cancel_futures=True)

    def into_file(self, path: Path, drawings: list[Drawing]) -> list[Written]:
        if len(drawings) > 1:
            names = [file_name(drawing.name) for drawing in drawings]
            some = ", ".join(names if len(names) <= 6 else [*names[:5], "and more"])
            raise InputError(
                f"{path} can hold one figure, and this asks for {len(names)}: {some}. Choose one "
                "with --kind, --indicator and --only, or give --out a folder"
            )
        figures = self._figures(drawings[0])
        if len(figures) > 1:
            raise InputError(
                f"{path} can hold one figure, and the {len(drawings[0].panels)} panels fill "
                f"{len(figures)}. Pick fewer with --only, or give --out a folder"
            )
        return self._write({path: figures[0]}, drawings[0].is_part)
