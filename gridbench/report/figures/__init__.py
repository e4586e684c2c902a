"""Figures of an experiment: of its scores, and of the fronts that its runs found."""
