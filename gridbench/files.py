"""Reading text as people save it, and replacing files so that none is ever half written."""

import codecs
import re
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from gridbench.errors import GridbenchError, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if len(data) > 1 and (data[0] == 0) != (data[1] == 0):  # UTF-16 with no mark.
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Some UTF-8, or a run of accented letters, means that it is not Windows-1252 either.
        if not data.decode("utf-8", "ignore").isascii() or re.search(rb"[\x80-\xff]{4}", data):
            raise
        return data.decode("cp1252")


def read_text(path: Path, max_bytes: int) -> str:
    """Read a UTF-8, UTF-16 or Windows-1252 file, and make its spaces and line ends plain."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
        if len(data) > max_bytes:
            raise InputError(f"{path}: the file is over the limit of {max_bytes:,} bytes")
        text = _decode(data)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}:{line}: the encoding is unknown. Save it as UTF-8 text") from None
    if "\0" in text:
        raise InputError(f"{path}: not a text file. Save it as UTF-8 text")
    for invisible in "\ufeff\u200b\x1a":
        text = text.replace(invisible, "")
    for space in "\u00a0\u202f":
        text = text.replace(space, " ")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return re.sub(r"(?m)^```\w*$", "", text)  # Copied along from a Markdown page.


@contextmanager
def signals_deferred() -> Iterator[None]:
    """Hold Ctrl-C and SIGTERM until the block ends. Processes started in it inherit the hold."""
    stops, received = (signal.SIGINT, signal.SIGTERM), list[int]()
    try:
        with ExitStack() as undo:
            # A mask covers one thread. Another would take the signal, and its handler run here.
            if threading.current_thread() is threading.main_thread():
                for stop in (stop for stop in stops if signal.getsignal(stop) is not None):
                    before = signal.signal(stop, lambda number, _: received.append(number))
                    undo.callback(signal.signal, stop, before)
            if hasattr(signal, "pthread_sigmask"):
                mask = signal.pthread_sigmask(signal.SIG_BLOCK, stops)
                undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
            yield
    finally:
        for number in dict.fromkeys(received):
            signal.raise_signal(number)


def _draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.tmp")


def _put_back(path: Path, content: bytes | None) -> None:
    """Give a file its earlier content, or remove it if it had none."""
    with suppress(OSError):  # The failure that led here is the one to report.
        if content is None:
            path.unlink()
        else:
            _draft_of(path).write_bytes(content)
            _draft_of(path).replace(path)


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Replace the files that differ: all of them or, if one cannot be written, none."""
    earlier: dict[Path, bytes | None] = {}
    try:
        for path, content in contents.items():
            data = content.encode() if isinstance(content, str) else content
            present = path.read_bytes() if path.is_file() else None
            if present != data:
                path.parent.mkdir(parents=True, exist_ok=True)
                earlier[path] = present
                _draft_of(path).write_bytes(data)
        with signals_deferred(), ExitStack() as undo:
            for path, present in earlier.items():
                _draft_of(path).replace(path)
                undo.callback(_put_back, path, present)
            undo.pop_all()
    except OSError as error:
        message = f"cannot write {path}: {error.strerror}"
        if isinstance(error, PermissionError):  # Windows refuses to replace a file that is open.
            message += (
                ". If a program has it open, close it and repeat the command; nothing is lost"
            )
        raise GridbenchError(message) from None
    finally:
        for path in earlier:
            with suppress(OSError):
                _draft_of(path).unlink()
