"""The scores of a study, of part of one or of several, and where their runs are stored."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gridbench.arrays import Floats, Ints
from gridbench.setup_id import RUN, SETUP, STATUS, InstanceId, SetupId, SetupRow
from gridbench.spec.selection import Traits, traits_of
from gridbench.storage.bare_settings import setups_in
from gridbench.storage.manifest import Manifest
from gridbench.storage.runs_csv import TRAJECTORIES, read_runs
from gridbench.storage.schema import STORE
from gridbench.storage.store import Store, open_store, sample_name
from gridbench.storage.stored_run import StoredRun


class Location(NamedTuple):
    """Where a setup's runs are stored."""

    folder: Path
    key: str
    setup: SetupId
    """What the study in that folder calls it."""
    trajectory_digest: str | None
    has_trajectory: bool
    """Whether the folder's trajectories.csv holds its scores as they now are."""


def rows_by_setup(frame: pd.DataFrame) -> dict[SetupRow, Ints]:
    """The positions of each setup's rows, in the order in which the setups first come."""
    groups: dict[Any, Any] = frame.groupby(SETUP, sort=False).indices
    in_order = sorted(groups, key=lambda row: groups[row][0])
    return {(row[0], int(row[1]), row[2], row[3]): groups[row] for row in in_order}


def renamed_rows(frame: pd.DataFrame, names: Mapping[SetupRow, SetupRow]) -> pd.DataFrame:
    """The rows of the setups in `names`, under their new names."""
    kept = {old: rows for old, rows in rows_by_setup(frame).items() if old in names}
    if not kept:
        return frame.iloc[:0]
    result = frame.iloc[np.concatenate(list(kept.values()))].reset_index(drop=True)
    new = pd.DataFrame([names[old] for old in kept], columns=SETUP)
    repeats = [len(rows) for rows in kept.values()]
    result[SETUP] = new.loc[new.index.repeat(repeats)].reset_index(drop=True)
    return result


@dataclass(frozen=True, eq=False)
class Results:
    name: str
    runs: pd.DataFrame
    """As in runs.csv."""
    manifest: Manifest | None = None
    folder: Path | None = None
    """Where its figures and report go. None for scores from elsewhere."""
    origin: str = ""
    """The path of scores from elsewhere, as the user gave it."""
    locations: Mapping[SetupId, list[Location]] = field(default_factory=dict)
    is_view: bool = False
    """Whether it was picked, merged or restyled, so that the folder's files must not follow it."""
    picks: tuple[str, ...] = ()
    """What `--only` kept of the whole."""
    whole: "Results | None" = None
    """The results before any picking."""

    @classmethod
    def stored_in(cls, folder: Path, runs: pd.DataFrame, manifest: Manifest | None) -> "Results":
        locations, place = {}, folder.absolute()  # A notebook may change its folder later.
        if manifest:
            digest = manifest.written.get(TRAJECTORIES)
            for setup, record in manifest.by_id().items():
                locations[setup] = [
                    Location(place, record.key, setup, digest, bool(manifest.trajectory))
                ]
        return cls(folder.resolve().name, runs, manifest, folder, locations=locations)

    @property
    def full_name(self) -> str:
        """The name with any picks, which keeps a part's LaTeX labels apart from the whole's."""
        return "_".join([self.name, *self.picks])

    @property
    def indicators(self) -> list[str]:
        return [name for name in self.runs.columns if name not in (*RUN, *STATUS)]

    @cached_property
    def setups(self) -> dict[SetupRow, SetupId]:
        """The setup that the first columns of runs.csv name, in the spec's or the file's order."""
        planned = {setup.row: setup for setup in self.manifest.by_id()} if self.manifest else {}
        return planned | setups_in([row for row in rows_by_setup(self.runs) if row not in planned])

    @cached_property
    def traits(self) -> dict[SetupId, Traits]:
        """What each setup can be picked by."""
        planned = self.manifest.traits() if self.manifest else {}
        return {setup: planned.get(setup) or traits_of(setup) for setup in self.setups.values()}

    def renamed(self, names: Mapping[SetupId, SetupId]) -> "Results":
        """A view of the setups in `names` alone, under their new ids."""
        return replace(
            self,
            runs=renamed_rows(
                self.runs, {row: names[old].row for row, old in self.setups.items() if old in names}
            ),
            manifest=self.manifest and self.manifest.renamed(names),
            locations={names[old]: own for old, own in self.locations.items() if old in names},
            is_view=True,
        )

    def trajectories(self) -> pd.DataFrame | None:
        """The scores at each interval, as in trajectories.csv. None if there are none."""
        names: dict[tuple[Path, str | None], dict[SetupRow, SetupRow]] = defaultdict(dict)
        for setup, locations in self.locations.items():
            for one in (one for one in locations if one.has_trajectory):
                names[one.folder / TRAJECTORIES, one.trajectory_digest][one.setup.row] = setup.row
        frames = [
            renamed_rows(read_runs(path, digest), own)
            for (path, digest), own in names.items()
            if path.is_file()
        ]
        if not frames:
            return None
        # A run that two studies share counts once, with the steps that the first one recorded.
        steps = pd.concat(frames, keys=range(len(frames)), names=["study", None]).reset_index(0)
        first = steps.groupby([*SETUP, "seed"], sort=False)["study"].transform("min")
        return steps[steps.pop("study") == first].reset_index(drop=True)

    @contextmanager
    def stored(self) -> Iterator["StoredRuns"]:
        """Open the stores that hold these runs' solutions, for reading."""
        with ExitStack() as stack:
            folders = {one.folder for own in self.locations.values() for one in own}
            stores = {folder: stack.enter_context(open_store(folder)) for folder in folders}
            yield StoredRuns(self.locations, stores)

    def how_to_get_fronts(self) -> str:
        """Say why the solutions are missing, and what brings them back."""
        if not self.locations:
            return f"{self.name} holds only scores, and no fronts"
        folders = dict.fromkeys(one.folder for own in self.locations.values() for one in own)
        name = min(folders, key=lambda folder: (folder / STORE).is_file()).name
        return (
            f"the fronts of {name} are not stored here, as {STORE} is not kept in git. "
            f"Make them again with `gridbench run {name}`, or with your spec's file"
        )


class StoredRuns:
    """The solutions behind some results, whichever studies' folders hold them."""

    def __init__(
        self, locations: Mapping[SetupId, list[Location]], stores: dict[Path, Store]
    ) -> None:
        self._locations, self._stores = locations, stores
        self._of_instance: dict[InstanceId, list[Location]] = defaultdict(list)
        for setup, own in locations.items():
            self._of_instance[setup.instance] += own

    def run(self, setup: SetupId, seed: int) -> StoredRun | None:
        """The stored run, or None if no folder holds it."""
        runs = (
            self._stores[one.folder].run(one.key, seed) for one in self._locations.get(setup, ())
        )
        return next(filter(None, runs), None)

    def history(self, setup: SetupId, seed: int) -> bytes:
        """The run's evaluations, as `Store.history` gives them. Empty if they were not kept."""
        locations = self._locations.get(setup, ())
        return next(
            filter(None, (self._stores[k.folder].history(k.key, seed) for k in locations)), b""
        )

    def sample(self, kind: str, instance: InstanceId) -> Floats | None:
        """The instance's reference `front` or `set`, or its feasible `region`, if it has one."""
        for one in self._of_instance[instance]:
            points = self._stores[one.folder].sample(sample_name(kind, one.setup.instance))
            if points is not None:
                return points
        return None
