"""What composed figures show: layouts, colours, heat maps, attainment and users' own names."""

import io
import math
from itertools import combinations, product

import moocore
import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.path import Path

import gridbench
from gridbench.grid.coordinates import grid_coordinates, tight_cells
from gridbench.report.figures.attainment import surfaces_of
from gridbench.report.figures.fronts import occupied_cells
from gridbench.report.figures.model import Appearance
from gridbench.report.figures.parallel import parallel_plots
from gridbench.report.figures.space import Space
from gridbench.report.figures.styles import styles_of
from gridbench.report.figures.wireframe import wireframe
from gridbench.setup_id import Competitor
from gridbench.storage.loading import open_single
from gridbench.storage.manifest import GridRecord
from gridbench.study.figures import figures_of
from tests.report.figure_checks import assert_fit_to_print, scores, words

TEN = [Competitor(name) for name in "abcdefghij"]

OWN = """
    import numpy as np
    import gridbench

    @gridbench.define_problem(
        lower=[0] * 3, upper=[1] * 3, objectives=4, maximize=[False, True, False, False]
    )
    def units(x):
        return np.column_stack([x[:, 0], 1e6 * x.mean(1), x[:, 1], x[:, 2]])

    @gridbench.define_problem(
        lower=[0, 0], upper=[1, 1], variables=["wall_t", "$a$"],
        objectives=["mass_kg", "$ per $100"], maximize=[False, True],
    )
    def shop(x):
        return np.c_[x[:, 0] + x[:, 1], 5 + np.sqrt(x[:, 0])]

    @gridbench.define_problem(
        lower=[0, 0], upper=[1, 1], objectives=["mass (kg)", "profit ($)", "sag at the tip (mm)"]
    )
    def beam(x):
        return np.c_[1500 + 300 * x[:, 0], -1e6 * x.mean(1), 0.01 * x[:, 1]]

    class Mine(gridbench.get_algorithm("nsga2")):
        def survive(self, merged, run):
            run.record(p_de=0.25)
            return super().survive(merged, run)

    @gridbench.define_indicator(higher_is_better=True)
    def reach(f, front):
        return float(np.ptp(f[:, 0]))
"""


def run(project, spec):
    project.call("run", project.write("study.yaml", spec), "--jobs", 1)
    return open_single("study.yaml")


def only_figure(results, kind, **options):
    (figure,) = figures_of(results, kind, **options).values()
    return figure


def texts_of(figure):
    return {text.get_text() for text in words(figure)}


def test_four_convergence_panels_stand_in_a_row(project):
    results = run(
        project,
        """
        algorithms: [{name: nsga2, label: 'A-$p_{DE}$', color: teal}, grea]
        problems: [DTLZ1, DTLZ2, DTLZ3, DTLZ4]
        objectives: 5
        evaluations: 300
        trajectory: 100
        seeds: 2
        indicators: [igd, spacing]
        control: grea
        """,
    )
    figure = only_figure(results, "trajectory", indicator="IGD", columns=4, width="page")
    assert_fit_to_print(figure, 7.16)
    assert len({axes.get_position().y0 for axes in figure.axes}) == 1
    assert "M=5" in figure.caption
    mine, control = figure.axes[0].lines
    assert mine.get_color() == to_hex("teal")
    assert control.get_linewidth() > 1.5 * mine.get_linewidth()

    lone = only_figure(results, "trajectory", indicator="igd", only=["grea", "DTLZ2"])
    assert not lone.legends
    assert lone.caption.startswith("GrEA on DTLZ2 M=5: ")
    assert lone.axes[0].lines[0].get_color() == control.get_color()


@pytest.mark.parametrize("control", [None, "a", "j"])
@pytest.mark.parametrize("wishes", [{}, {"c": "#0060b0"}, {"b": "#d7191c"}])
def test_ten_algorithms_have_ten_distinct_colours(control, wishes):
    styles = {one.algorithm: style for one, style in styles_of(TEN, wishes, control).items()}
    colours = [to_rgb(style.colour) for style in styles.values()]
    assert min(math.dist(a, b) for a, b in combinations(colours, 2)) > 0.25
    assert all(styles[name].colour == colour for name, colour in wishes.items())
    assert [name for name in styles if styles[name].bold] == ([control] if control else [])


def test_a_changed_figure_gets_new_margins(project):
    figure = only_figure(scores(project, "abcdefgh", 2), "box", width="column")
    figure.axes[0].set_xlabel("a label\nof three\nlines")
    figure.suptitle("a title")
    figure.savefig(io.BytesIO())
    figure.set_layout_engine("none")
    page = figure.bbox.padded(0.5)
    assert [t for t, box in words(figure).items() if page.count_contains(box.corners()) < 4] == []


@pytest.mark.parametrize(("indicator", "best"), [("igd", [0, 0]), ("hv", [2, 1])])
def test_a_heat_map_puts_each_mean_in_its_cell(project, indicator, best):
    rows = [
        f"grea,P,div={div};sbx={mode},{seed},{div + extra + seed}"
        for div, (mode, extra), seed in product([10, 2, 5], [("a", 0), ("b", 0.5)], [0, 2])
    ]
    text = "\n".join([f"algorithm,problem,setting,seed,{indicator}", *rows])
    figure = only_figure(open_single(project.write("s.csv", text)), "heatmap", width="column")
    assert_fit_to_print(figure, 3.5)
    (axes,) = figure.axes
    assert [label.get_text() for label in axes.get_xticklabels()] == ["2", "5", "10"]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("div", "sbx")
    cells = {t.get_position(): t.get_text() for t in axes.texts[:6]}
    assert [cells[x, y] for y in (0, 1) for x in (0, 1, 2)] == [
        *("3.00", "6.00", "11.0", "3.50", "6.50", "11.5")
    ]
    *shades, outline = axes.collections
    assert outline.get_segments()[0][:4].mean(axis=0).tolist() == best
    (shade,) = (one for one in shades if one.get_paths()[0].contains_point(best))
    assert to_hex(shade.get_facecolor()[0]) == "#fde725", "the best cell is the lightest"
    assert project.read(project.call("report", "s.csv").stdout.strip()).count("Lighter is") >= 1


def test_a_large_heat_map_thins_its_words(project):
    settings = " ".join(f"div={d};sbx=choice_{m}" for d in range(100, 140) for m in range(25))
    figure = only_figure(scores(project, "a", more=settings), "heatmap", width="column")
    assert_fit_to_print(figure, 3.5)


@pytest.mark.parametrize("runs", [1, 2, 3, 4, 7, 30])
def test_attainment_surfaces_bound_what_one_half_and_all_runs_reach(runs):
    rng = np.random.default_rng(runs)
    fronts = [rng.integers(0, 12, (rng.integers(1, 6), 2)).astype(float) for _ in range(runs)]
    targets = np.array(list(product(range(12), repeat=2)))

    def reached(points):
        return (points[:, None] <= targets).all(axis=2).any(axis=0)

    counts = sum(reached(front) for front in fronts)
    for surface, least in zip(surfaces_of(fronts), (1, runs / 2, runs), strict=True):
        assert np.array_equal(reached(surface), counts >= least)


def test_users_names_values_and_units(project):
    project.write("own.py", OWN)
    results = run(
        project,
        """
        algorithms: [nsga2, "own.py:Mine"]
        problems: ["own.py:units", "own.py:shop", "own.py:beam"]
        evaluations: 300
        trajectory: 100
        seeds: 1
        indicators: ["own.py:reach"]
        """,
    )
    fronts = figures_of(results, "front", width="column")
    for figure in fronts.values():
        assert_fit_to_print(figure, 3.5)
    assert {"mass_kg", r"\$ per \$100 (max.)"} <= texts_of(fronts["front_shop_M2"])
    assert {"wall_t", r"\$a\$"} <= texts_of(only_figure(results, "decision", only="shop"))

    # Each objective has a scale of its own, and both panels share it.
    f = gridbench.load_fronts("study.yaml").query("problem == 'units'")[["f1", "f2", "f3", "f4"]]
    drawn = [axes.collections[-1].get_segments() for axes in fronts["front_units_M4"].axes]
    assert np.concatenate(drawn)[..., 1] == pytest.approx(
        ((f - f.min()) / np.ptp(f, axis=0)).values
    )

    # With one run, the surface's corners are that run's front, in the user's signs.
    surface = only_figure(results, "attainment", only="nsga2").axes[0].lines[0].get_xydata()
    found = gridbench.load_fronts("study.yaml").query("problem == 'shop' and algorithm == 'nsga2'")
    f = found[["mass_kg", "$ per $100"]].to_numpy()
    best = moocore.filter_dominated(f, maximise=[False, True])
    assert np.array_equal(surface[1::2], np.unique(best, axis=0))

    recorded = figures_of(results, indicator="p_de", only="shop")
    assert list(recorded) == ["trajectory_p_de"]
    (curve,) = recorded["trajectory_p_de"].axes[0].lines
    assert curve.get_xydata()[-1].tolist() == [300, 0.25]
    assert recorded["trajectory_p_de"].caption.startswith("Mine on shop")
    own = figures_of(results, indicator="reach")
    assert list(own) == ["box_reach", "trajectory_reach", "ranks_reach"]


@pytest.mark.parametrize(
    ("scales", "far_off", "sentence"),
    [
        ([2, 4, 10, 20], 1, ""),
        ([1, 1, 0, 1], 1, ""),
        ([1, 1, 1, 1], 1e6, ""),
        ([1, 10, 100, 1000], 1, "in all panels"),
        ([1, 10, 100, 1000], 1e3, "in the reference front"),
    ],
)
def test_objectives_are_scaled_only_where_their_ranges_differ_widely(scales, far_off, sentence):
    front = np.eye(4) * scales
    space = Space("f", [False] * 4, [])
    *_, said = parallel_plots([front, front * far_off], [Appearance()] * 2, front, space)
    assert sentence in said
    assert bool(said) == bool(sentence)


def test_the_feasible_region_is_shaded_within_the_axes(project):
    results = run(project, "{algorithm: nsga2, problem: TNK, evaluations: 1000, seeds: 1}")
    figure = only_figure(results, "front")
    (axes,) = figure.axes
    corners = axes.collections[0].get_paths()[0].vertices.reshape(-1, 5, 2)[:, :4]
    assert "feasible region" in figure.caption
    assert axes.get_xlim()[0] <= corners[..., 0].min() < corners[..., 0].max() <= axes.get_xlim()[1]

    def shaded(point):
        return any(Path(one).contains_point(point) for one in corners)

    assert shaded((0.851, 0.851))
    assert not shaded((0.501, 0.501))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_mesh_lies_on_its_front_and_leaves_its_gaps_open(sign):
    front = gridbench.get_problem("DTLZ2", objectives=3).reference_front()
    front = front[np.abs(front[:, 2] - 0.55) > 0.1]
    signs = np.array([1.0, sign, 1])
    segments, left_over = wireframe(front * signs, signs)
    middles = segments.mean(axis=1)
    assert len(segments) > 1000
    assert len(left_over) == 0
    assert np.linalg.norm(middles, axis=1) == pytest.approx(1, abs=2e-3)
    assert np.abs(middles[:, 2] - 0.55).min() > 0.099


def test_a_front_that_is_a_line_stays_dots():
    line = np.linspace([0, 0, 6], [1, 2, 0], 500)
    segments, left_over = wireframe(line, np.ones(3))
    assert (len(segments), len(left_over)) == (0, 500)


@pytest.mark.parametrize("padded", [True, False])
@pytest.mark.parametrize("flat", [True, False])
def test_the_drawn_cells_are_the_algorithms(padded, flat):
    points = np.random.default_rng(0).random((200, 2)) * [1, not flat]
    cells = grid_coordinates(points, 7) if padded else tight_cells(points, 7).T
    _, occupied, counts = occupied_cells(
        points, GridRecord(space="objectives", padded=padded, div=7)
    )
    expected = np.unique(cells, axis=0, return_counts=True)
    assert np.array_equal(occupied[:, 0], expected[0][:, 0])
    assert np.array_equal(counts, expected[1])
