"""Powers and exponentials that are cheaper than the C library's where that matters."""

from gridbench.compiled.kernel import step


@step
def power(base: float, exponent: float) -> float:
    """`base ** exponent`, by squaring when the exponent is a small whole number."""
    if not (0.0 <= exponent <= 1024.0 and exponent == int(exponent)):
        return float(base**exponent)
    result, rest = 1.0, int(exponent)
    while rest:
        if rest & 1:
            result *= base
        base *= base
        rest >>= 1
    return result


@step
def bounded_exp(x: float) -> float:
    """e^x for |x| <= 256, to 13 digits, in a form that vectorises: (e^(x/512))^512."""
    t = x * (1.0 / 512.0)
    series = 1.0
    for term in range(14, 0, -1):
        series = 1.0 + series * (t * (1.0 / term))
    for _ in range(9):
        series *= series
    return series
