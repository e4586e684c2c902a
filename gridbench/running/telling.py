"""What a study says while it runs. All of it goes to stderr, so that stdout holds only tables."""

import shutil
import sys
import textwrap
import warnings
from functools import cache
from typing import Any

from tqdm import tqdm

from gridbench.errors import GridbenchWarning


def say(message: str) -> None:
    """Wrapped on a terminal. In a log, one line for each message is easier to search."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns
        wrapper = textwrap.TextWrapper(
            width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
        )
        message = "\n".join(map(wrapper.fill, message.splitlines()))
    tqdm.write(message, file=sys.stderr)


def warn(message: str) -> None:
    with tqdm.external_write_mode(file=sys.stderr):
        warnings.warn(message, GridbenchWarning, stacklevel=2)


@cache
def say_compiling() -> None:
    say("Compiling kernels. This is done once; later runs load them from the cache.")


def progress_bar(name: str, total: int, counted: str, hidden: bool) -> Any:
    """`counted` is as in `12/60 runs done`."""
    watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    return tqdm(
        total=total,
        desc=name if len(name) <= 24 else f"{name[:21]}...",
        bar_format=f"{{desc}}: {{n}}/{{total}} {counted} |{{bar}}| {{elapsed}}, {{remaining}} left",
        ascii=True,
        smoothing=0.02,
        mininterval=0.2 if watched else 10,
        maxinterval=60,
        disable=hidden,
    )
