"""Variation, dominance, crowding and weight vectors."""

from gridbench.operators.public import (
    bounded_archive,
    crowding_distance,
    differential_variation,
    nondominated,
    nondominated_ranks,
    pbi,
    polynomial_mutation,
    ranges,
    survivors,
    tchebycheff,
    tournament,
    weight_vectors,
)

__all__ = [
    "bounded_archive",
    "crowding_distance",
    "differential_variation",
    "nondominated",
    "nondominated_ranks",
    "pbi",
    "polynomial_mutation",
    "ranges",
    "survivors",
    "tchebycheff",
    "tournament",
    "weight_vectors",
]
