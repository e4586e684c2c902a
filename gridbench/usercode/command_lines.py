"""The files that a program's command line may name."""

import re
import shutil
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

_WORD = re.compile(r""""([^"]*)"|'([^']*)'|((?:\\ |[^\s"'<>=()])+)""")
_LONGEST_NAME = 250


def _commands_in(line: str) -> Iterator[list[str]]:
    """Split a shell's line into its commands, and each of those into words."""
    for command in re.findall(r"""(?:"[^"]*"|'[^']*'|[^|;&\n])+""", line):
        if words := ["".join(parts).replace("\\ ", " ") for parts in _WORD.findall(command)]:
            yield words


@lru_cache(maxsize=1024)
def _on_path(program: str, search_path: str | None) -> str | None:
    return shutil.which(program, path=search_path)


def paths_named(arguments: list[str], folder: Path, search_path: str | None) -> Iterator[Path]:
    """Yield every path that a word could stand for. Most of them do not exist.

    Any argument may be a shell's whole line. `folder` is where the program starts.

    >>> [path.as_posix() for path in paths_named(['cd a; ./b -fc "d e"'], Path(), "")][-4:]
    ['a/d e', 'a/d', 'a/e', 'a/c']
    """
    for place, argument in enumerate(arguments):
        if len(argument) < _LONGEST_NAME:
            yield folder / argument
        here, is_line = folder, place == 0 or arguments[place - 1] in ("-c", "/c")
        for words in _commands_in(argument):
            is_bare = not re.search(r"[/\\]", words[0])
            if is_line and is_bare and (program := _on_path(words[0], search_path)):
                yield Path(program)
            # Quotes may hold one name, or a further command. An option may be joined to its file.
            parts = [part for word in words if " " in word for part in word.split()]
            joined = [word[2:] for word in words if word.startswith("-")]
            yield from (here / w for w in (*words, *parts, *joined) if len(w) < _LONGEST_NAME)
            if words[0] == "cd":
                here /= words[-1]
