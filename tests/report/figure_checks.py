"""What the tests of figures share."""

from itertools import combinations

import pytest
from matplotlib.text import Text

from gridbench.storage.loading import open_single
from gridbench.study.figures import figures_of


def scores(project, algorithms, problems=1, score=lambda a, p, seed: 1 + a + seed / 10, more=""):
    """A file of scores, in which `div` is swept if `more` says so."""
    rows = [
        f"{name},P{p},{setting},{seed},{score(a, p, seed)}"
        for p in range(problems)
        for a, name in enumerate(algorithms)
        for setting in more.split() or [""]
        for seed in range(3)
    ]
    text = "\n".join(["algorithm,problem,setting,seed,igd", *rows])
    return open_single(project.write("scores.csv", text))


def panels(kind, path="study.yaml", **options):
    return next(iter(figures_of(open_single(path), kind, **options).values())).axes


def words(figure):
    """The texts that are drawn, with their places."""
    drawn, draw = {}, Text.draw

    def record(text, renderer):
        if text.get_visible() and text.get_text():
            drawn[text] = text.get_window_extent(renderer)
        draw(text, renderer)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", record)
        figure.draw_without_rendering()
    return drawn


def assert_fit_to_print(figure, inches):
    assert figure.get_figwidth() == pytest.approx(inches)
    assert figure.get_figheight() <= 8.5
    drawn = words(figure)
    assert min(text.get_fontsize() for text in drawn) >= 8
    page = figure.bbox.padded(0.5)
    assert [t for t, box in drawn.items() if page.count_contains(box.corners()) < 4] == []
    boxes = {text: box.padded(-1) for text, box in drawn.items()}
    assert [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])] == []
