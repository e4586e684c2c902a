"""The RE suite of engineering design problems (Tanabe and Ishibuchi, 2020), in its form of 2021.

The first digit of a name is the number of objectives. None has constraints: where the original
design problem had some, their total violation is the last objective. All variables are real, and
the functions themselves round those that stand for a count or a stock size, halves to even.

Several terms look like slips, and are kept because everyone runs the suite with them. Two
divisions by zero are avoided, in RE22 and RE33. RE91, which draws random numbers, is left out.

No front has a closed form. Each is computed from stored designs, which were found by
`tools/real_world_search.py` in gridbench's repository.
"""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, inline, step
from gridbench.compiled.maths import exp, power
from gridbench.compiled.pointers import Formula
from gridbench.problems.base import Options, Problem
from gridbench.problems.classic import weld_shear
from gridbench.problems.conventions import ProblemWithScales
from gridbench.problems.sampling import formula_rows

DESIGNS = Path(__file__).with_name("real_world_designs.npz")

_ROOT2 = math.sqrt(2)
_TINY = 1e-12


@inline
def _over(constraint: float) -> float:
    """Return by how much a constraint is violated. It holds at 0 and below."""
    return max(constraint, 0.0)


@step
def _nearest(value: float, stock: Floats) -> float:
    best = stock[0]
    for size in stock:
        if abs(size - value) < abs(best - value):
            best = size
    return float(best)


@step
def _raised(base: float, exponent: float) -> float:
    """Call `power` without pasting its long code into the caller each time."""
    return float(power(base, exponent))


@formula
def four_bar_truss(x: Floats, f: Floats, data: Floats) -> None:
    a, b, c, d = x
    f[0] = 200 * (2 * a + _ROOT2 * b + math.sqrt(c) + d)
    f[1] = 0.02 * (1 / a + _ROOT2 / b - _ROOT2 / c + 1 / d)


@formula
def concrete_beam(x: Floats, f: Floats, data: Floats) -> None:
    area, width, depth = _nearest(x[0], data), max(x[1], _TINY), x[2]
    f[0] = 29.4 * area + 0.6 * x[1] * depth
    f[1] = _over(180 + 7.735 * area**2 / width - area * depth) + _over(depth / width - 4)


@formula
def pressure_vessel(x: Floats, f: Floats, data: Floats) -> None:
    shell, head, radius, length = np.rint(x[0]) / 16, np.rint(x[1]) / 16, x[2], x[3]
    f[0] = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    f[0] += shell**2 * (3.1661 * length + 19.84 * radius)
    f[1] = _over(0.0193 * radius - shell) + _over(0.00954 * radius - head)
    f[1] += _over(1296000 - math.pi * radius**2 * (length + 4 * radius / 3))


@formula
def hatch_cover(x: Floats, f: Floats, data: Floats) -> None:
    flange, height = x
    stress = 4500 / (flange * height)
    f[0] = flange + 120 * height
    f[1] = _over(stress / 700 - 1) + _over(4 / height - 1)
    f[1] += _over(562 / (1050 * flange * height**2) - 1) + _over(stress / (7000 * flange**2) - 1)


@formula
def coil_spring(x: Floats, f: Floats, data: Floats) -> None:
    coils, diameter, wire = np.rint(x[0]), x[1], _nearest(x[2], data)
    index, stiffness = diameter / wire, 11500000 * wire**4 / (8 * coils * diameter**3)
    correction = (4 * index - 1) / (4 * index - 4) + 0.615 / index
    f[0] = math.pi**2 * diameter * wire**2 * (coils + 2) / 4
    f[1] = _over(8000 * correction * diameter / (math.pi * wire**3) - 189000)
    f[1] += _over(1000 / stiffness + 1.05 * (coils + 2) * wire - 14) + _over(3 - index)
    f[1] += _over(300 / stiffness - 6) + _over(700 / stiffness - 1.25)


@formula
def two_bar_truss(x: Floats, f: Floats, data: Floats) -> None:
    a, b, height = x
    long, short = math.sqrt(16 + height**2), math.sqrt(1 + height**2)
    f[0], f[1] = a * long + b * short, 20 * long / (a * height)
    f[2] = _over(f[0] - 0.1) + _over(f[1] - 100000) + _over(80 * short / (b * height) - 100000)


@formula
def welded_beam(x: Floats, f: Floats, data: Floats) -> None:
    """Evaluate RE32, which has half the torsion of WELDED-BEAM, and another buckling load."""
    weld, length, height, width = x
    buckling = 4.013 * 5000000 / 196 * (1 - height * math.sqrt(0.625) / 28) * height * width**3
    f[0] = 1.10471 * weld**2 * length + 0.04811 * height * width * (14 + length)
    f[1] = 2.1952 / (width * height**3)
    f[2] = _over(weld_shear(weld, length, height, 0.5) - 13600)
    f[2] += _over(504000 / (width * height**2) - 30000) + _over(weld - width)
    f[2] += _over(6000 - buckling)


@formula
def disc_brake(x: Floats, f: Floats, data: Floats) -> None:
    """The radii may be equal, so their difference is cancelled where it can be."""
    inner, outer, force, surfaces = x
    gap = math.copysign(max(abs(outer - inner), _TINY), outer - inner)
    squares = gap * (outer + inner)
    arm = (outer**2 + outer * inner + inner**2) / (outer + inner)
    f[0], f[1] = 4.9e-5 * squares * (surfaces - 1), 9820000 / (force * surfaces * arm)
    f[2] = _over(20 - gap) + _over(force / (3.14 * squares) - 0.4)
    f[2] += _over(0.00222 * force * arm / squares - 1)
    f[2] += _over(900 - 0.0266 * force * surfaces * arm)


@formula
def vehicle_crash(x: Floats, f: Floats, data: Floats) -> None:
    a, b, c, d, e = x
    f[0] = 1640.2823 + 2.3573285 * a + 2.3220035 * b + 4.5688768 * c + 7.7213633 * d + 4.4559504 * e
    f[1] = 6.5856 + a * (1.15 - 0.1106 * a - 0.3695 * d + 0.0861 * e) + b * (0.3628 * d - 1.0427)
    f[1] += c * (0.9738 - 0.3437 * c) + d * (0.8364 + 0.1764 * d)
    f[2] = -0.0551 + a * (0.0181 - 0.0073 * b) + b * (0.1024 - 0.0241 * b + 0.024 * c - 0.0118 * d)
    f[2] += c * (0.0421 - 0.0204 * d - 0.008 * e) + 0.0109 * d**2


@formula
def speed_reducer(x: Floats, f: Floats, data: Floats) -> None:
    face, module, teeth, d, e, p, q = x[0], x[1], np.rint(x[2]), x[3], x[4], x[5], x[6]
    pinion = module * teeth  # The two shafts have the lengths d and e, and the diameters p and q.
    f[0] = 0.7854 * face * module**2 * (10 * teeth**2 / 3 + 14.933 * teeth - 43.0934)
    f[0] += 7.477 * (p**3 + q**3) - 1.508 * face * (p**2 + q**2) + 0.7854 * (d * p**2 + e * q**2)
    f[1] = 10 * math.sqrt((745 * d / pinion) ** 2 + 16900000) / p**3
    f[2] = _over(1 / (face * module * pinion) - 1 / 27) + _over(1 / (face * pinion**2) - 1 / 397.5)
    f[2] += _over(d**3 / (pinion * p**4) - 1 / 1.93) + _over(e**3 / (pinion * q**4) - 1 / 1.93)
    f[2] += _over(pinion - 40) + _over(face / module - 12) + _over(5 - face / module)
    f[2] += _over(1.9 + 1.5 * p - d) + _over(1.9 + 1.1 * q - e) + _over(f[1] - 1300)
    f[2] += _over(10 * math.sqrt((745 * e / pinion) ** 2 + 157500000) / q**3 - 1100)


@formula
def gear_train(x: Floats, f: Floats, data: Floats) -> None:
    a, b, c, d = np.rint(x[0]), np.rint(x[1]), np.rint(x[2]), np.rint(x[3])
    f[0], f[1] = abs(6.931 - c * d / (a * b)), max(a, b, c, d)
    f[2] = _over(f[0] / 6.931 - 0.5)


@formula
def rocket_injector(x: Floats, f: Floats, data: Floats) -> None:
    a, b, c, d = x
    f[0] = 0.692 + a * (0.477 - 0.167 * a - 0.0129 * b - 0.0634 * c - 0.0521 * d)
    f[0] += b * (-0.687 + 0.0796 * b - 0.0257 * c + 0.00156 * d)
    f[0] += c * (-0.08 + 0.0877 * c + 0.00198 * d) + d * (-0.065 + 0.0184 * d)
    f[1] = 0.153 + a * (-0.322 + 0.175 * a + 0.0185 * b - 0.251 * c + 0.0134 * d)
    f[1] += b * (0.396 - 0.0701 * b + 0.179 * c + 0.0296 * d)
    f[1] += c * (0.424 + 0.015 * c + 0.0752 * d) + d * (0.0226 + 0.0192 * d)
    f[2] = 0.37 + a * (-0.205 - 0.135 * a + 0.0141 * b + 0.208 * c + 0.353 * d)
    f[2] += b * (0.0307 + 0.0998 * b - 0.0301 * c) + c * (0.108 - 0.226 * c - 0.0497 * d)
    f[2] += d * (1.019 - 0.423 * d) + b * c * (0.281 * c - 0.245 * b)
    f[2] += a * (0.202 * a * b - 0.281 * a * c - 0.342 * b**2 - 0.184 * d**2 - 0.281 * b * c)


@formula
def car_side_impact(x: Floats, f: Floats, data: Floats) -> None:
    a, b, c, d, e, p, q = x
    pillar, door = 10.58 - 0.674 * a * b - 0.67275 * b, 16.45 - 0.489 * c * q - 0.843 * e * p
    f[0] = 1.98 + 4.9 * a + 6.67 * b + 6.98 * c + 4.01 * d + 1.78 * e + 0.00001 * p + 2.73 * q
    f[1], f[2] = 4.72 - 0.5 * d - 0.19 * b * c, (pillar + door) / 2
    upper_chest = -0.059 - a * (0.0159 * b + 0.06486) - 0.019 * b * q + 0.0144 * c * e
    middle_chest = -0.106 - 0.0587118 * a + 0.030408 * c + e * (0.00817 - 0.00364 * p)
    f[3] = _over(0.16 - 0.3717 * b * d - 0.0092928 * c) + _over(upper_chest + 0.0154464 * p)
    f[3] += _over(middle_chest + b * (0.03099 * p - 0.018 * q - 0.018 * b))
    f[3] += _over(0.42 - 0.61 * b - 0.031296 * c - 0.031872 * q + 0.227 * b**2)
    f[3] += _over(-3.02 + 3.818 * c - 4.2 * a * b + 1.27296 * p - 2.68065 * q)
    f[3] += _over(3.31728 + 2.95 * c - 5.057 * a * b - 3.795 * b - 3.4431 * q)
    f[3] += _over(14.36 - 9.9 * b - 4.4505 * a) + _over(f[1] - 4)
    f[3] += _over(pillar - 9.9) + _over(door - 15.7)


@formula
def bulk_carrier(x: Floats, f: Floats, data: Floats) -> None:
    length, beam, depth, draft, knots, block = x
    displacement = 1.025 * length * beam * draft * block
    froude = 0.5144 * knots / math.sqrt(9.8065 * length)
    efficiency = 4977.06 * block**2 - 8105.61 * block + 4456.51
    efficiency += froude * (-10847.2 * block**2 + 12817 * block - 6960.32)
    engine = _raised(displacement, 2 / 3) * knots**3 / efficiency
    steel = 0.034 * _raised(length, 1.7) * _raised(beam, 0.7) * _raised(depth, 0.4)
    steel *= math.sqrt(block)
    outfit = _raised(length, 0.8) * _raised(beam, 0.6) * _raised(depth, 0.3) * _raised(block, 0.1)
    light_ship = steel + outfit + 0.17 * _raised(engine, 0.9)
    deadweight = displacement - light_ship
    sea_days, daily_fuel = 5000 * knots / 24, 0.00456 * engine + 0.2
    cargo = deadweight - daily_fuel * (sea_days + 5) - 2 * math.sqrt(deadweight)
    trips = 350 / (sea_days + cargo / 4000 + 1)
    capital = 0.26 * (2000 * _raised(steel, 0.85) + 3500 * outfit + 2400 * _raised(engine, 0.8))
    voyages = trips * (105 * daily_fuel * sea_days + 6.3 * _raised(deadweight, 0.8))
    f[0] = (capital + 40000 * _raised(deadweight, 0.3) + voyages) / (cargo * trips)
    f[1], f[2] = light_ship, -cargo * trips
    stability = 0.53 * draft + (0.085 * block - 0.002) * beam**2 / (draft * block)
    f[3] = _over(6 - length / beam) + _over(length / depth - 15) + _over(length / draft - 19)
    f[3] += _over(draft - 0.45 * _raised(deadweight, 0.31)) + _over(draft - 0.7 * depth - 0.7)
    f[3] += _over(deadweight - 500000) + _over(3000 - deadweight) + _over(froude - 0.32)
    f[3] += _over(0.07 * beam + 1 + 0.52 * depth - stability)


@formula
def water_planning(x: Floats, f: Floats, data: Floats) -> None:
    a, b, c = x
    u = 1 / (a * b)
    f[0], f[1] = 106780.37 * (b + c) + 61704.67, 3000 * a
    f[2], f[3] = 305700 * 2289 * b / _raised(137.34, 0.65), 572250 * exp(2.74 - 39.75 * b + 9.9 * c)
    f[4] = 25 * (1.39 * u + 4940 * c - 80)
    f[5] = _over(0.00139 * u + 4.94 * c - 1.08) + _over(0.000306 * u + 1.082 * c - 1.0986)
    f[5] += _over(12.307 * u + 49408.24 * c - 45948.98) + _over(2.098 * u + 8046.33 * c - 16696.71)
    f[5] += _over(2.138 * u + 7883.39 * c - 10705.04) + _over(0.417 * a * b + 1721.26 * c - 2136.54)
    f[5] += _over(0.164 * u + 631.13 * c - 604.48)


class Member(NamedTuple):
    formula: Formula
    lower: list[float]
    upper: list[float]
    ideal: list[float]
    """With `nadir`, the extents of the authors' approximate front, by which results are scaled."""
    nadir: list[float]
    stock: tuple[float, ...] = ()
    """The sizes to which one variable is rounded."""

    def objectives(self, x: Floats) -> Floats:
        return formula_rows(self.formula, x, len(self.ideal), self.stock)


# The 10 is evidently a slip for 3.10, and all the authors' codes have it.
_AREAS = (
    *(0.2, 0.31, 0.4, 0.44, 0.6, 0.62, 0.79, 0.8, 0.88, 0.93, 1, 1.2, 1.24, 1.32, 1.4, 1.55, 1.58),
    *(1.6, 1.76, 1.8, 1.86, 2, 2.17, 2.2, 2.37, 2.4, 2.48, 2.6, 2.64, 2.79, 2.8, 3, 3.08, 10, 3.16),
    *(3.41, 3.52, 3.6, 3.72, 3.95, 3.96, 4, 4.03, 4.2, 4.34, 4.4, 4.65, 4.74, 4.8, 4.84, 5, 5.28),
    *(5.4, 5.53, 5.72, 6, 6.16, 6.32, 6.6, 7.11, 7.2, 7.8, 7.9, 8, 8.4, 8.69, 9, 9.48, 10.27, 11),
    *(11.06, 11.85, 12, 13, 14, 15),
)
_WIRES = (
    *(0.092, 0.105, 0.12, 0.135, 0.148, 0.162, 0.177, 0.192, 0.207, 0.225, 0.244, 0.263, 0.283),
    *(0.307, 0.331, 0.362, 0.394, 0.4375, 0.5),
)

SUITE = {
    "RE21": Member(
        four_bar_truss,
        [1, _ROOT2, _ROOT2, 1],
        [3, 3, 3, 3],
        [1237.841, 0.002761424],
        [2886.37, 0.04],
    ),
    "RE22": Member(
        concrete_beam, [0.2, 0, 0], [15, 20, 40], [5.88, 0], [361.2629, 180.0155], _AREAS
    ),
    "RE23": Member(
        pressure_vessel, [1, 1, 10, 10], [100, 100, 200, 240], [15.9018, 0], [5852.059, 1288670]
    ),
    "RE24": Member(hatch_cover, [0.5, 0.5], [4, 50], [60.5, 0], [481.6081, 44.2819]),
    "RE25": Member(
        coil_spring, [1, 0.6, 0.09], [70, 3, 0.5], [0.03759135, 0], [0.4039704, 2224669], _WIRES
    ),
    "RE31": Member(
        two_bar_truss,
        [1e-05, 1e-05, 1],
        [100, 100, 3],
        [5.537319e-05, 0.3333333, 0],
        [500.0027, 8246211, 19359920],
    ),
    "RE32": Member(
        welded_beam,
        [0.125, 0.1, 0.1, 0.125],
        [5, 10, 10, 5],
        [0.0102055, 0.00043904, 0],
        [35.30962, 17561.6, 425063000],
    ),
    "RE33": Member(
        disc_brake,
        [55, 75, 1000, 11],
        [80, 110, 3000, 20],
        [-0.721525, 1.139072, 0],
        [5.3067, 9.066811, 4323471000],
    ),
    "RE34": Member(
        vehicle_crash,
        [1, 1, 1, 1, 1],
        [3, 3, 3, 3, 3],
        [1661.708, 6.142801, 0.0394],
        [1695.2, 10.7454, 0.2639999],
    ),
    "RE35": Member(
        speed_reducer,
        [2.6, 0.7, 17, 7.3, 7.3, 2.9, 5],
        [3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5],
        [2352.346, 694.2336, 0],
        [7098.547, 1695.964, 397.3589],
    ),
    "RE36": Member(
        gear_train,
        [12, 12, 12, 12],
        [60, 60, 60, 60],
        [7.894737e-05, 12, 0],
        [5.931, 49, 0.3557207],
    ),
    "RE37": Member(
        rocket_injector,
        [0, 0, 0, 0],
        [1, 1, 1, 1],
        [0.008893414, 0.00488, -0.4315],
        [1.002, 1.097517, 1.093806],
    ),
    "RE41": Member(
        car_side_impact,
        [0.5, 0.45, 0.5, 0.5, 0.875, 0.4, 0.4],
        [1.5, 1.35, 1.5, 1.5, 2.625, 1.2, 1.2],
        [15.57606, 3.58525, 10.61064, 0],
        [42.76801, 4.427249, 13.09136, 9.449269],
    ),
    "RE42": Member(
        bulk_carrier,
        [150, 20, 13, 10, 14, 0.63],
        [274.32, 32.31, 25, 11.71, 18, 0.75],
        [-2756.259, 3962.558, 1947.881, 0],
        [-663.4157, 15811.24, 5195.435, 13.02654],
    ),
    "RE61": Member(
        water_planning,
        [0.01, 0.01, 0.01],
        [0.45, 0.1, 0.1],
        [63840.28, 30, 285346.9, 183750, 7.222222, 0],
        [76347.39, 1350, 2853469, 15725810, 346735, 93789.32],
    ),
}


def _front(name: str) -> Floats:
    with np.load(DESIGNS) as designs:
        return SUITE[name].objectives(designs[name])


class RealWorld(Options):
    has_fixed_variables = True

    def build(self, name: str) -> Problem:
        member = SUITE[name]
        ranges = np.subtract(member.nadir, member.ideal, dtype=np.float64)
        return ProblemWithScales(
            name=name,
            lower=np.array(member.lower, dtype=np.float64),
            upper=np.array(member.upper, dtype=np.float64),
            objectives=len(ranges),
            formula=member.formula,
            data=np.array(member.stock, dtype=np.float64),
            front=lambda: _front(name),
            hv_reference=member.nadir + 0.1 * ranges,
            ranges=ranges,
        )
