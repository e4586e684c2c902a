"""The examples in the docs run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import gridbench

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", (DOCS / page).read_text(), re.M | re.S)
    assert found
    return found


def run_commands(project, page):
    for line in "".join(blocks(page, "sh")).splitlines():
        command, _, file = line.partition(" > ")
        printed = project.shell(*shlex.split(command)[1:]).stdout
        if file:
            project.write(file, printed)


def test_the_tutorial(project):
    for block in blocks("tutorial.md", "(?:python|yaml)"):
        project.write(block.split()[1], block)
    run_commands(project, "tutorial.md")
    assert re.search(
        r"nsga2 & grea & Mine div=8 & Mine div=32.*beam & .*ZDT1 & ",
        project.read("table.tex"),
        re.S,
    )
    assert (project / "results/study/figures/front_beam_M2.pdf").exists()


def test_the_commands(project):
    run_commands(project, "commands.md")
    assert len(gridbench.load("results/scratch/dgg_uf")) == 10


@pytest.mark.parametrize("spec", blocks("specs.md", "yaml"), ids=lambda spec: len(spec))
def test_the_specs(project, spec):
    project.write("example.yaml", spec)
    assert "0 failed" in project.call("run", "example.yaml", "--smoke", "--jobs", 1).stderr


def test_the_python_example(capsys):
    exec(blocks("python.md", "python")[0], {})
    assert 0 < float(capsys.readouterr().out) < 0.1


def test_every_public_name_is_listed():
    page = (DOCS / "python.md").read_text()
    for module in (gridbench, gridbench.grid, gridbench.indicators, gridbench.operators):
        for name in module.__all__:
            assert getattr(module, name)
            assert re.search(rf"`{name}[`(]", page)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name
)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in target.read_text().lower()
