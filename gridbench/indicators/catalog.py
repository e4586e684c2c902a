"""The indicators that a spec can name: their options, direction, needs and definition."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal

import moocore
import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, as_points
from gridbench.indicators import distances, diversity, hypervolume
from gridbench.parameters import Parameters


@dataclass(frozen=True)
class Reference:
    """What is known of a problem's optimum, in the user's own signs."""

    front: Floats | None = None
    pareto_set: Floats | None = None
    front_distance: Callable[[Floats], Floats] | None = None
    hv_point: Floats | None = None
    signs: Floats | None = None
    """For each objective, -1 if it is maximised and else 1. None if all are minimised."""
    most_points: int | None = None
    """The size of the largest run to be compared, if that is known before they are scored."""
    hv_units: Floats | None = None
    """The objectives' ranges, if the problem's suite measures hypervolume on scaled objectives."""
    has_local_fronts: bool = False
    """Whether the front holds dominated points on purpose. A result's are then scored too."""

    def has_exact_hv(self, objectives: int) -> bool:
        """Tell whether the hypervolume is exact. All the runs compared get the same method."""
        return hypervolume.is_quick(objectives, self.most_points)

    def minimised(self, f: Floats) -> Floats:
        """Negate the maximised objectives. A second call undoes the first."""
        return f if self.signs is None else f * self.signs

    def minimised_front(self) -> Floats:
        return self.minimised(_known(self.front))

    def has_negative_front(self) -> bool:
        return bool(self.minimised_front().min() < -1e-9)

    def flatness(self) -> str:
        """Say how the front fails to span the objectives. Empty if it has a range in each."""
        if self.front is None:
            return ""
        flat = np.flatnonzero(np.ptp(self.front, axis=0) == 0) + 1
        if not len(flat):
            return ""
        if len(flat) == self.front.shape[1]:
            return "the reference front is one point, so the objectives may not conflict"
        return f"the reference front has a single value in objective {', '.join(map(str, flat))}"


def _known(part: Floats | None) -> Floats:
    if part is None:
        raise ValueError("the reference that this indicator needs is unknown")
    return part


def _joined(*remarks: str) -> str:
    return "; ".join(filter(None, remarks))


class Indicator(Parameters):
    """A measure of the quality of a run's result. A subclass's docstring is its definition."""

    points: Literal["nondominated", "all"] | None = Field(
        None,
        description="Which members of a result are scored. By default the non-dominated ones, "
        "or all where the reference front includes local fronts.",
    )

    display_name: ClassVar[str]
    higher_is_better: ClassVar[bool] = False
    needs: ClassVar[Literal["front", "pareto_set", "hv_point", "seconds", "nothing"]] = "front"
    revision: ClassVar[int] = 2

    def scores_all(self, reference: Reference) -> bool:
        """Tell whether the dominated members of a result are scored too."""
        return self.points == "all" if self.points else reference.has_local_fronts

    def score(self, x: Floats | None, f: Floats, reference: Reference) -> float:
        """Score a run's solutions `x` and their objectives `f`, in the user's own signs."""
        f = as_points(f)
        kept = (
            slice(None)
            if self.scores_all(reference)
            else moocore.is_nondominated(reference.minimised(f), keep_weakly=True)
        )
        return self.of((_known(x) if self.needs == "pareto_set" else f)[kept], reference)

    def of(self, points: Floats, reference: Reference) -> float:
        """Score the chosen points: their objectives, or their variables where those are needed."""
        raise NotImplementedError

    def revision_for(self, objectives: int) -> int:
        """Return the version of the definition that scores a problem with so many objectives.

        Scores of different revisions are not comparable, and stored ones are made again.
        """
        return self.revision

    def method(self, objectives: int, reference: Reference) -> str:
        """Say what a reader of the table must know about how the value was found, if anything."""
        return ""


class Distance(Indicator):
    """An indicator of distances between objective vectors, which depend on their units."""

    normalize: bool = Field(
        False, description="Divide each objective by its range on the reference front."
    )

    def scaled(self, f: Floats, reference: Reference) -> Floats:
        f = reference.minimised(f)
        return f / distances.ranges_of(_known(reference.front)) if self.normalize else f

    def pair(self, points: Floats, reference: Reference) -> tuple[Floats, Floats]:
        return self.scaled(points, reference), self.scaled(_known(reference.front), reference)

    def method(self, objectives: int, reference: Reference) -> str:
        remarks = []
        if self.normalize:
            remarks += ["in units of the reference front's ranges", reference.flatness()]
        if self.points is None and reference.has_local_fronts:
            remarks.append("of all solutions, as the reference front includes local fronts")
        return _joined(*remarks)


class Igd(Distance):
    """Mean distance from each reference point to the nearest point of the set."""

    display_name = "IGD"

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.igd(*self.pair(points, reference))


class IgdPlus(Distance):
    """IGD that counts only the objectives in which a point is worse than the reference point."""

    display_name = "IGD+"

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.igd_plus(*self.pair(points, reference))


class Gd(Distance):
    """Root of the summed squared distances to the reference front, over the number of points."""

    display_name = "GD"

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.gd(*self.pair(points, reference))


class Epsilon(Distance):
    """Additive epsilon: the least shift that makes the set dominate the reference front."""

    display_name = "Epsilon"

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.epsilon(*self.pair(points, reference))


class Spread(Distance):
    """Deb's spread: how uneven the gaps are, and how far off the ends of the reference front."""

    display_name = "Spread"

    def of(self, points: Floats, reference: Reference) -> float:
        return diversity.spread(*self.pair(points, reference))

    def method(self, objectives: int, reference: Reference) -> str:
        form = "generalised, from the distances to nearest neighbours" if objectives > 2 else ""
        return _joined(form, super().method(objectives, reference))


class Volume(Indicator):
    """An indicator of dominated volume, which is estimated where there are many objectives."""

    higher_is_better = True
    revision = 3

    def revision_for(self, objectives: int) -> int:
        return 2 if objectives <= hypervolume.EXACT_OBJECTIVES else self.revision


class Hv(Volume):
    """Volume dominated up to a reference point, on raw objectives; on RE, on scaled ones."""

    reference: float | tuple[float, ...] | None = Field(
        None,
        description="The point, or one value for all objectives. By default 22 per 30 cities on "
        "MOTSP, else a tenth of the reference front's range beyond its worst values. On RE, 1.1 "
        "after scaling; a point that you give is in raw units.",
    )

    display_name = "HV"
    needs = "hv_point"

    def point(self, objectives: int, reference: Reference) -> tuple[float, ...]:
        if self.reference is None:
            return tuple(_known(reference.hv_point).tolist())
        return (
            self.reference if isinstance(self.reference, tuple) else (self.reference,) * objectives
        )

    def of(self, points: Floats, reference: Reference) -> float:
        corner = reference.minimised(np.array(self.point(points.shape[1], reference)))
        exact = reference.has_exact_hv(points.shape[1])
        volume = hypervolume.hv(reference.minimised(points), corner, exact)
        if self.reference is None and reference.hv_units is not None:
            volume /= math.prod(reference.hv_units.tolist())
        return volume

    def method(self, objectives: int, reference: Reference) -> str:
        values = [f"{value:.6g}" for value in self.point(objectives, reference)]
        point = f"{values[0]} in each objective" if len(set(values)) == 1 else ", ".join(values)
        how = "exact" if reference.has_exact_hv(objectives) else hypervolume.APPROXIMATE
        if self.reference is None and reference.hv_units is not None:
            point = "1.1, with the suite's ideal and nadir points scaled to 0 and 1"
        elif self.reference is None and reference.flatness():
            how += f"; {reference.flatness()}, and hv needs a reference point of your own"
        return f"reference point {point}; {how}"


class HvNormalized(Volume):
    """PlatEMO's hypervolume: the dominated share of a box 1.1 times the reference front's."""

    display_name = "Normalised HV"

    def of(self, points: Floats, reference: Reference) -> float:
        front, exact = reference.minimised_front(), reference.has_exact_hv(points.shape[1])
        return hypervolume.hv_normalized(reference.minimised(points), front, exact)

    def method(self, objectives: int, reference: Reference) -> str:
        remarks = [] if reference.has_exact_hv(objectives) else [hypervolume.APPROXIMATE]
        if reference.has_negative_front():
            cause = "negative" if reference.signs is None else "maximised or negative"
            remarks.append(f"{cause} objectives give each run its own box, so prefer hv")
        return "; ".join(remarks)


class Igdx(Indicator):
    """IGD in decision space, against a sample of the Pareto set."""

    points: Literal["nondominated", "all"] = Field(
        "all", description="Which members of a result are scored."
    )

    display_name = "IGDx"
    needs = "pareto_set"

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.igdx(points, _known(reference.pareto_set))


class Psp(Igdx):
    """Cover rate of the Pareto set's ranges, divided by IGDx."""

    display_name = "PSP"
    higher_is_better = True

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.psp(points, _known(reference.pareto_set))


class Spacing(Distance):
    """Sample standard deviation of the Manhattan distances to nearest neighbours."""

    display_name = "Spacing"
    needs = "nothing"

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.spacing(self.scaled(points, reference))


class Er(Distance):
    """Share of the points farther than a tolerance from the front."""

    tolerance: float = Field(0.01, ge=0, description="A Euclidean distance.")

    display_name = "ER"

    def of(self, points: Floats, reference: Reference) -> float:
        if reference.front_distance and not self.normalize:
            return float((reference.front_distance(points) > self.tolerance).mean())
        return distances.er(*self.pair(points, reference), self.tolerance)

    def method(self, objectives: int, reference: Reference) -> str:
        return f"tolerance {self.tolerance:g} {super().method(objectives, reference)}".strip()


class Cm(Indicator):
    """Mean distance to the front, in units of its ranges; exact on DTLZ2 to DTLZ4."""

    normalize: Literal[True] = Field(True, description="Part of its definition.")

    display_name = "CM"

    def of(self, points: Floats, reference: Reference) -> float:
        front = _known(reference.front)
        unit_ranges = abs(front.max(axis=0) - front.min(axis=0) - 1).max() < 1e-4
        if reference.front_distance and unit_ranges:
            return float(reference.front_distance(points).mean())
        return distances.cm(points, front)


class Dm(Indicator):
    """Deb and Jain's diversity: how fully the set fills the grid cells that the front reaches."""

    divisions: int | None = Field(
        None, ge=1, le=10**6, description="Per axis. By default about 100 cells in all."
    )

    display_name = "DM"
    higher_is_better = True

    def of(self, points: Floats, reference: Reference) -> float:
        return diversity.dm(
            reference.minimised(points), reference.minimised_front(), self.divisions
        )

    def method(self, objectives: int, reference: Reference) -> str:
        return f"{self.divisions or diversity.default_divisions(objectives)} divisions per axis"


class Time(Indicator):
    """CPU seconds that the run took, which the seed does not determine."""

    display_name = "Time (s)"
    needs = "seconds"


def flat_front_warning(problem: str, reference: Reference) -> str:
    """Return the warning for a pooled front that does not span the objectives, or else ""."""
    if not (flatness := reference.flatness()):
        return ""
    return (
        f"on {problem}, {flatness}. Where the front has no range, the size of its value stands in "
        "for one, so hv needs a reference point of your own: its option `reference`"
    )


INDICATORS: dict[str, type[Indicator]] = {
    "igd": Igd,
    "igd_plus": IgdPlus,
    "gd": Gd,
    "epsilon": Epsilon,
    "spread": Spread,
    "hv": Hv,
    "hv_normalized": HvNormalized,
    "igdx": Igdx,
    "psp": Psp,
    "spacing": Spacing,
    "er": Er,
    "cm": Cm,
    "dm": Dm,
    "time": Time,
}
