"""Arguments that several commands take."""

import re
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

_Command = Callable[..., Any]

paths_argument = click.argument("paths", nargs=-1, metavar="[PATH]...")
only_option = click.option(
    "--only",
    multiple=True,
    metavar="PICK",
    help="Only this algorithm, problem, suite or setting, such as nsga2, WFG, M=10 or div=9.",
)
merge_option = click.option("--merge", is_flag=True, help="Take the studies as one.")
POSITIVE = click.IntRange(min=1)


def quoted(path: Path) -> str:
    """The path as it can be typed in sh, cmd.exe and PowerShell alike, where that is possible."""
    text = path.as_posix()
    if re.fullmatch(r"[\w./:+=@-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`!\\]', text) else f'"{text}"'


def format_option(*formats: str) -> Callable[[_Command], _Command]:
    choice = click.Choice(formats, case_sensitive=False)
    return click.option("--format", "form", type=choice, default=formats[0], show_default=True)


class Count(click.ParamType[int]):
    """A positive whole number, which may be written 1e5 or 100,000."""

    name = "N"

    def convert(self, value: Any, param: Any, ctx: Any) -> int:
        from gridbench.parameters import read_number

        number = read_number(str(value))
        if not isinstance(number, int) or not 1 <= number <= 10**10:
            self.fail(f"'{value}' is not a whole number from 1 to 1e10")
        return number
