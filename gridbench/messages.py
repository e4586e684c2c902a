"""Notes, warnings and progress. All go to stderr, so that stdout holds only results."""

import shutil
import sys
import textwrap
import warnings
from functools import cache
from traceback import walk_stack
from typing import Any

from tqdm import tqdm

from gridbench.errors import GridbenchWarning


def note(message: str) -> None:
    """Tell the user what happened. It is wrapped on a terminal, and one line in a log."""
    if sys.stderr is None:  # As under pythonw.exe.
        return
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns
        wrapper = textwrap.TextWrapper(
            width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
        )
        message = "\n".join(map(wrapper.fill, message.splitlines()))
    tqdm.write(message, file=sys.stderr)


def warn(message: str) -> None:
    """Tell the user that a result may not be what they meant, as a `GridbenchWarning`."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe()))
    callers = (depth for depth, name in enumerate(modules, 1) if not name.startswith("gridbench."))
    depth = next(callers, 2)  # Python shows this line, so it is to be the user's.
    with tqdm.external_write_mode(file=sys.stderr):
        warnings.warn(message, GridbenchWarning, stacklevel=depth)


def counted(count: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "run"), counted(1680, "run")
    ('1 run', '1,680 runs')
    """
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


@cache
def note_compiling() -> None:
    note("Compiling kernels. This is done once; later runs load them from the cache.")


def progress_bar(name: str, total: int, unit: str, hidden: bool) -> Any:
    """A bar that reads as `name: 12/60 runs done`, where `runs done` is the `unit`."""
    if sys.stderr is None:
        return tqdm(disable=True)
    watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    return tqdm(
        total=total,
        desc=name if len(name) <= 24 else f"{name[:21]}...",
        bar_format=f"{{desc}}: {{n}}/{{total}} {unit} |{{bar}}| {{elapsed}}, {{remaining}} left",
        ascii=True,
        smoothing=0.02,
        mininterval=0.2 if watched else 10,
        maxinterval=60,
        disable=hidden,
    )
