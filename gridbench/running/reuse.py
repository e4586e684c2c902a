"""Putting every stored run that may be reused in its place in the study's store."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from gridbench.messages import counted, note, warn
from gridbench.running.offers import Offer, Sources
from gridbench.running.tasks import ProbeOutcome, ProbeTask
from gridbench.running.vintages import MOST_VINTAGES, Evidence, Verdict, journal_path
from gridbench.spec.plan import Plan
from gridbench.spec.recipes import Recipe, digest
from gridbench.spec.setups import Setup
from gridbench.storage.store import Version

_Offers = Mapping[Setup, Mapping[int, list[Offer]]]


class Reuse:
    """Decides which stored runs one command reuses. Each of the user's problems is asked once."""

    def __init__(
        self, sources: Sources, ask: Callable[[list[ProbeTask]], list[ProbeOutcome]]
    ) -> None:
        self._sources, self._store = sources, sources.store
        self._ask = ask
        """Does the tasks, and returns their outcomes in the same order."""
        self.verdicts: dict[Recipe, Verdict] = defaultdict(Verdict)
        self._changed_files: set[str] = set()
        self.copied = Counter[Path]()
        """How many runs came from each other study."""

    def gather(self, plan: Plan, force: bool) -> None:
        """Leave under each setup's key only the runs that serve it. With `force`, none does."""
        for setup in plan.distinct_setups:
            key = plan.keys[setup]
            self._store.add_setup(key, plan.identity(setup))
            if damaged := self._store.set_damaged_aside(key):
                runs = f"{counted(len(damaged), 'stored run')} of {setup}"
                warn(f"{self._store.path} is damaged in {runs}, which will be made again")
        if force:
            return
        offers = {s: self._sources.offers(plan, s, plan.keys[s]) for s in plan.distinct_setups}
        self._judge(plan, offers)
        for setup, by_seed in offers.items():
            self._place(plan, setup, by_seed)
            self._store.commit()

    def journal(self, setup: Setup, seed: int) -> Path:
        """The file in which a slow run keeps its evaluations. It may hold some already."""
        verdict = self.verdicts[setup.instance.recipe]
        run = f"{digest(setup.recipe.identity(0))[:8]}-{seed}"
        vintages = dict.fromkeys([verdict.vintage, *verdict.resumable])
        own, *found = (
            journal_path(folder, setup.instance, vintage, run)
            for folder in (self._store.path.parent, *self._sources.neighbours)
            for vintage in vintages
        )
        longest = max(
            filter(Path.is_file, [own, *found]), key=lambda p: p.stat().st_size, default=own
        )
        if longest != own:  # Another study's, or of another name. It is copied, never written to.
            with suppress(OSError):
                own.parent.mkdir(exist_ok=True)
                with own.open("ab") as file:
                    file.write(b"\n" + longest.read_bytes())
        return own

    def _judge(self, plan: Plan, offers: _Offers) -> None:
        """Reach a verdict on each of the user's problems that has none yet."""
        setups: dict[Recipe, list[Setup]] = defaultdict(list)
        for setup in offers:
            if setup.instance.recipe.source and setup.instance.recipe not in self.verdicts:
                setups[setup.instance.recipe].append(setup)
        asked, tasks = [], []
        for recipe, own in setups.items():
            lists = [by_seed for setup in own for by_seed in offers[setup].values()]
            in_turn = [one[0] for one in lists] + [offer for one in lists for offer in one[1:]]
            evidence = Evidence(own[0].instance, in_turn, self._sources)
            evidence.add_the_rest()
            is_whole = all(len(offers[setup]) == len(plan.seeds_of(setup)) for setup in own)
            vintages = evidence.wanted if is_whole and not plan.tuning else evidence.vintages()
            if not plan.spec.probe:
                self.verdicts[recipe] = _verdict(evidence, vintages, trusting=True)
                continue
            found = ((one, evidence.witnesses(one)) for one in vintages[: 2 * MOST_VINTAGES])
            groups = dict([(one, rows) for one, rows in found if rows][:MOST_VINTAGES])
            self.verdicts[recipe] = Verdict()
            if groups:
                asked.append((own[0].instance, evidence, list(groups)))
                tasks.append(ProbeTask(recipe, list(groups.values())))
        for (instance, evidence, vintages), outcome in zip(asked, self._ask(tasks), strict=True):
            failure = f"it now fails on a stored solution ({outcome.failure})"
            changes = [failure] * len(vintages) if outcome.failure else outcome.changes
            passed = [one for one, change in zip(vintages, changes, strict=True) if not change]
            verdict = self.verdicts[instance.recipe] = _verdict(evidence, passed)
            verdict.reads = outcome.reads
            if changes[0] and (evidence.wanted or vintages[0] in evidence.journals):
                note(
                    f"{instance.label} has changed: {changes[0]}. What was stored of it before is "
                    "kept, but not used. If it has not changed, add `probe: false`."
                )

    def _name_changed_files(self, setup: Setup, version: Version) -> None:
        for name, content in version.reads.items():
            if not self._sources.files.unchanged({name: content}, setup.codes):
                if (path := name.partition(":")[2]) not in self._changed_files:
                    note(f"{path} has changed, so the runs that read it are not reused.")
                self._changed_files.add(path)
                return

    def _place(self, plan: Plan, setup: Setup, offers: Mapping[int, list[Offer]]) -> None:
        store, key = self._store, plan.keys[setup]
        verdict = self.verdicts[setup.instance.recipe] if setup.instance.recipe.source else None
        vintage = verdict.vintage if verdict else ""
        usable = {
            seed: [offer for offer in own if verdict is None or verdict.accepts(offer)]
            for seed, own in offers.items()
        }
        if setup.codes:
            best = (own[0] for own in usable.values() if own)
            serving = {
                one.version.seed for one in best if one.store is store and one.version.key == key
            }
            unserved = set(plan.seeds_of(setup)) - serving
            for version in store.versions(key):
                if version.key == key and version.seed in unserved:
                    aside = f"{key}-{digest([version.reads, version.vintage])[:8]}"
                    store.add_setup(aside, plan.identity(setup) | {"reads": version.reads})
                    store.move(key, version.seed, aside)
                    self._name_changed_files(setup, version)
        scores: dict[tuple[object, str], dict[int, dict[str, list[float]]]] = {}
        for seed, own in usable.items():
            for source, version, has_spare_trajectory in own:
                if source is store and not has_spare_trajectory:
                    if version.key != key:
                        store.move(version.key, seed, key)
                    if version.vintage != vintage:
                        store.set_vintage(key, seed, vintage)
                    break
                run = None
                with self._sources.reading(source):
                    history = source.history(version.key, seed) if plan.options.history else b""
                    if (source, version.key) not in scores:
                        scores[source, version.key] = source.scores(version.key)
                    run = source.run(version.key, seed)
                if run:
                    found = scores[source, version.key][seed]
                    if has_spare_trajectory:
                        run = run.without_trajectory()
                        found = {name: values[-1:] for name, values in found.items()}
                    store.add_run(key, seed, run, vintage, history)
                    store.add_scores(key, seed, found)
                    if source is not store:
                        self.copied[source.path.parent] += 1
                    break


def _verdict(evidence: Evidence, passed: list[str], trusting: bool = False) -> Verdict:
    """New runs join the first sound vintage that passed, so that one check serves them all."""
    sound = [one for one in passed if one not in evidence.spoilt and one.isalnum()]
    verdict = Verdict(accepted=None if trusting else passed, resumable=sound)
    if sound:
        verdict.vintage = sound[0]
    return verdict
