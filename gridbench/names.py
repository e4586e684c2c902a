"""Matching names as people write them, and ordering them as people expect."""

import difflib
import re
import zlib
from collections.abc import Iterable

from gridbench.errors import InputError


def fold(name: str) -> str:
    """Drop case and punctuation: `PESA-II+DGG` and `pesa2-dgg` fold alike, `IGD+` and `IGD` not."""
    name = re.sub(r"\+\s*$", "plus", name.casefold())
    name = re.sub(r"(nsga|pesa)[\W_]*ii(?!i)", r"\g<1>2", name)
    name = name.replace("\u03b5", "eps").replace("epsilon", "eps").replace("\u00b2", "2")
    return re.sub(
        r"[\W_]+", "", name.replace("\u03c3", "sigma").replace("normalised", "normalized")
    )


def find(name: str, known: Iterable[str]) -> str | None:
    """The member of `known` that `name` means."""
    known = list(known)
    if name in known:
        return name
    folded = fold(name)
    return next((candidate for candidate in known if fold(candidate) == folded), None)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or all of them when none is near."""
    by_fold = {fold(candidate): candidate for candidate in known}
    nearest = difflib.get_close_matches(fold(name), by_fold, n=1, cutoff=0.55)
    if nearest:
        return f"Did you mean '{by_fold[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_fold.values())}." if by_fold else "There are none."


def resolve(name: str, known: Iterable[str], what: str) -> str:
    """Like `find`, but an unknown name is an error."""
    known = list(known)
    found = find(name, known)
    if found is None:
        raise InputError(f"unknown {what} '{name}'. {suggestion(name, known)}")
    return found


def natural_key(text: str) -> tuple[str | float, ...]:
    """Sorts UF2 before UF10, and tspcp=-0.4 before tspcp=-0.2."""
    parts = re.split(r"((?:(?<==)-)?\d+(?:\.\d+)?)", text)
    return tuple(float(part) if index % 2 else part for index, part in enumerate(parts))


def file_name(label: str) -> str:
    """A file name for a label. It stays in its folder, and different labels get different names."""
    safe = re.sub(r"[^A-Za-z0-9_.=-]+", "_", label).strip("._-")[:80]
    return safe if safe == label else f"{safe}-{zlib.crc32(label.encode()):08x}".lstrip("-")


def fools_spreadsheets(text: str) -> bool:
    """Whether a spreadsheet would read this text as a formula or a date."""
    if re.fullmatch(r"-?\d+\.?\d*([eE][+-]?\d+)?", text):
        return False
    return bool(re.match(r"\s*[=+@-]|\s*\d{1,4}[/-]\d{1,2}([/-]\d{1,4})?\s*$", text))
