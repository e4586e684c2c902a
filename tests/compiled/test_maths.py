"""The portable functions against 200-bit values, and in kernels against themselves in NumPy."""

import math

import mpmath
import numba
import numpy as np
import pytest

from gridbench.compiled import maths

RNG = np.random.default_rng(1)
INF, NAN = math.inf, math.nan


def between(low, high):
    return RNG.uniform(low, high, 400)


def magnitudes(low, high):
    return 10.0 ** between(low, high)


def either_sign(*samples):
    return np.concatenate([*samples, *(-sample for sample in samples)])


ANGLES = either_sign(between(0, 7), magnitudes(-300, 8), np.rint(magnitudes(0, 7)) * math.pi / 2)
HALF_TURNS = either_sign(between(0, 4), magnitudes(-300, 300), magnitudes(0, 17))
POSITIVE = np.concatenate([between(0, 3), magnitudes(-323, 308), 1 + between(-1e-9, 1e-9)])
CASES = {
    "sin": (mpmath.sin, ANGLES),
    "cos": (mpmath.cos, ANGLES),
    "sinpi": (mpmath.sinpi, HALF_TURNS),
    "cospi": (mpmath.cospi, HALF_TURNS),
    "arctan": (mpmath.atan, either_sign(between(0, 3), magnitudes(-300, 300))),
    "exp": (mpmath.exp, either_sign(between(0, 2), between(0, 708), magnitudes(-300, 0))),
    "exp2": (lambda x: 2**x, either_sign(between(0, 2), between(0, 1022))),
    "log": (mpmath.log, POSITIVE),
    "log2": (lambda x: mpmath.log(x, 2), POSITIVE),
    "log1p": (mpmath.log1p, np.concatenate([magnitudes(-300, 300), -magnitudes(-300, 0)])),
}


def relative_errors(found, exact, *arguments):
    with mpmath.workprec(200):
        wanted = [exact(*map(mpmath.mpf, row)) for row in zip(*arguments, strict=True)]
        pairs = zip(found, wanted, strict=True)
        return np.array([float(abs(mpmath.mpf(a) - b) / (abs(b) or 1e-300)) for a, b in pairs])


@pytest.mark.parametrize("name", CASES)
def test_the_relative_error_is_below_1e_15(name):
    exact, x = CASES[name]
    assert relative_errors(getattr(maths, name)(x), exact, x).max() < 1e-15


def test_the_error_of_a_power_grows_only_with_its_logarithm():
    base = np.concatenate([between(0.002, 1), magnitudes(-299, 299), between(0.1, 10)])
    exponent = np.concatenate([np.full(400, 100.0), between(-1, 1), between(-30, 30)])
    errors = relative_errors(maths.power(base, exponent), mpmath.power, base, exponent)
    assert (errors < 1e-15 * (1 + np.abs(exponent * np.log(base)))).all()
    errors = relative_errors(maths.rough_power(base, exponent), mpmath.power, base, exponent)
    assert (errors < 1e-9 * (1 + np.abs(exponent))).all()


def test_the_rough_logarithm():
    x = np.concatenate([between(0, 3), magnitudes(-300, 300), 1 - magnitudes(-16, 0)])
    assert relative_errors(maths.rough_log(x), mpmath.log, x).max() < 3e-9


@pytest.mark.parametrize("name", ["sin", "cos"])
def test_a_huge_angle_is_as_good_as_its_own_rounding(name):
    x = either_sign(magnitudes(8, 17), magnitudes(17, 308))
    found = getattr(maths, name)(x)
    assert (np.abs(found) <= 1).all()
    assert (np.abs(found - getattr(np, name)(x)) <= np.spacing(np.abs(x))).all()


EXACT = {
    "sin": {0: 0, 5e-324: 5e-324, math.pi / 2: 1, INF: NAN},
    "cos": {0: 1, 1e-200: 1, math.pi: -1, INF: NAN},
    "sinpi": {0: 0, 0.5: 1, 1: 0, 1.5: -1, -0.5: -1, 1e308: 0, INF: NAN},
    "cospi": {0: 1, 1e-200: 1, 0.5: 0, 1: -1, -2: 1, 2**52 + 1: -1, INF: NAN},
    "arctan": {0: 0, INF: math.pi / 2, -INF: -math.pi / 2},
    "exp": {0: 1, -745: 5e-324, -746: 0, -INF: 0, 710: INF, 1e308: INF},
    "exp2": {0: 1, 10: 1024, -1074: 5e-324, -1e308: 0, 1023: 2.0**1023, 1024: INF},
    "log": {1: 0, 0: -INF, -1: NAN, INF: INF},
    "log2": {1: 0, 8: 3, 5e-324: -1074, 0: -INF},
    "log1p": {0: 0, 1e-200: 1e-200, -1: -INF, -2: NAN},
}


@pytest.mark.parametrize("name", EXACT)
def test_exact_values(name):
    values = EXACT[name] | {NAN: NAN}
    np.testing.assert_array_equal([getattr(maths, name)(x) for x in values], list(values.values()))


def test_exact_powers():
    exact = [(0, 0.02, 0), (0, 0, 1), (0, -1, INF), (1, 100, 1), (7, 0, 1), (0.25, 0.5, 0.5)]
    exact += [(1e-5, 100, 0), (1e5, 100, INF), (INF, 0.5, INF), (-1, 0.5, NAN), (NAN, 2, NAN)]
    base, exponent, wanted = np.transpose(exact)
    np.testing.assert_array_equal(maths.power(base, exponent), wanted)


@pytest.mark.parametrize("name", [*CASES, "power"])
def test_a_kernel_gives_the_bits_that_numpy_gives(name):
    function = getattr(maths, name)
    x = np.concatenate([ANGLES, POSITIVE, between(-800, 800), [0, 1, -1, INF, -INF, NAN]])
    arguments = (0.3,) if name == "power" else ()

    @numba.njit
    def apply(x, out):
        for i in range(len(x)):
            out[i] = function(x[i], *arguments)

    found = np.empty_like(x)
    apply(x, found)
    np.testing.assert_array_equal(found, function(x, *arguments))
