"""Asking a user's function whether stored runs are still its own.

Watching files cannot see an environment variable, an installed package or a C library. So each run
is stored with a *vintage*, a random name shared by the runs that come from one state of the
function. A vintage is reused only if the function still gives the outputs of a few of its
solutions. One that fails stays in the store, and serves again if the change is undone.
"""

import uuid
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from gridbench.problems.journal import journal_reads, journal_sample
from gridbench.running.offers import Offer, Sources
from gridbench.running.tasks import Witnesses
from gridbench.spec.instances import Instance
from gridbench.spec.recipes import codes_of, digest
from gridbench.storage.stored_run import Details
from gridbench.usercode.loading import Reads

JOURNALS = "journals"
MOST_VINTAGES = 3
"""How many share the six evaluations of one check."""


def vintage_of(offer: Offer) -> str:
    """Earlier formats kept none. There a whole store counts as one."""
    return offer.version.vintage or str(offer.store.path)


def problem_identity(instance: Instance) -> list[object]:
    return instance.recipe.identity(instance.problem.revision)


def journal_path(folder: Path, instance: Instance, vintage: str, run: str) -> Path:
    """`run` names the algorithm and the seed. The budget is left out, so that one can be raised."""
    problem = digest(problem_identity(instance))[:8]
    return folder.absolute() / JOURNALS / f"{problem}-{vintage}-{run}.journal"


@dataclass
class Verdict:
    """Which vintages of one problem may be reused in this command."""

    vintage: str = field(default_factory=lambda: uuid.uuid4().hex[:8])
    """The one that its runs are stored under from now on."""
    accepted: list[str] | None = field(default_factory=list)
    """None for all."""
    resumable: list[str] = field(default_factory=list)
    """Those whose journals may be replayed."""
    reads: Reads = field(default_factory=dict)
    """What the function read when it was asked. A run that is only replayed reads nothing."""

    def accepts(self, offer: Offer) -> bool:
        return self.accepted is None or vintage_of(offer) in (self.vintage, *self.accepted)


class Evidence:
    """The vintages that are stored of one problem, and a few solutions of each."""

    def __init__(self, instance: Instance, offers: Iterable[Offer], sources: Sources) -> None:
        self._instance, self._sources = instance, sources
        self._runs: dict[str, list[Offer]] = {}
        self.journals: dict[str, Path] = {}
        self.spoilt: set[str] = set()
        """Those in which a run or a journal has read a file of the problem's that has changed."""
        for offer in offers:
            self._runs.setdefault(vintage_of(offer), []).append(offer)
        self.wanted = list(self._runs)
        """Those that hold runs of the plan."""

    def add_the_rest(self) -> None:
        """Add the study's other runs of the problem, and all journals, for new runs to join."""
        store, identity = self._sources.store, problem_identity(self._instance)
        codes, stored = codes_of(self._instance.recipe), Counter[str]()
        for key, its_identity in store.setups().items():
            if "-" not in key and its_identity["problem"] == identity:
                for version in store.versions(key):
                    offer = Offer(store, version, False)
                    stored[vintage := vintage_of(offer)] += 1
                    reads = {
                        k: v for k, v in version.reads.items() if not k.startswith("algorithm")
                    }
                    if not self._sources.files.unchanged(reads, codes):
                        self.spoilt.add(vintage)
                    elif vintage not in self.wanted:
                        self._runs.setdefault(vintage, []).append(offer)
        paths = []
        for folder in (store.path.parent, *self._sources.neighbours):
            pattern = journal_path(folder, self._instance, "*", "*")
            paths += sorted(pattern.parent.glob(pattern.name), key=lambda p: -p.stat().st_mtime)
        for path in paths:
            self.journals.setdefault(vintage := path.name.split("-")[1], path)
            if not self._sources.files.unchanged(journal_reads(path), codes):
                self.spoilt.add(vintage)

    def vintages(self) -> list[str]:
        """The most useful first: those with runs of the plan, then the latest journals."""
        others = (one for one in [*self.journals, *self._runs] if one not in self.spoilt)
        return list(dict.fromkeys([*self.wanted, *others]))

    def witnesses(self, vintage: str) -> Witnesses | None:
        rows: dict[bytes, tuple[Sequence[float], Sequence[float]]] = {}
        runs = self._runs.get(vintage, [])
        for place, offer in enumerate(runs[k * (len(runs) - 1) // 2] for k in range(3) if runs):
            with self._sources.reading(offer.store):
                for x, outputs in _rows_of(offer, place):
                    if np.array(x).tobytes() not in rows:
                        rows[np.array(x).tobytes()] = x, outputs
                        break
        if rows:
            x, outputs = zip(*rows.values(), strict=True)
            return np.array(x, float), np.array(outputs, float)
        return journal_sample(self.journals[vintage], 3) if vintage in self.journals else None


def _rows_of(offer: Offer, place: int) -> list[tuple[Sequence[float], Sequence[float]]]:
    """Solutions of a run with their outputs, in the order that suits the witness at `place`.

    The second is a final solution, where a change matters most. The others are random first ones,
    since survivors hold the luckiest noise, and lie where many terms of a function are zero.
    """
    run = offer.store.run(offer.version.key, offer.version.seed)
    if run is None:
        return []
    final = run.snapshots()[-1]
    order = np.roll(final.f[:, 0].argsort(kind="stable"), -((place + 1) * len(final.f) // 4))
    outputs = np.hstack([final.f, final.g])
    finals = [(final.x[row].tolist(), outputs[row].tolist()) for row in order[:3]]
    firsts = [row for row in Details.from_json(run.details).witnesses if np.isfinite(row[1]).all()]
    return [*finals, *firsts] if place == 1 else [*firsts, *finals]
