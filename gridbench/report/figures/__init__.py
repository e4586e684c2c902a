"""Figures of a study: of its scores, and of the solutions that its runs found."""
