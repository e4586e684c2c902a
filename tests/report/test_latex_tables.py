"""LaTeX tables: as the field prints them, and within an IEEE page."""

import itertools
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from gridbench import GridbenchWarning
from gridbench.report.settings_tables import settings_table
from gridbench.report.tables.latex_text import _character, escaped
from gridbench.report.tables.model import plain_table
from gridbench.storage.loading import open_single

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
        rf"\documentclass{document_class}\usepackage{{booktabs,colortbl}}\begin{{document}}"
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


def headings(text):
    return re.findall(r"^Problem & (?:M & )?(.*?) \\\\$", text, re.MULTILINE)


@needs_latex
def test_type_shrinks_then_the_spread_drops_and_only_then_a_table_splits(project):
    tables = {}
    for count in (4, 6, 8, 10, 13):
        write_runs(f"n{count}.csv", [*ALGORITHMS, "A", "B", "C"][:count], PROBLEMS[:9], [3, 10], 2)
        tables[count] = latex(project, f"n{count}.csv", "--control", "rvea", "--ranks")
    sizes = [re.search(r"fontsize\{(\d)", text)[1] for text in tables.values()]
    assert sizes == list("87777")
    on_one_line = [bool(re.search(r"\d" + SPREAD, text)) for text in tables.values()]
    assert on_one_line == [True, True, False, False, False]
    assert [len(headings(text)) for text in tables.values()] == [1, 1, 1, 1, 2]
    assert all("RVEA" in part for part in headings(tables[13]))
    assert len(re.findall(SPREAD, tables[13])) == 18 * 14
    compile_paper(project, "[journal]{IEEEtran}", "".join(tables.values()))


@needs_latex
def test_latex_names_are_used_as_written_and_labels_stay_text(project):
    project.write(
        "s.yaml",
        r"""
        algorithms:
          - {name: nsga2, label: 'A-$p$', latex: 'A-$p_{DE}$'}
          - {name: nsga3, label: 'B~\cite{deb}'}
          - {name: grea, latex: '[G]'}
        problems: [ZDT1, ZDT2]
        population: 10
        evaluations: 30
        seeds: 2
        indicators: [igd, gd]
        control: nsga2
        highlight: shade
        """,
    )
    project.call("run", "s.yaml", "--jobs", 1)
    text = latex(project, "s.yaml")
    assert text.count(r"& A-$p_{DE}$ & B\textasciitilde{}\textbackslash{}cite\{deb\} & [G]") == 2
    assert "the control, A-$p_{DE}$:" in " ".join(text.split())
    assert (text.count(r"\cellcolor"), text.count(r"\textbf")) == (4, 0)
    assert text.count("Wilcoxon") == 1
    assert r"See also the notes to Table \ref{tab:s:igd}" in " ".join(text.split())
    assert "_{DE}" not in project.call("table", "s.yaml").stdout
    settings = settings_table(open_single("results/s")).render("latex")
    assert "A-$p_{DE}$ &" in settings
    compile_paper(project, "[journal]{IEEEtran}", text + settings)


@needs_latex
def test_every_character_that_draws_no_warning_compiles(project):
    known = [char for char in map(chr, range(33, 0x2B00)) if _character(char)]
    assert {*"∆⁺≥₂µéłü"} <= set(known)
    lines = "\n\n".join(escaped(char, {}, {}) for char in known)
    compile_paper(project, "{IEEEtran}", lines)


def test_a_character_that_pdflatex_lacks_draws_a_warning():
    with pytest.warns(GridbenchWarning, match=r"网 \(U\+7F51\), which pdflatex cannot print"):
        assert "网" in plain_table("t", "T", ["a", "b"], [["网", "k≥5"]]).render("latex")


@needs_latex
def test_each_table_of_settings_is_one_float(project):
    names = ["dgg_uf", "grea_table3", "grea_fig6", "grids_today", "gridcd_mmf"]
    tables = [settings_table(open_single(RESULTS / name)).render("latex") for name in names]
    assert not any("continued" in table for table in tables)
    compile_paper(project, "[journal]{IEEEtran}", "".join(tables))
