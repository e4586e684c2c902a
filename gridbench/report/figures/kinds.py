"""The kinds of figure. `gridbench plot --help` imports this module, so it imports nothing."""

FRONT_KINDS = ("front", "decision", "grid")
SCORE_KINDS = ("box", "trajectory", "sweep", "heatmap", "ranks")
KINDS = (*FRONT_KINDS, "attainment", *SCORE_KINDS)

NEEDS = {
    "grid": "a grid needs an algorithm that has one",
    "attainment": "attainment surfaces need a problem with two objectives",
    "box": "a box plot needs an indicator's scores",
    "trajectory": "a trajectory needs `trajectory:` in the spec, and an indicator other than time",
    "sweep": "a sweep needs a setting that is a list of numbers",
    "heatmap": "a heat map needs two settings of one algorithm that are both lists",
    "ranks": "ranks need two or more algorithms, and two or more instances on which all were run",
}
"""What to tell a user who asks for a kind that the study cannot have."""
