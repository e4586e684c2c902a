"""`gridbench plot`, and the same figures from Python."""

import io
import re
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.collections import PolyCollection
from matplotlib.transforms import Bbox
from scipy.stats import studentized_range

import gridbench
from gridbench.errors import GridbenchWarning, InputError
from gridbench.report.figures.model import Axis
from gridbench.report.figures.ranks import critical_difference
from gridbench.report.figures.text_and_ticks import SANS, TIMES, numerals
from gridbench.storage.loading import open_single
from gridbench.study.figures import figures_of
from tests.report.figure_checks import assert_fit_to_print, panels, scores, words

SPEC = """
    algorithms: [{name: grea, div: [4, 8]}, {name: nsga2, label: ../$\\bad$}]
    problems: [MMF1, {name: DTLZ2, objectives: [3, 5]}]
    evaluations: 300
    seeds: 3
    trajectory: 100
    indicators: [igd]
"""
AWKWARD = ["_a", "b%&#{c}", "\\d$e$", "=f", "a_name_" + "that_goes_on_" * 4]
DOZEN = [*AWKWARD, "nsga2", "moead", "grea", "ibea", "pesa2", "hype", "mopso"]


@pytest.fixture
def study(project):
    project.write("study.yaml", SPEC)
    project.call("run", "study.yaml", "--jobs", 1)
    return project


def test_every_kind_is_written(study):
    files = [Path(line) for line in study.call("plot", "--only", "MMF1").stdout.split()]
    assert {file.stem for file in files} == {
        *("front_MMF1_M2", "decision_MMF1_M2", "grid_MMF1_M2"),
        *("box_igd", "trajectory_igd", "sweep_div_igd"),
    }
    assert all(file.read_bytes().startswith(b"\x89PNG") for file in files)
    figures = figures_of(open_single("study.yaml"), width="column")
    more = {"front_DTLZ2_M3", "front_DTLZ2_M5", "ranks_igd"}
    assert set(figures) == {file.stem for file in files} | more
    for figure in figures.values():
        assert_fit_to_print(figure, 3.5)

    (study / "results/study/runs.sqlite").unlink()
    result = study.call("plot", "--only", "MMF1", "--kind", "front", "--kind", "box")
    assert "box_igd" in result.stdout
    assert "gridbench run study" in result.stderr
    assert "gridbench run study" in study.refuse("plot", "--kind", "front")


def test_the_figures_show_the_runs(study):
    runs = gridbench.load("study.yaml").query("problem == 'MMF1' and algorithm == 'grea'")
    means = runs.groupby("setting")["igd"].mean().tolist()
    own = runs.query("setting == 'div=4'").sort_values("igd")
    median_run = gridbench.minimize("MMF1", "grea", 300, own["seed"].iloc[1], div=4)

    def first(kind):
        return panels(kind, only=["MMF1", "grea"])[0]

    assert np.array_equal(first("front").lines[-1].get_xydata(), median_run.f)
    assert np.array_equal(first("decision").lines[-1].get_xydata(), median_run.x)
    assert first("sweep").lines[0].get_xydata() == pytest.approx(np.transpose([[4, 8], means]))
    assert first("trajectory").lines[0].get_xydata()[-1] == pytest.approx([300, means[0]])
    box, _, median = first("box").collections[:3]
    assert np.unique(box.get_paths()[0].vertices[:4, 0]) == pytest.approx(
        own["igd"].quantile([0.25, 0.75])
    )
    assert median.get_segments()[0][0, 0] == own["igd"].median()


def test_a_paper_gets_real_fonts_and_no_title(project):
    scores(project, ["nsga2", "moead"])
    result = project.call("plot", "scores.csv", "--format", "pdf", "--width", "page")
    assert result.stdout.split() == [str(Path("scores_figures/box_igd.pdf"))]
    assert "caption: P0: IGD of the runs" in result.stderr
    by_hand = io.BytesIO()
    figures_of(open_single("scores.csv"), width="page")["box_igd"].savefig(by_hand, format="pdf")
    for pdf in (Path(result.stdout.strip()).read_bytes(), by_hand.getvalue()):
        assert b"/FontFile2" in pdf
        assert b"/Type3" not in pdf
        assert set(re.findall(rb"/FontName /\w+\+([A-Za-z]+)", pdf)) == {b"STIXGeneral"}
        assert b"/MediaBox [ 0 0 515.52 " in pdf
        page = zlib.decompress(pdf.partition(b"stream\n")[2])
        assert set(re.findall(rb"([\d.]+) Tf", page)) == {b"8.1"}
    svg = project.read(project.call("plot", "scores.csv", "--format", "svg").stdout.strip())
    texts = re.findall("<!-- (.*) -->", svg)
    assert {text for text in texts if not text[0].isdigit()} == {"NSGA-II", "MOEA/D", "IGD"}


@pytest.mark.parametrize(("width", "inches"), [("column", 3.5), ("page", 7.16)])
def test_a_dozen_awkward_names_fit_and_stay_text(project, width, inches):
    for kind, more in (("sweep", "div=1 div=2"), ("box", ""), ("ranks", "")):
        figure, *_ = figures_of(scores(project, DOZEN, 2, more=more), kind, width=width).values()
        assert_fit_to_print(figure, inches)
        drawn = "".join(text.get_text() for text in words(figure)).replace("\n", "")
        assert all(name.replace("$", r"\$") in drawn for name in AWKWARD)


def test_many_panels_are_split_over_pages(project):
    results = scores(project, DOZEN[5:9], 26)
    assert [len(f.axes) for f in figures_of(results, "box").values()] == [16, 10]
    figures = figures_of(results, "box", width="column")
    assert list(figures) == ["box_igd", "box_igd_2"]
    titles = [axes.get_title() for figure in figures.values() for axes in figure.axes]
    assert titles == [f"P{number}" for number in range(26)]
    assert figures["box_igd_2"].caption.endswith("Part 2 of 2.")
    assert_fit_to_print(figures["box_igd"], 3.5)


def test_an_algorithm_keeps_its_colour_and_marker(project):
    def looks(results, kind, **options):
        (figure,) = figures_of(results, kind, **options).values()
        return [(line.get_color(), line.get_marker()) for line in figure.axes[0].lines]

    swept = scores(project, DOZEN, 2, more="div=1 div=2")
    everyone = looks(swept, "sweep")
    assert len({colour for colour, _ in everyone}) == len({marker for _, marker in everyone}) == 12
    assert looks(swept, "sweep", only=["GrEA", "mopso"]) == [everyone[7], everyone[11]]
    assert looks(swept, "ranks", only="grea") == [everyone[7]] * 2


def test_ranks_join_those_that_the_test_cannot_tell_apart(project):
    (figure,) = figures_of(scores(project, "abcd", 10), "ranks").values()
    texts = {text.get_text() for text in words(figure)}
    assert {"a (1.00)", "b (2.00)", "c (3.00)", "d (4.00)", "CD = 1.48"} <= texts

    def bars(figure):
        thick = [c for c in figure.axes[0].collections if c.get_linewidth()[0] == 2]
        return [bar.get_segments()[0][:, 0].round().tolist() for bar in thick]

    assert bars(figure) == [[1, 2], [2, 3], [3, 4]]
    mixed = scores(project, "abc", 3, lambda a, p, seed: (a + p) % 3)
    (figure,) = figures_of(mixed, "ranks").values()
    assert "finds no difference" in figure.caption
    assert len(bars(figure)) == 1
    with pytest.raises(InputError, match="two or more instances"):
        figures_of(mixed, "ranks", only="P0")


def test_a_higher_hypervolume_ranks_first(project):
    scores(project, "ab", 2)
    path = project.write("hv.csv", project.read("scores.csv").replace("igd", "hv"))
    assert panels("ranks", path)[0].get_yticklabels()[0].get_text() == "b (1.00)"


@pytest.mark.parametrize(("count", "q"), [(2, 1.960), (4, 2.569), (10, 3.164)])
def test_the_critical_difference_has_the_tabulated_values(count, q):
    spread = (count * (count + 1) / (6 * 14)) ** 0.5
    assert critical_difference(count, 14, 0.05) / spread == pytest.approx(q, abs=1e-3)


@pytest.mark.parametrize(("count", "level"), [(3, 0.001), (40, 0.05), (500, 0.5)])
def test_the_critical_difference_has_scipys_quantile(count, level):
    q = studentized_range.ppf(1 - level, count, np.inf)
    assert critical_difference(count, 1, level) == pytest.approx(
        q * (count * (count + 1) / 12) ** 0.5
    )


def test_a_logarithmic_axis_never_hides_a_zero(project):
    results = scores(project, "ab", 2, lambda a, p, seed: p + seed)
    assert [axes.get_xscale() for axes in panels("box", "scores.csv")] == ["linear"] * 2
    with pytest.warns(GridbenchWarning, match="IGD on P0 is not all above 0"):
        (figure,) = figures_of(results, "box", log=True).values()
    assert [axes.get_xscale() for axes in figure.axes] == ["linear", "log"]


@pytest.mark.parametrize("mistake", [{"kind": "bxo"}, {"width": "colum"}, {"only": "nsga"}])
def test_a_mistake_gets_a_suggestion(project, mistake):
    with pytest.raises(InputError, match="Did you mean"):
        figures_of(scores(project, ["nsga2"]), **mistake)


def test_a_notebook_shows_figures_without_pyplot(project, monkeypatch):
    shell = pytest.importorskip("IPython.core.formatters").DisplayFormatter()
    shown = []
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    monkeypatch.setattr("IPython.display.display", lambda one: shown.append(shell.format(one)[0]))
    shell.format(figures_of(scores(project, "ab", 2)))
    assert ["image/png" in formats for formats in shown] == [True, True]


@given(st.floats(1e-200, 1e200), st.floats(1e-9, 1e9), st.floats(6, 60), st.booleans())
def test_ticks_are_within_the_axis_and_read_back(low, growth, room, log):
    high = low * (1 + growth)
    values = SANS.ticks(Axis(log=log), low, high, room, upright=False)
    plain = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹\N{MINUS SIGN}", "-0123456789-")
    assert values
    for value, text in zip(values, numerals(values, log), strict=True):
        text = re.sub("^10(?=[⁻⁰¹²³⁴-⁹])", "1e", text).replace("\N{MULTIPLICATION SIGN}10", "e")
        assert low <= value <= high
        assert float(text.translate(plain)) == pytest.approx(value, rel=1e-11, abs=0)


@given(st.text("aW_-, ", max_size=60), st.floats(2, 20))
def test_wrapping_loses_nothing(text, room):
    assert TIMES.widest([TIMES.wrapped(text, room)]) <= room
    assert "".join(TIMES.wrapped(text, room).split()) == "".join(text.split())


OWN = """
    import numpy as np
    import gridbench

    @gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, maximize=[False, True])
    def shop(x):
        return np.c_[x[:, 0] + x[:, 1], 5 + np.sqrt(x[:, 0])]

    @gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, constraints=1)
    def narrow(x):
        return x, x[:, :1] - 0.02

    @gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, constraints=1)
    def never(x):
        return x, 1 + x[:, :1]

    class Mine(gridbench.get_algorithm("pesa2")):
        pass
"""


def test_a_grid_is_the_declared_one_in_the_users_signs(project):
    project.write("own.py", OWN)
    spec = """
        algorithms: [{name: "own.py:Mine", div: 5}, {name: grea, label: pesa2, div: 5}, nsga2]
        problems: ["own.py:shop"]
        evaluations: 300
        seeds: 1
        indicators: [spacing]
    """
    project.call("run", project.write("study.yaml", spec), "--jobs", 1)
    grids = panels("grid")
    assert "max" in grids[0].get_ylabel()
    for axes, padding in zip(grids, (0, 0.1), strict=True):
        points = axes.lines[0].get_xydata()
        assert points[:, 1].min() >= 5
        edges = np.concatenate(axes.collections[-1].get_segments())
        assert edges.min(axis=0) == pytest.approx(points.min(axis=0) - padding * np.ptp(points, 0))
        shaded = [c for c in axes.collections if isinstance(c, PolyCollection)]
        corners = np.concatenate([c.get_paths()[0].vertices.reshape(-1, 5, 2) for c in shaded])
        cells = [Bbox([one[:4].min(axis=0), one[:4].max(axis=0)]).padded(1e-9) for one in corners]
        inside = np.array([[cell.contains(*point) for cell in cells] for point in points])
        assert inside.any(axis=0).all()
        assert inside.any(axis=1).all()


def test_infeasible_runs_are_counted_and_never_drawn(project):
    project.write("own.py", OWN)
    spec = """
        algorithms: [{name: nsga2, population: 10}, {name: grea, population: 10}]
        problems: ["own.py:narrow", "own.py:never"]
        evaluations: 40
        seeds: 12
        trajectory: 10
        indicators: [{name: hv, reference: 2}]
    """
    project.call("run", project.write("study.yaml", spec), "--jobs", 1)
    runs = gridbench.load("study.yaml").query("problem == 'narrow' and algorithm == 'nsga2'")
    good = runs[runs["feasible"]]
    assert 1 < len(good) < 12
    figures = figures_of(open_single("study.yaml"))

    front = figures["front_narrow_M2"].axes[0]
    assert f"feasible runs: {len(good)}/12" in front.get_title()
    assert front.lines[0].get_xydata()[:, 0].max() <= 0.02
    for name in ("box_hv", "trajectory_hv"):
        assert f"NSGA-II ({len(good)}/12)" in figures[name].axes[0].get_title()
        assert "found nothing feasible" in figures[name].caption
    empty = [
        figures[name].axes[-1] for name in figures if "narrow" not in name and name != "ranks_hv"
    ]
    assert len(empty) == 4
    for axes in empty:
        assert "no feasible run" in axes.get_title()
        assert not axes.has_data()
    assert "rank last" in figures["ranks_hv"].axes[0].get_title()

    curve = figures["trajectory_hv"].axes[0].lines[0].get_ydata()
    assert np.isnan(curve[0]), "some of the runs that end feasible are not so at first"
    assert curve[-1] == pytest.approx(good["hv"].mean())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "values",
    [
        (0, 0, 0),
        (5, 5, 5 + 1e-15),
        (-3, -2, "inf"),
        (1e-300, 1, 1e300),
        (0, 1e-320, 0),
        ("", "", 1),
    ],
)
def test_odd_scores_are_drawn(project, values):
    results = scores(project, "ab", 1, lambda a, p, seed: values[seed], "div=1 div=2")
    for figure in figures_of(results, width="column").values():
        assert_fit_to_print(figure, 3.5)
        assert ("no finite score" in figure.caption) == any(isinstance(v, str) for v in values)
    assert project.read(project.call("report", "scores.csv").stdout.strip()).count("<figure>") == 1
