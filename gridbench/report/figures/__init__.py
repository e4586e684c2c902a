"""Figures of a study: of its scores, and of the solutions that its runs found."""

from typing import Any


def __getattr__(name: str) -> Any:
    if name not in ("Figures", "figures_of"):
        raise AttributeError(name)
    return getattr(__import__("gridbench.study.figures", fromlist=[name]), name)
