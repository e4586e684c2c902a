"""The tables of docs/algorithms.md say what the code does."""

import re
from pathlib import Path

from gridbench.algorithms import pymoo
from gridbench.algorithms.registry import get_algorithm
from gridbench.problems.sampling import lattice_size

PAGE = (Path(__file__).parents[2] / "docs/algorithms.md").read_text("utf-8")


def test_each_row_of_the_table_of_algorithms_is_true():
    rows = re.findall(r"\| (`.*`) \| (yes|no) \| (yes|needless) \|", PAGE)
    stated = {
        name: (permutations == "yes", normalize == "yes")
        for names, permutations, normalize in rows
        for name in re.findall(r"`(.*?)`", names)
    }
    kinds = {name: get_algorithm(name) for name in stated}
    assert "nsga2" in stated
    assert stated == {n: (k.permutations, "normalize" in k.model_fields) for n, k in kinds.items()}


def test_the_lattice_sizes():
    rows = re.findall(r"^\| (\d+) \| (\d+) \| ([\d, ]+) \|", PAGE, re.MULTILINE)
    assert len(rows) == 5
    for objectives, used, sizes in rows:
        assert lattice_size(int(objectives), 100) == int(used)
        assert all(lattice_size(int(objectives), int(n)) == int(n) for n in sizes.split(","))


def test_the_names_from_pymoo():
    listed = PAGE.partition("The names are")[2].partition(".")[0]
    assert re.findall(r"`(.*?)`", listed) == list(pymoo._NAMED)
