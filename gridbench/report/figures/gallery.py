"""The old name of `selection.Drawings`."""

from collections.abc import Iterator
from typing import Any

from gridbench.report.figures.model import Drawing
from gridbench.report.figures.selection import Drawings


class Gallery(Drawings):
    sweeps = ()

    def drawings(self, **_: Any) -> Iterator[Drawing]:
        return self.for_report()
