"""Variation, dominance, crowding and weight vectors."""

from gridbench.operators.public import (
    crowding_distance,
    nondominated,
    nondominated_ranks,
    tournament,
)
from gridbench.operators.selection import survivors

__all__ = ["crowding_distance", "nondominated", "nondominated_ranks", "survivors", "tournament"]
