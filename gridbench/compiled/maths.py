"""Exponentials and powers in plain arithmetic, so that a loop over them vectorises.

They agree with the C library's to about 14 digits, and give the same bits on every machine.
"""

import math

import numpy as np

from gridbench.compiled.kernel import inline, step

_LN2 = math.log(2)
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_E2, _E3, _E4, _E5, _E6, _E7, _E8, _E9, _E10, _E11 = (1 / math.factorial(n) for n in range(2, 12))


@inline
def exp2(t: float) -> float:
    """2^t for t up to 1000. Below 2^-200 it stays there, well clear of slow subnormal numbers."""
    t = t if t > -200.0 else -200.0
    whole = np.floor(t + 0.5)
    r = (t - whole) * _LN2
    r2 = r * r
    r4 = r2 * r2
    low, middle = (1.0 + r) + r2 * (_E2 + r * _E3), (_E4 + r * _E5) + r2 * (_E6 + r * _E7)
    high = (_E8 + r * _E9) + r2 * (_E10 + r * _E11)
    scale = np.int64((np.int64(whole) + 1023) << 52).view(np.float64)
    return float((low + r4 * (middle + r4 * high)) * scale)


@inline
def log2(x: float) -> float:
    """The base-2 logarithm of x >= 0; about -1023 for 0."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    z2 = z * z
    low, high = (1.0 + z * (1 / 3)) + z2 * (1 / 5 + z * (1 / 7)), 1 / 9 + z * (1 / 11)
    series = low + z2 * z2 * (high + z2 * ((1 / 13 + z * (1 / 15)) + z2 * (1 / 17)))
    return float(exponent + s * series * (2 / _LN2))


@inline
def power(base: float, exponent: float) -> float:
    return exp2(exponent * log2(base))


@step
def scalar_power(base: float, exponent: float) -> float:
    """One power of a base in [0, 1]: by squaring if the exponent is whole, which is quickest."""
    if exponent > 24.0 or exponent != int(exponent) or base < 1e-9:
        return float(base**exponent)
    result, rest = 1.0, int(exponent)
    for _ in range(5):
        result *= base if rest & 1 else 1.0
        base *= base
        rest >>= 1
    return result
