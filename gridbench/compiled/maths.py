"""Elementary functions that give the same bits on every machine.

The C library's round differently from one processor to the next, and stop a loop from vectorising.
These use only operations that IEEE 754 rounds exactly, and no branch. Each takes numbers in a
kernel, and numbers or arrays in Python. `sqrt` is exact everywhere, and so is not here.

The relative error is below 1e-15 unless a function says otherwise.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from gridbench.compiled.tracing import traced, where

_LN2 = 0.6931471805599453
# Sums whose leading terms are short, so that their products with a whole number are exact.
_LN2_PARTS = 0.6931471803691238, 1.9082149292705877e-10
_PI_PARTS = 3.1415926218032837, 3.1786509424591713e-08, 1.2246467864107189e-16, 1.27366343270219e-24

_SINE = [(-1) ** n / math.factorial(2 * n + 1) for n in range(1, 11)]
_EXPONENTIAL = [1 / math.factorial(n) for n in range(1, 13)]
_ODD_RECIPROCALS = [1 / (2 * n + 1) for n in range(1, 11)]

_UNITS = 2.0**52  # From here to twice this, a float's last bit counts ones.
_UNITS_BITS = int(np.float64(_UNITS).view(np.int64))
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


def _polynomial(z: Any, coefficients: Sequence[Any]) -> Any:
    """Evaluate a polynomial, lowest power first, by Estrin's scheme: no product waits."""
    if len(coefficients) == 1:
        return coefficients[0]
    pairs = [a + z * b for a, b in zip(coefficients[::2], coefficients[1::2], strict=False)]
    return _polynomial(z * z, [*pairs, *coefficients[2 * len(pairs) :]])


def _at_most(x: Any, limit: Any) -> Any:
    return where(x > limit, limit, x)


def _clipped(x: Any, limit: float) -> Any:
    return _at_most(where(x < -limit, -limit, x), limit)


def _sine(angle: Any) -> Any:
    """Sum the sine's Taylor series, for an angle within a quarter turn of 0."""
    z = angle * angle
    return _clipped(angle + angle * z * _polynomial(z, _SINE), 1.0)


def _sine_past(x: Any, half_turns: Any) -> Any:
    """sin(x - pi * half_turns), where that angle is within a quarter turn of 0."""
    for part in _PI_PARTS:
        x = x - half_turns * part
    return _sine(_clipped(x, 2.0))


def _alternating(whole: Any) -> Any:
    """(-1)^whole."""
    return 1.0 - 2.0 * abs(_within_one(whole))


def _within_one(x: Any) -> Any:
    """x less the nearest even number, exactly."""
    return x - 2.0 * np.rint(0.5 * x)


@traced
def sin(x: Any) -> Any:
    """The sine. Beyond 1e8 its error grows to the gap between x and the next float."""
    half_turns = np.rint(x * (1 / math.pi))
    return _alternating(half_turns) * _sine_past(x, half_turns)


@traced
def cos(x: Any) -> Any:
    """The cosine. Beyond 1e8 its error grows to the gap between x and the next float."""
    half_turns = np.rint(abs(x) * (1 / math.pi) + 0.5)
    return _alternating(half_turns) * _sine_past(abs(x), half_turns - 0.5)


@traced
def sinpi(x: Any) -> Any:
    """sin(pi x), for any x, and exact at multiples of a half. Quicker than `sin`."""
    rest = _within_one(x)
    return _sine(np.copysign(_at_most(abs(rest), 1.0 - abs(rest)), rest) * math.pi)


@traced
def cospi(x: Any) -> Any:
    """cos(pi x), for any x, and exact at multiples of a half. Quicker than `cos`."""
    return _sine((0.5 - abs(_within_one(x))) * math.pi)


def _odd_series(x: Any, z: Any, terms: int | None = None) -> Any:
    """x (1 + z/3 + z^2/5 + ...): artanh(x) if z is x^2 and arctan(x) if -x^2, for |x| < 0.2."""
    return x + x * z * _polynomial(z, _ODD_RECIPROCALS[:terms])


@traced
def arctan(x: Any) -> Any:
    tangent = _at_most(abs(x), 1.0 / abs(x))
    for _ in range(2):  # Each halves the angle.
        tangent = tangent / (1.0 + np.sqrt(1.0 + tangent * tangent))
    angle = 4.0 * _odd_series(tangent, 0.0 - tangent * tangent)
    return np.copysign(where(abs(x) > 1.0, 0.5 * math.pi - angle, angle), x)


def _two_to(whole: Any) -> Any:
    return ((whole + (_UNITS + 1023)).view(np.int64) << 52).view(np.float64)


def _small_exp(x: Any, terms: int | None = None) -> Any:
    """Sum the exponential's Taylor series, for |x| up to half of ln 2."""
    return 1.0 + x * _polynomial(x, _EXPONENTIAL[:terms])


def _doubled(x: Any, times: Any) -> Any:
    """x * 2^times, in two steps, so that it overflows and underflows as it should."""
    half = np.rint(0.5 * times)
    return x * _two_to(half) * _two_to(times - half)


@traced
def exp(x: Any) -> Any:
    x = _clipped(x, 800.0)
    twos = np.rint(x * (1 / _LN2))
    return _doubled(_small_exp(x - twos * _LN2_PARTS[0] - twos * _LN2_PARTS[1]), twos)


@traced
def exp2(x: Any) -> Any:
    x = _clipped(x, 1100.0)
    twos = np.rint(x)
    return _doubled(_small_exp((x - twos) * _LN2), twos)


def _logarithm_parts(x: Any, terms: int | None = None) -> tuple[Any, Any]:
    """k and ln(m), where x = 2^k m and m is within a factor of sqrt(2) of 1."""
    bits = x.view(np.int64)
    twos = (bits - _SQRT_HALF_BITS) >> 52
    m = (bits - (twos << 52)).view(np.float64)
    s = (m - 1.0) / (m + 1.0)
    as_float = (twos + (_UNITS_BITS + 2048)).view(np.float64) - (_UNITS + 2048)
    return as_float, _odd_series(s + s, s * s, terms)


def _logarithm(x: Any, of_two: float, of_e: float) -> Any:
    """Take the logarithm to the base in which 2 and e have these logarithms."""
    tiny = x < 1e-300
    twos, rest = _logarithm_parts(x * where(tiny, 2.0**64, 1.0))
    result = (twos - where(tiny, 64.0, 0.0)) * of_two + rest * of_e
    result = where(x > 0.0, result, where(x == 0.0, -math.inf, math.nan))
    return where(x == math.inf, x, result)


@traced
def log(x: Any) -> Any:
    return _logarithm(x, _LN2, 1.0)


@traced
def log2(x: Any) -> Any:
    return _logarithm(x, 1.0, 1 / _LN2)


@traced
def log1p(x: Any) -> Any:
    """ln(1 + x), for finite x, however small."""
    rounded = 1.0 + x
    return where(rounded == 1.0, x, log(rounded) * (x / (rounded - 1.0)))


@traced
def power(base: Any, exponent: Any) -> Any:
    """Raise a base of 0 or more. The relative error is below 1e-15 (1 + |ln of the result|)."""
    return where(exponent == 0.0, 1.0, exp2(exponent * log2(base)))


@traced
def rough_log(x: Any) -> Any:
    """A quicker `log`, for shaping random draws: x from 1e-300 to 1e300, and an error of 3e-9."""
    twos, rest = _logarithm_parts(x, terms=4)
    return twos * _LN2 + rest


@traced
def rough_power(base: Any, exponent: Any) -> Any:
    """A quicker `power`, for shaping random draws: a base and a result from 1e-300 to 1e300, and
    an error of 1e-9 (1 + |exponent|)."""
    twos, rest = _logarithm_parts(base, terms=4)
    x = exponent * (twos + rest * (1 / _LN2))
    return _small_exp((x - np.rint(x)) * _LN2, terms=8) * _two_to(np.rint(x))
