"""The code in the README, the manual and the docstrings runs, and prints what they say."""

import doctest
import importlib
import re
import shlex
import shutil
from pathlib import Path

import pytest

import haversack as hv
from tests.cli.test_commands import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name)
def test_python_examples(page, scratch):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name)
def test_command_examples(page, scratch):
    for block in blocks(page, "console"):
        for line, expected in re.findall(r"^\$ haversack (.*)\n((?:[^$].*\n|\n)*)", block, re.MULTILINE):
            command, _, target = line.partition(" > ")
            result = run(*shlex.split(command), status=int("No match exists" in expected))
            if target:
                Path(target).write_text(result.stdout)
            assert (result.stderr + ("" if target else result.stdout)).split() == expected.split()


@pytest.mark.parametrize("name", sorted({getattr(hv, name).__module__ for name in hv.__all__}))
def test_docstring_examples(name):
    assert doctest.testmod(importlib.import_module(name)).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
