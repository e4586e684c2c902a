"""The examples in the docs run and print what the docs say, and their links lead somewhere.

A page's blocks run in order, in one empty folder. One that starts with `# name.ext` is a file,
and `text` is what an earlier block printed. `console` is for what needs more than this machine.
"""

import os
import re
import shlex
from pathlib import Path

import pytest

import gridbench

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def run_command(project, line):
    command, _, file = line.partition(" > ")
    program, *arguments = shlex.split(command, comments=True)
    assert program == "gridbench"
    result = project.call(*arguments)
    if file:
        project.write(file, result.stdout)
    return result.output


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.name)
def test_the_examples(project, page, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    printed, names = "", {"__name__": "__main__"}
    for language, text in blocks(page):
        if file := re.match(r"# (\w+\.\w+)\n", text):
            project.write(file[1], text.removeprefix(file[0]) if language == "text" else text)
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
            printed += "".join(capsys.readouterr())
        elif language == "sh":
            printed += "".join(run_command(project, line) for line in text.splitlines())
        elif language == "yaml":
            project.write("example.yaml", text)
            assert "0 failed" in run_command(project, "gridbench run example.yaml --smoke --jobs 1")
        elif language == "text":
            printed = printed.replace(f"{Path.cwd()}{os.sep}", "")
            printed = printed.replace(f"results{os.sep}", "results/")
            missing = [line for line in text.splitlines() if words(line) not in words(printed)]
            assert not missing, printed
        else:
            assert language in ("console", "latex", "pytb")


def words(text):
    return " ".join(text.split())


def test_every_public_name_is_listed():
    page = (DOCS / "python.md").read_text("utf-8")
    for module in (gridbench, gridbench.grid, gridbench.indicators, gridbench.operators):
        for name in module.__all__:
            assert getattr(module, name)
            assert re.search(rf"`{name}[`(]", page)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]


def test_every_page_is_in_the_readme():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
