"""Matching names as people write them, and ordering them as people expect."""

import difflib
import re
import zlib
from collections.abc import Iterable
from string import digits

from gridbench.errors import InputError

# Published algorithms and problems that are a single letter away from one of ours.
_NO_SLIPS = {
    *("moeadd", "moeaddu", "moeadm", "rveaa", "rpea", "idbea", "mmopso", "mpso", "mmf1e", "mokp"),
    *(f"{suite}{number}" for suite in ("maop", "mmop", "udf") for number in range(1, 11)),
}


def fold(name: str) -> str:
    """Drop case and punctuation: `PESA-II+DGG` and `pesa2-dgg` fold alike, `IGD+` and `IGD` not."""
    name = re.sub(r"\+\s*$", "plus", name.casefold())
    name = re.sub(r"(nsga|ngsa|pesa|spea)[\W_]*(iii?)(?!i)", lambda m: f"{m[1]}{len(m[2])}", name)
    name = name.replace("rvea*", "rveastar")  # Another algorithm than RVEA.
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


def _is_slip(typed: str, meant: str) -> bool:
    """Whether two neighbours are swapped, or one letter is wrong, missing or extra.

    Another number or first letter makes another name: ZDT5, CF1 and R-NSGA-II are no slips.
    """
    if typed in _NO_SLIPS or re.findall(r"\d", typed) != re.findall(r"\d", meant):
        return False
    same = sum(typed[:end] == meant[:end] for end in range(1, len(typed) + 1))
    a, b = typed[same:], meant[same:]
    swapped = a[:2] == b[:2][::-1] and a[2:] == b[2:]
    return a == b or swapped or (same > 0 and (a[1:] == b[1:] or a[1:] == b or a == b[1:]))


def _nearest(name: str, known: Iterable[str], only_slips: bool) -> str | None:
    typed = fold(name)
    by_fold = {fold(candidate): candidate for candidate in known}
    near = list(by_fold)
    if only_slips:
        suites = {meant.rstrip(digits) for meant in near if meant[-1:].isdigit()}
        is_absent_member = typed not in near and typed.rstrip(digits) in suites  # As MaF8 is.
        near = [meant for meant in near if not is_absent_member and _is_slip(typed, meant)]
    nearest = difflib.get_close_matches(typed, near, n=1, cutoff=0 if only_slips else 0.55)
    return by_fold[nearest[0]] if nearest else None


def suggestion(name: str, known: Iterable[str], only_slips: bool = False) -> str:
    """A sentence that offers the nearest valid name, or all of them when none is near.

    `only_slips` is for published names, where one that looks alike is a different thing.
    """
    known = list(dict.fromkeys(known))
    if nearest := _nearest(name, known, only_slips):
        return f"Did you mean '{nearest}'?"
    return f"Choose from: {', '.join(known)}." if known else "There are none."


def resolve(name: str, known: Iterable[str], what: str) -> str:
    """Like `find`, but an unknown name is an error."""
    known = list(known)
    found = find(name, known)
    if found is not None:
        return found
    advice = suggestion(name, known, only_slips=what in ("algorithm", "problem", "suite"))
    if what in ("algorithm", "problem") and not _nearest(name, known, only_slips=True):
        advice = (
            f"It is not built in: `gridbench list {what}s` shows those that are. Name your own "
            f"as file.py:name, or write pymoo:{fold(name)} if pymoo has it."
        )
    raise InputError(f"unknown {what} '{name}'. {advice}")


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
