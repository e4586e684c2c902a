"""LaTeX tables: as the field prints them, and within an IEEE page."""

import itertools
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from gridbench.report.tables.model import plain_table

RESULTS = Path(__file__).parents[2] / "results"
ALGORITHMS = ["nsga3", "rvea", "spea2-sde", "age-moea", "moead-de", "eps-moea", "ibea", "hype"]
ALGORITHMS += ["sms-emoa", "grea"]
PROBLEMS = [*(f"WFG{k}" for k in range(1, 10)), *(f"MAF{k}" for k in range(1, 8))]
SPREAD = r"\(\d\.\d+E[+-]\d+\)"
AWKWARD = ["a_b & 50% #1", r"{\x} <b>|$^~", "=1+1", "[1]* --x `q", "Δλ é " + "unbroken" * 25]

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def write_runs(path, algorithms, problems, objectives, runs):
    rows = itertools.product(problems, objectives, algorithms, range(runs))
    frame = pd.DataFrame(rows, columns=["problem", "objectives", "algorithm", "run"])
    rng = np.random.default_rng(1)
    levels = np.repeat(rng.uniform(0.5, 1.5, len(frame) // runs), runs)
    frame.assign(igd=levels + rng.uniform(0, 0.4, len(frame))).to_csv(path, index=False)


def latex(project, *arguments):
    return project.call("table", *arguments, "--format", "latex").stdout


def stored(project, name):
    return shutil.copytree(RESULTS / name, project / name, ignore=shutil.ignore_patterns("*.sq*"))


def compile_paper(project, document_class, tables):
    project.write(
        "paper.tex",
        rf"\documentclass{document_class}\usepackage{{booktabs}}\begin{{document}}"
        rf"See Table~\ref{{tab:grea_table3:table3}}. {tables}\end{{document}}",
    )
    subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], check=True, capture_output=True)
    log = (project / "paper.log").read_text(errors="replace")
    assert not re.findall(r"Overfull.*|Float too large.*|Missing character.*", log)


def test_names_sizes_groups_and_the_closing_row(project):
    text = latex(project, stored(project, "grea_table3"), "--control", "GrEA")
    rows = [line.removesuffix(r" \\").split(" & ") for line in text.splitlines() if " & " in line]
    assert rows[0][:5] == ["Problem", "M", "D", r"$\varepsilon$-MOEA", "POGA"]
    assert [row[:3] for row in rows[1:3]] == [["DTLZ2", "4", "13"], ["", "5", "14"]]
    assert all(sum(r"\textbf" in cell for cell in row) == 1 for row in rows[1:21])
    marks = [row[3].split(r"\,")[-1] for row in rows[1:21]]
    tally = "/".join(str(marks.count(mark)) for mark in ("$+$", "$-$", r"$\approx$"))
    assert rows[21][:4] == [r"$+$/$-$/$\approx$", "", "", tally]
    assert text.count(r"\midrule") == 5
    assert r"\label{tab:grea_table3:table3}" in text


def test_a_narrow_table_takes_one_column(project):
    write_runs("two.csv", ALGORITHMS[:2], PROBLEMS[:2], [3], 3)
    assert r"\begin{table}" in latex(project, "two.csv")
    assert "from 5cm" in project.refuse("table", "two.csv", "--format", "latex", "--width", "nan")


@needs_latex
@pytest.mark.parametrize("kind", ["journal", "conference"])
def test_large_tables_fit_an_ieee_page_unshrunk(project, kind):
    write_runs("large.csv", ALGORITHMS, PROBLEMS, [3, 5, 10], 5)
    write_runs("tall.csv", ALGORITHMS[:2], ["P"], range(2, 160), 2)
    write_runs("awkward.csv", AWKWARD, AWKWARD, [2], 2)
    large = latex(project, "large.csv", "--control", "grea", "--ranks")
    sweep = latex(project, stored(project, "grea_fig6"))
    assert [len(re.findall(SPREAD, text)) for text in (large, sweep)] == [480, 8 * 46]
    assert large.count(r"\begin{table*}") == 2
    wordy = plain_table("wordy", "Long notes", ["a", "b"], [["x", "many words " * 60]])
    wordy.notes = ["A note that is repeated."] * 600
    tables = [
        large,
        sweep,
        latex(project, stored(project, "grea_table3"), "--control", "grea"),
        latex(project, stored(project, "dgg_uf"), "--width", "column"),
        *(latex(project, name) for name in ("tall.csv", "awkward.csv")),
        wordy.render("latex"),
    ]
    assert not re.search("resizebox|scalebox|tiny|scriptsize", "".join(tables))
    compile_paper(project, f"[{kind}]{{IEEEtran}}", "".join(tables))


@needs_latex
def test_a_table_fits_a_narrower_page_when_told(project):
    tables = [stored(project, name) for name in ("dgg_uf", "hemoagd_mop", "grea_table3")]
    compile_paper(project, "{article}", latex(project, *tables, "--width", "12.1cm"))
