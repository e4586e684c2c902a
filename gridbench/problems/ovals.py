"""The infeasible ellipses of LIR-CMOP and DAS-CMOP, whose axes lie along the two diagonals.

An oval is a row (p, q, A, B, level). It holds the objective vectors (p + u, q + v) at which
(u + v)^2 / 2A + (u - v)^2 / 2B is below its level.
"""

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula

Oval = tuple[float, float, float, float, float]
OVAL_SIZE = 5


@formula
def depth_in_ovals(f: Floats, g: Floats, ovals: Floats) -> None:
    """Write a constraint for each oval, positive inside it. `ovals` holds them end to end."""
    for k in range(len(g)):
        oval = ovals[OVAL_SIZE * k :]
        u, v = f[0] - oval[0], f[1] - oval[1]
        g[k] = oval[4] - (u + v) ** 2 / (2 * oval[2]) - (u - v) ** 2 / (2 * oval[3])


def beyond_oval(points: Floats, directions: Floats, oval: Oval) -> Floats:
    """Move each point that lies inside the oval along its direction, as far as the boundary."""
    p, q, along, across, level = oval

    def product(first: Floats, second: Floats) -> Floats:
        (u, v), (s, t) = first.T, second.T
        value: Floats = (u + v) * (s + t) / (2 * along) + (u - v) * (s - t) / (2 * across)
        return value

    # The boundary is at the larger root of a s^2 + 2 b s = depth.
    offsets = points - np.array([p, q])
    a, b = product(directions, directions), product(offsets, directions)
    depth = np.maximum(level - product(offsets, offsets), 0)
    steps = np.where(depth > 0, (np.sqrt(b * b + a * depth) - b) / a, 0)
    moved: Floats = points + steps[:, None] * directions
    return moved
