"""Finding the stored runs that could serve a plan, in its own folder and in those beside it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from gridbench.errors import GridbenchError
from gridbench.messages import note
from gridbench.spec.plan import Plan
from gridbench.spec.recipes import digest
from gridbench.spec.setups import Setup
from gridbench.storage.loading import SCRATCH
from gridbench.storage.lock import is_busy
from gridbench.storage.schema import STORE, explained
from gridbench.storage.store import Store, Version, open_store
from gridbench.usercode.loading import Files


class Offer(NamedTuple):
    """A stored run of the right setup and seed, whose files are as it read them."""

    store: Store
    version: Version
    has_spare_trajectory: bool
    """Whether it was made with a trajectory that the plan does not ask for."""


def neighbours_of(folder: Path) -> list[Path]:
    """The other studies in this one's root folder. Shortened runs, in scratch/, belong to it."""
    root = folder.parent
    root = root.parent if root.name == SCRATCH.name and root.parent.name == "results" else root
    stores = sorted(root.glob(f"*/{STORE}"))
    if root.name == "results":
        stores += sorted(root.glob(f"{SCRATCH.name}/*/{STORE}"))
    return [path.parent for path in stores if path.parent.resolve() != folder.resolve()]


class Sources:
    """The study's own store, and its neighbours', which are opened when first needed."""

    def __init__(self, store: Store, neighbours: Sequence[Path], stack: ExitStack) -> None:
        self.store, self.files = store, Files()
        self.neighbours, self._stack = neighbours, stack
        self._skipped: set[Store] = set()
        self._trajectories: dict[Store, dict[str, list[str]]] = {}

    @cached_property
    def _open_neighbours(self) -> list[Store]:
        stores = []
        for folder in self.neighbours:
            try:
                if is_busy(folder):
                    raise GridbenchError("another command is running it")
                stores.append(self._stack.enter_context(open_store(folder, foreign=True)))
            except GridbenchError as error:
                _note_skipped(folder, error)
        return stores

    @contextmanager
    def reading(self, store: Store) -> Iterator[None]:
        """Read a store in the block. A neighbour that proves busy or damaged is skipped."""
        if store is self.store:
            yield
            return
        try:
            with explained(store.path):
                yield
        except GridbenchError as error:
            if store not in self._skipped:
                _note_skipped(store.path.parent, error)
            self._skipped.add(store)

    def _with_trajectory(self, store: Store, key: str) -> list[str]:
        """The keys of this setup's runs with a trajectory, whose results are the same."""
        if store not in self._trajectories:
            found = defaultdict(list)
            for other, identity in store.setups().items():
                if identity.get("trajectory") and "-" not in other:
                    found[digest(identity | {"trajectory": None})].append(other)
            self._trajectories[store] = found
        return self._trajectories[store].get(key, [])

    def offers(self, plan: Plan, setup: Setup, key: str) -> dict[int, list[Offer]]:
        """The stored runs that could serve each seed, the study's own first."""
        wanted, offers = set(plan.seeds_of(setup)), defaultdict[int, list[Offer]](list)

        def add_from(store: Store, its_key: str) -> None:
            histories: dict[str, set[int]] = {}
            for version in store.versions(its_key):
                if plan.options.history and version.key not in histories:
                    histories[version.key] = store.with_history(version.key)
                whole = not plan.options.history or version.seed in histories[version.key]
                if (
                    version.seed in wanted
                    and whole
                    and self.files.unchanged(version.reads, setup.codes)
                ):
                    offers[version.seed].append(Offer(store, version, its_key != key))

        add_from(self.store, key)
        # A user's function may yet turn out to have changed, and another study's runs to fit it.
        if len(offers) < len(wanted) or setup.instance.recipe.source:
            for store in (self.store, *self._open_neighbours):
                if store not in self._skipped:
                    with self.reading(store):
                        own = [] if store is self.store else [key]
                        for its_key in own + self._with_trajectory(store, key):
                            add_from(store, its_key)
        return offers


def _note_skipped(folder: Path, error: GridbenchError) -> None:
    cause = getattr(error, "cause", error)
    note(f"note: {folder} was skipped in the search for runs to reuse: {cause}.")
