"""`gridbench report`."""

import base64
import html
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from gridbench.report.figures import svg_backend
from gridbench.report.figures.model import Appearance, Axis, Curve, Drawing, Panel

SPEC = """
    algorithms: [{name: grea, div: [4, 8]}, {name: moead, label: "a<b>&$c$", theta: 2.5}]
    problems: [MMF1, {name: DTLZ2, objectives: [3, 5], evaluations: 400}]
    evaluations: 300
    seeds: 3
    trajectory: 100
    indicators: [igd]
    figures: [MMF1, DTLZ2]
"""


def images(page):
    found = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', page)
    return [ElementTree.fromstring(base64.b64decode(data)) for data in found]


def test_the_report_stands_alone_and_states_what_was_run(project):
    project.call("run", project.write("study.yaml", SPEC), "--jobs", 1)
    page = project.read(project.call("report").stdout.strip())
    links = re.findall(r'(?:src|href)="(.{5})', page)
    assert all(link.startswith(("#", "data:")) for link in links)
    assert "a<b>" not in page
    assert page.count("<figure>") == 8
    assert "a<b>&$c$" in {text for image in images(page) for text in image.itertext()}

    text = " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())
    assert "seeds 1 to 3. Budget: 300 to 400 evaluations. Population: 85 to 100." in text
    assert "GrEA population = 100; div = 4, 8 " in text
    assert "theta = 2.5" in text
    assert "evaluations = 300 (M=2), 400 (M=3), 400 (M=5)" in text


@pytest.mark.parametrize(("log", "heights"), [(False, [0, 20, 100]), (True, [1, 10, 100])])
def test_a_curve_passes_the_ticks_of_its_values(log, heights):
    points = np.array([[0, heights[0]], [1, heights[1]], [2, heights[2]], [3, np.nan]])
    curve = Curve(points, Appearance("#123456"), [0])
    page = svg_backend.as_html(Drawing("", "", [Panel("", [curve], [Axis(), Axis(log=log)])]))
    (image,) = images(page)
    line = next(part.get("d") for part in image if part.get("stroke") == "#123456")
    beside = {
        part.text: float(re.search(r" ([\d.]+)\)", part.get("transform"))[1])
        for part in image
        if part.get("text-anchor") == "end"
    }
    assert list(map(float, line[1:].split()))[1::2] == [beside[str(value)] for value in heights]


def test_results_come_first_and_a_part_leaves_the_whole_report_alone(project):
    results = Path(__file__).parents[2] / "results" / "grea_table5"
    shutil.copytree(results, project / "study", ignore=shutil.ignore_patterns("*.sq*", "*.html"))
    page = project.read(project.call("report", "study").stdout.strip())
    assert re.findall(r"<h2[^>]*>(\w+)", page)[1:] == ["Replication"]
    part = project.call("report", "study", "--only", "GrEA").stdout.strip()
    assert Path(part).name == "report_GrEA.html"
    assert "HypE" in page
    assert "<th>HypE" not in project.read(part)
    assert project.read("study/report.html") == page
