"""A live object's digest changes with all that it computes with, and with nothing else."""

import sys
from types import ModuleType

import pytest

from gridbench.usercode.fingerprint import Fingerprint, UnsureError

CODE = """
import dataclasses, enum, functools
import numba, numpy as np, pandas as pd, scipy.special
from numpy import sin
from scipy.special import erf
import gridbench

SCALE, TABLE, NAMES = 2.0, np.arange(5000.0), {"a", "b", "c"}
FRAME, rng = pd.DataFrame({"cost": [11, 12]}), np.random.default_rng(21)

class Shape(enum.Enum):
    ROUND = 31

@dataclasses.dataclass
class Material:
    density: float = 41

    @property
    def mass(self):
        return self.density * 42

steel = Material(43)

@numba.njit
def fast(x):
    return x + 51

@functools.cache
def slow(power=61):
    return [SCALE**power for _ in NAMES]

def make(offset):
    @gridbench.define_problem(lower=[0], upper=[71], objectives=2, front=[[0, 72]])
    def problem(x):
        return offset, slow(), fast(x), TABLE, FRAME, rng, steel.mass, Shape.ROUND, sin, erf, half
    return problem

half = functools.partial(round, ndigits=81)

class Mine(gridbench.Genetic):
    rate: float = 91

    def mate(self, population, run):
        return super().mate(population, run)[:92]

value = make(101), Mine
unused = 111
"""


def digest(code, monkeypatch):
    module = ModuleType("__main__")
    monkeypatch.setitem(sys.modules, "__main__", module)
    exec(code, vars(module))
    return Fingerprint(module.value).digest


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *((str(number), "7") for number in (12, 21, 31, 42, 43, 51, 61, 71, 72, 81, 91, 92, 101)),
        ("2.0", "2"),
        ('"c"', '"d"'),
        ("x + 51", "x - 51"),
        ("import sin", "import cos as sin"),
        ("import erf", "import erfc as erf"),
        ("unused = 111", "TABLE[2500] = 0"),
        ("unused = 111", "rng.random()"),
        ("unused = 111", "steel.density = 1"),
    ],
)
def test_a_change_within_reach_is_seen(monkeypatch, old, new):
    assert CODE.count(old) == 1
    assert digest(CODE.replace(old, new), monkeypatch) != digest(CODE, monkeypatch)


@pytest.mark.parametrize(
    "code",
    [
        "# A remark.\n\n" + CODE.replace("111", "112"),
        CODE + "value[0].reference_front(), slow(), Mine(rate=1)",
    ],
)
def test_other_changes_are_not(monkeypatch, code):
    assert digest(code, monkeypatch) == digest(CODE, monkeypatch)


@pytest.mark.parametrize("reach", ["globals()['SCALE']", "eval('SCALE')", "stream"])
def test_what_cannot_be_followed_is_unsure(monkeypatch, reach):
    with pytest.raises(UnsureError):
        digest(f"stream = (n for n in [1])\nvalue = lambda: {reach}", monkeypatch)
