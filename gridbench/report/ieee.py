"""The widths of an IEEE paper, which tables and figures are made to fit."""

INCHES = {"column": 3.5, "page": 7.16}
"""As IEEE states them."""
POINTS_PER_CENTIMETRE = 72.27 / 2.54
"""In TeX, whose point is a little smaller than a 72nd of an inch."""
POINTS = {name: 72 * inches for name, inches in INCHES.items()}
"""What IEEEtran leaves. It takes 72 of TeX's points for an inch, and so is 0.4% narrower."""
IEEE_WIDTHS = {name: points / POINTS_PER_CENTIMETRE for name, points in POINTS.items()}
"""The same in centimetres."""
