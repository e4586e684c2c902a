"""Figures of a study: of its scores, and of the fronts that its runs found."""

from gridbench.report.figures.saving import Figures, figures_of

__all__ = ["Figures", "figures_of"]
