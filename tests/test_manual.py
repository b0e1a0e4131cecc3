"""The commands and code in the README and the manual run, and print what they are shown to print."""

import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from gearopt.api.keywords import AnalysisKeywords, SolveKeywords
from gearopt.cli import cli
from gearopt.request.options import OPTIONS
from gearopt.request.train_options import ANALYSIS_OPTIONS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks_of(page):
    """Return (language, file name, text) for each fenced block."""
    return re.findall(r'(?ms)^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', page.read_text(encoding="utf-8"))


def run(command):
    expected = re.search(r"# exit (\d)", command)
    program, *arguments = shlex.split(command.partition(" #")[0])
    result = CliRunner(env={"COLUMNS": "80"}).invoke(cli, arguments, catch_exceptions=False)
    assert (program, result.exit_code) == ("gearopt", int(expected[1]) if expected else 0), command
    return result.stdout


def assert_shows(output, shown):
    """A line of `...` stands for any number of lines."""
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line) + "\n" for line in shown)
    assert re.fullmatch(pattern, output), "\n".join([*shown, "but it printed", output])


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=lambda page: page.name)
def test_the_examples_of_a_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks, ran = blocks_of(page), 0
    for _, name, text in blocks:
        if name:
            Path(name).write_text(text, encoding="utf-8")
    for language, _, text in blocks:
        lines = text.splitlines()
        if language == "sh":
            assert all(map(run, lines))
        elif language == "console":
            assert_shows(run(lines[0].removeprefix("$ ")), lines[1:])
        elif language == "python":
            exec(text, {})
        ran += language in ("sh", "console", "python")
    assert ran or {language for language, _, _ in blocks} == {"bash"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_option_is_in_the_reference_and_is_a_typed_keyword():
    reference = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    assert [option.flag for option in OPTIONS.values() if not re.search(f"`{option.flag}[` ]", reference)] == []
    assert set(SolveKeywords.__annotations__) == set(OPTIONS)
    assert set(AnalysisKeywords.__annotations__) == set(ANALYSIS_OPTIONS)


def test_ci_runs_the_test_command_of_the_readme():
    (_, _, commands), *_ = blocks_of(ROOT / "README.md")
    assert commands.splitlines()[1] in (ROOT / ".ci" / "run").read_text(encoding="utf-8")
