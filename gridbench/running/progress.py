"""The progress bar of a study. It counts runs, and within slow runs their evaluations."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

from gridbench.messages import progress_bar
from gridbench.problems.journal import journal_count

_POLL_SECONDS = 1


class Progress:
    def __init__(self, name: str, hidden: bool) -> None:
        self._name, self._hidden, self._racing = name, hidden, False
        self._bar: Any = None
        self._counts_runs = True
        self._journals: dict[Hashable, tuple[Path, int]] = {}
        """The journal and the budget of each run that has been handed out and is not done."""
        self._done = 0
        """The budgets of those that are done."""

    def follow(self, run: Hashable, journal: Path | None, budget: int) -> None:
        """Count this run's evaluations as it goes, should it be slow enough to keep a journal."""
        if journal:
            self._journals[run] = journal, budget

    def advance(self, finished: Sequence[Hashable]) -> None:
        for run in finished:
            self._done += self._journals.pop(run, (None, 0))[1]
        if self._counts_runs:
            self._bar.update(len(finished))

    @contextmanager
    def racing(self, most: int) -> Iterator[Callable[[int], None]]:
        """Show one bar for all rounds of the races. It is told their runs so far, reused or not."""
        with progress_bar(self._name, most, "runs of the races done", self._hidden) as self._bar:
            self._racing = True
            try:
                yield lambda runs: self._bar.update(max(0, runs - self._bar.n))
                self._bar.total = self._bar.n
            finally:
                self._racing = False

    @contextmanager
    def showing(self, to_run: int, to_score: int, evaluations: int) -> Iterator[None]:
        if self._racing:
            self._counts_runs = bool(to_run)
            yield
            return
        unit, self._counts_runs = "runs done" if to_run else "runs scored", True
        self._journals, self._done, stop = {}, 0, threading.Event()
        poller = threading.Thread(target=self._poll, args=(evaluations, stop), daemon=True)
        with progress_bar(self._name, to_run + to_score, unit, self._hidden) as self._bar:
            if not self._hidden:
                poller.start()
            try:
                yield
            finally:
                stop.set()

    def _poll(self, total: int, stop: threading.Event) -> None:
        """Once a journal shows evaluations, count those, and estimate the time left from them."""
        bar, first, shown = self._bar, None, 0.0
        while not stop.wait(_POLL_SECONDS):
            journals = list(self._journals.values())
            under_way = sum(min(journal_count(path), budget) for path, budget in journals)
            if not (under_way or first):
                continue
            made, now = min(self._done + under_way, total), time.monotonic()
            first = first or (made, now)  # What is replayed came at no cost.
            left = "?"
            if made > first[0]:
                left = tqdm.format_interval((total - made) * (now - first[1]) / (made - first[0]))
            bar.bar_format = (
                f"{{desc}}: {{n}}/{{total}} runs done, {made:,}/{total:,} evaluations, "
                f"{{elapsed}}, {left} left"
            )
            if now - shown >= bar.mininterval and not stop.is_set():
                shown = now
                bar.refresh()
