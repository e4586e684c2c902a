"""Matching names as people write them, and ordering them as people expect."""

import difflib
import re
import zlib
from collections.abc import Iterable
from functools import lru_cache
from string import digits

from gridbench.errors import InputError

# Published algorithms and problems that are a single letter away from one of ours.
_NO_SLIPS = {
    *("moeadd", "moeaddu", "moeadm", "rveaa", "rpea", "idbea", "mmopso", "mpso", "mmf1e", "mokp"),
    *(f"{suite}{number}" for suite in ("maop", "mmop", "udf") for number in range(1, 11)),
}


# The words of PlatEMO, pymoo and jMetal, folded, under the name that has their meaning here.
_OTHER_TOOLS_WORDS = {
    "population": "n popsize populationsize swarmsize",
    "evaluations": "maxfe nfe evals neval nevals nmaxevals maxevals maxevaluations termination",
    "objectives": "m nobj numberofobjectives",
    "variables": "d nvar numberofvariables",
    "seeds": "run nruns independentruns",
    "indicators": "metric metrics metname qualityindicators",
    "time_limit": "maxtime maxruntime",
    "history": "savehistory",
    "trajectory": "save",
    "front": "pf optimum paretofront referencefront",
    "reference": "refpoint referencepoint",
    "archive": "archivesize",
    "neighbours": "t nneighbors neighborsize neighborhoodsize",
    "crossover_probability": "proc probc",
    "crossover_eta": "disc etac crossoverdistributionindex",
    "mutation_probability": "probvar probm",
    "mutation_eta": "dism etam mutationdistributionindex",
    "hv": "hypervolume",
    "igd": "igdf invertedgenerationaldistance",
    "igd_plus": "igdp",
    "gd": "generationaldistance",
    "epsilon": "ep additiveeps",
    "spread": "gspread generalizedspread",
    "time": "runtime",
}
_GENERATIONS = "generations generation gen ngen nmaxgen maxgen iterations maxiterations"
_COMPROMISES = "knee kneepoint compromise hightradeoffpoints pseudoweights"
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(?= *(\.|$))", re.IGNORECASE)


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """Drop case and punctuation, so that the spellings of one name are equal.

    A sign or a decimal point is part of the name: minus-DTLZ2 is another problem than DTLZ2.

    >>> fold("PESA-II+DGG") == fold("pesa2-dgg")
    True
    >>> fold("IGD+"), fold("-DTLZ2"), fold("k=1.5")
    ('igdplus', 'minusdtlz2', 'k1point5')
    """
    name = re.sub(r"[\u2212\u2013]", "-", name.strip().casefold())
    name = re.sub(r"\+$", "plus", name)
    name = re.sub(r"(^|(?<==))-(?=\s*[\w(.])|(?<=\w)-$", "minus", name)
    name = re.sub(r"\^\W?-1\W?$|\u207b\u00b9$", "inverse", name)
    name = re.sub(r"(?<=\d)\.(?=\d)", "point", name)
    name = re.sub(r"(nsga|ngsa|pesa|spea)[\W_]*(iii?)(?!i)", lambda m: f"{m[1]}{len(m[2])}", name)
    name = name.replace("rvea*", "rveastar")  # Another algorithm than RVEA.
    name = name.replace("\u03b5", "eps").replace("epsilon", "eps").replace("\u00b2", "2")
    return re.sub(
        r"[\W_]+", "", name.replace("\u03c3", "sigma").replace("normalised", "normalized")
    )


def find(name: str, known: Iterable[str]) -> str | None:
    """Return the member of `known` that `name` is a spelling of, if there is one."""
    known = list(known)
    if name in known:
        return name
    folded = fold(name)
    return next((candidate for candidate in known if fold(candidate) == folded), None)


def _is_slip(typed: str, meant: str) -> bool:
    """Tell whether two neighbours are swapped, or one letter is wrong, missing or extra.

    Another number or first letter makes another name: ZDT5, CF1 and R-NSGA-II are no slips.
    """
    if typed in _NO_SLIPS or re.findall(r"\d", typed) != re.findall(r"\d", meant):
        return False
    same = sum(typed[:end] == meant[:end] for end in range(1, len(typed) + 1))
    a, b = typed[same:], meant[same:]
    swapped = a[:2] == b[:2][::-1] and a[2:] == b[2:]
    return a == b or swapped or (same > 0 and (a[1:] == b[1:] or a[1:] == b or a == b[1:]))


def _is_near(typed: str, meant: str) -> bool:
    """Tell whether a word is one slip from another, or a long word is two."""
    if min(len(typed), len(meant)) < 3:  # Any two short words are one slip apart.
        return sorted(typed) == sorted(meant)
    is_alike = typed[0] == meant[0] and difflib.SequenceMatcher(None, typed, meant).ratio() >= 0.8
    return _is_slip(typed, meant) or (is_alike and len(typed) >= 6)


def _nearest(name: str, known: Iterable[str], only_slips: bool) -> str | None:
    typed = fold(name)
    by_fold = {fold(candidate): candidate for candidate in known}
    if only_slips:
        suites = {meant.rstrip(digits) for meant in by_fold if meant[-1:].isdigit()}
        if typed not in by_fold and typed.rstrip(digits) in suites:
            return None  # A member that the suite lacks here, such as ZDT5.
        near = [meant for meant in by_fold if _is_slip(typed, meant)]
    else:
        near = [meant for meant in by_fold if _is_near(typed, meant)]
        completions = [meant for meant in by_fold if meant.startswith(typed)]
        if len(completions) == 1 and len(typed) >= 3:
            near += completions
    nearest = difflib.get_close_matches(typed, near, n=1, cutoff=0)
    return by_fold[nearest[0]] if nearest else None


def _translation(name: str, known: list[str]) -> str | None:
    """Say what another tool's word is called here, if that is among the valid names."""
    typed = fold(name)
    if typed in _GENERATIONS.split() and "evaluations" in known:
        return "The budget here is 'evaluations', which is generations times the population."
    if typed in _COMPROMISES.split() and "hv" in known:
        return (
            "An indicator scores a whole front. To pick one solution of a study, use "
            "`gridbench export --pooled`: its first row is the compromise nearest the ideal point."
        )
    for ours, words in _OTHER_TOOLS_WORDS.items():
        if typed in words.split() and ours in known:
            return f"Here it is called '{ours}'."
    return None


def hint(name: str, known: Iterable[str], only_slips: bool = False) -> str | None:
    """Return a sentence that offers a valid name, for a near spelling or another tool's word.

    `only_slips` is for published names, where one that looks alike is a different thing.
    """
    known = list(known)
    if translation := _translation(name, known):
        return translation
    nearest = _nearest(name, known, only_slips)
    return f"Did you mean '{nearest}'?" if nearest else None


def suggestion(name: str, known: Iterable[str], only_slips: bool = False) -> str:
    """Return the `hint` for an unknown name, or else a sentence that lists the valid names."""
    known = list(dict.fromkeys(known))
    if not known:
        return "There are none."
    return hint(name, known, only_slips) or f"Choose from: {', '.join(known)}."


def resolve(name: str, known: Iterable[str], what: str) -> str:
    """Return the member of `known` that `name` is a spelling of. An unknown name is an error."""
    known = list(known)
    found = find(name, known)
    if found is not None:
        return found
    if what in ("algorithm", "problem"):
        advice = hint(name, known, only_slips=True) or (
            f"It is not built in: `gridbench list {what}s` shows those that are. Name your own "
            f"as file.py:name, or write pymoo:{fold(name)} if pymoo has it."
        )
    else:
        advice = suggestion(name, known, only_slips=what == "suite")
    raise InputError(f"unknown {what} '{name}'. {advice}")


def natural_key(text: str) -> tuple[str | float, ...]:
    """Return a key that sorts UF2 before UF10, and tspcp=-0.4 before tspcp=-0.2."""
    parts = re.split(r"((?:(?<==)-)?\d+(?:\.\d+)?)", text)
    return tuple(float(part) if index % 2 else part for index, part in enumerate(parts))


def is_device_name(name: str) -> bool:
    """Tell whether Windows takes this file name for a device, as it does aux and con.txt."""
    return bool(_DEVICE.match(name))


def file_name(label: str) -> str:
    """Return a file name for a label, which is valid on any system and stays in its folder.

    Different labels get different names.
    """
    safe = re.sub(r"[^A-Za-z0-9_.=-]+", "_", label).strip("._-")[:80]
    if is_device_name(safe):
        safe = _DEVICE.sub(r"\1_", safe, count=1)
    return safe if safe == label else f"{safe}-{zlib.crc32(label.encode()):08x}".lstrip("-")


def fools_spreadsheets(text: str) -> bool:
    """Tell whether a spreadsheet would read this text as a formula or a date."""
    if re.fullmatch(r"-?\d+\.?\d*([eE][+-]?\d+)?", text):
        return False
    return bool(re.match(r"\s*[=+@-]|\s*\d{1,4}[/-]\d{1,2}([/-]\d{1,4})?\s*$", text))
