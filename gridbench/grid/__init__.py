"""Adaptive grids, and the selection rules of the five grid methods."""

from gridbench.grid.coordinates import grid_coordinates
from gridbench.grid.dgg import dgg_truncate
from gridbench.grid.grea import grea_select, grid_tournament

__all__ = ["dgg_truncate", "grea_select", "grid_coordinates", "grid_tournament"]
