"""The indicators that a spec can name: their options, direction, needs and definition."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal

import moocore
from pydantic import Field

from gridbench.arrays import Floats, as_points
from gridbench.indicators import distances, diversity, hypervolume
from gridbench.parameters import Parameters


@dataclass(frozen=True)
class Reference:
    """What is known of a problem's optimum."""

    front: Floats | None = None
    pareto_set: Floats | None = None
    front_distance: Callable[[Floats], Floats] | None = None
    hv_point: Floats | None = None


def _known(part: Floats | None) -> Floats:
    if part is None:
        raise ValueError("the reference that this indicator needs is unknown")
    return part


def _is_exact(points: Floats) -> bool:
    """By the objectives alone, so that all runs of a table's row get one method."""
    return bool(points.shape[1] <= hypervolume.EXACT_OBJECTIVES)


class Indicator(Parameters):
    points: Literal["nondominated", "all"] = Field(
        "nondominated", description="Which members of a result are scored."
    )

    higher_is_better: ClassVar[bool] = False
    needs: ClassVar[Literal["front", "pareto_set", "hv_point", "nothing"]] = "front"
    revision: ClassVar[int] = 1

    def score(self, x: Floats | None, f: Floats, reference: Reference) -> float:
        f = as_points(f)
        kept = moocore.is_nondominated(f, keep_weakly=True) if self.points != "all" else slice(None)
        return self.of((_known(x) if self.needs == "pareto_set" else f)[kept], reference)

    def of(self, points: Floats, reference: Reference) -> float:
        raise NotImplementedError

    def method(self, objectives: int, reference: Reference) -> str:
        """What a reader of the table must know about how the value was found, if anything."""
        return ""


class Igd(Indicator):
    """Mean distance from each reference point to the nearest point of the set."""

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.igd(points, _known(reference.front))


class IgdPlus(Indicator):
    """IGD that counts only the objectives in which a point is worse than the reference point."""

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.igd_plus(points, _known(reference.front))


class Gd(Indicator):
    """Root of the summed squared distances to the reference front, over the number of points."""

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.gd(points, _known(reference.front))


class Hv(Indicator):
    """Volume dominated below a reference point, on raw objectives."""

    reference: float | tuple[float, ...] | None = Field(
        None,
        description="The point, or one value for all objectives. By default 22 per 30 cities on "
        "MOTSP, else a tenth of the reference front's range beyond its worst values.",
    )

    higher_is_better = True
    needs = "hv_point"

    def point(self, objectives: int, reference: Reference) -> tuple[float, ...]:
        if self.reference is None:
            return tuple(_known(reference.hv_point).tolist())
        return (
            self.reference if isinstance(self.reference, tuple) else (self.reference,) * objectives
        )

    def of(self, points: Floats, reference: Reference) -> float:
        return hypervolume.hv(points, self.point(points.shape[1], reference), _is_exact(points))

    def method(self, objectives: int, reference: Reference) -> str:
        values = [f"{value:.6g}" for value in self.point(objectives, reference)]
        point = f"{values[0]} in each objective" if len(set(values)) == 1 else ", ".join(values)
        return f"reference point {point}; {hypervolume.method(objectives)}"


class HvNormalized(Indicator):
    """PlatEMO's hypervolume: the dominated share of a box 1.1 times the reference front's."""

    higher_is_better = True

    def of(self, points: Floats, reference: Reference) -> float:
        return hypervolume.hv_normalized(points, _known(reference.front), _is_exact(points))

    def method(self, objectives: int, reference: Reference) -> str:
        remarks = [hypervolume.method(objectives)] * (objectives > hypervolume.EXACT_OBJECTIVES)
        if _known(reference.front).min() < -1e-9:
            remarks.append("negative objectives give each run its own box, so prefer hv")
        return "; ".join(remarks)


class Igdx(Indicator):
    """IGD in decision space, against a sample of the Pareto set."""

    points: Literal["nondominated", "all"] = Field(
        "all", description="Which members of a result are scored."
    )

    needs = "pareto_set"

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.igdx(points, _known(reference.pareto_set))


class Psp(Igdx):
    """Cover rate of the Pareto set's ranges, divided by IGDx."""

    higher_is_better = True

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.psp(points, _known(reference.pareto_set))


class Spacing(Indicator):
    """Sample standard deviation of the Manhattan distances to nearest neighbours."""

    needs = "nothing"

    def of(self, points: Floats, reference: Reference) -> float:
        return distances.spacing(points)


class Er(Indicator):
    """Share of the points farther than a tolerance from the front."""

    tolerance: float = Field(0.01, ge=0, description="Euclidean, in raw objectives.")

    def of(self, points: Floats, reference: Reference) -> float:
        if reference.front_distance:
            return float((reference.front_distance(points) > self.tolerance).mean())
        return distances.er(points, _known(reference.front), self.tolerance)

    def method(self, objectives: int, reference: Reference) -> str:
        return f"tolerance {self.tolerance:g}"


class Cm(Indicator):
    """Mean distance to the front, in units of its ranges; exact on DTLZ2 to DTLZ4."""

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

    higher_is_better = True

    def of(self, points: Floats, reference: Reference) -> float:
        return diversity.dm(points, _known(reference.front), self.divisions)

    def method(self, objectives: int, reference: Reference) -> str:
        return f"{self.divisions or diversity.default_divisions(objectives)} divisions per axis"


INDICATORS: dict[str, type[Indicator]] = {
    "igd": Igd,
    "igd_plus": IgdPlus,
    "gd": Gd,
    "hv": Hv,
    "hv_normalized": HvNormalized,
    "igdx": Igdx,
    "psp": Psp,
    "spacing": Spacing,
    "er": Er,
    "cm": Cm,
    "dm": Dm,
}
