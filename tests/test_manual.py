"""The manual's commands run, print what it shows, and its links lead somewhere."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
from typer.main import get_command

import forks
import lcigraph
import support
from lcigraph.cli.commands import app
from support import EXAMPLE, ROOT

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
PROGRAMS = {"lcigraph": ["-m", "lcigraph"], "pyshacl": ["-m", "pyshacl"], "python": []}
NOT_RUN = ("serve", "--endpoint", "benchmarks/")  # they have tests of their own, or take minutes


def blocks(page, language):
    fenced = re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text("utf-8"))
    return [text for own, text in fenced if own == language]


def commands(page):
    """Yield each command with the lines that the page shows after it."""
    for block in blocks(page, "console"):
        for entry in re.split(r"(?m)^\$ ", block.replace("\\\n", ""))[1:]:
            command, *shown = entry.splitlines()
            words = shlex.split(command, comments=True)
            if words[0] in PROGRAMS and not any(word in command for word in NOT_RUN):
                yield words, [line for line in shown if line.strip("… ")]


def name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if any(commands(page))], ids=name)
def test_commands(page, tmp_path):
    for folder in "examples", "shapes":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for (program, *arguments), shown in commands(page):
        if page == README:  # from a cold start, as a user's first commands are
            command = [sys.executable, *PROGRAMS[program], *arguments]
            result = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
        elif program == "lcigraph":
            result = support.lcigraph(*arguments, cwd=tmp_path)
        else:
            result = forks.python(*PROGRAMS[program], *arguments, cwd=tmp_path)
        printed = result.stderr + result.stdout
        is_check = program == "pyshacl" or arguments[0] == "validate"
        finds_faults = is_check and any("faulty" in argument for argument in arguments)
        assert result.returncode == (1 if finds_faults else 0), printed
        assert [line for line in shown if line not in printed] == []


def test_the_queries_on_the_graph_find_something():
    first, impact, last = blocks(ROOT / "docs/graph.md", "sparql")
    assert impact == (ROOT / "examples" / "impact.rq").read_text("utf-8")
    emissions, parameters = (
        [tuple(row.values()) for row in lcigraph.query(query, EXAMPLE)] for query in (first, last)
    )
    assert ("Bread baking; gas oven", "carbon dioxide (fossil)", 0.14, "kg") in emissions
    assert ("nitrate", "Maximum value", 0.035) in parameters


def anchors(page):
    """Return the fragments that GitHub gives a page's headings."""
    text = re.sub(r"(?ms)^```.*?^```", "", page.read_text("utf-8"))
    headings = re.findall(r"(?m)^#+ (.*)", text)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links():
    broken = []
    for page in PAGES:
        for path, fragment in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (fragment and fragment not in anchors(target)):
                broken.append((name(page), path, fragment))
    assert broken == []


def test_the_page_of_commands_lists_them_all():
    page = (ROOT / "docs/commands.md").read_text("utf-8")
    assert [command for command in get_command(app).commands if f"`{command}`" not in page] == []
