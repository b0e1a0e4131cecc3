"""The commands and code in the README and the manual run, and print what they are shown to print."""

import re
import shlex
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import gearopt
from gearopt.api.keywords import AnalysisKeywords, SolveKeywords
from gearopt.cli import cli
from gearopt.request.options import OPTIONS
from gearopt.request.train_options import ANALYSIS_OPTIONS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "".join(page.read_text(encoding="utf-8") for page in PAGES)


def blocks_of(page):
    """Return (language, file name, text) for each fenced block."""
    return re.findall(r'(?ms)^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', page.read_text(encoding="utf-8"))


def run(command):
    expected = re.search(r"# exit (\d)", command)
    program, *arguments = shlex.split(command.partition(" #")[0])
    if arguments[0] == "design":
        arguments += ["--time-limit", "600"]  # A busy machine must not cost it the proof.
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


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "README.md"
    listed = set(re.findall(r"\]\((.+?\.md)\)", index.read_text(encoding="utf-8")))
    assert listed == {page.name for page in PAGES} - {index.name}


@pytest.mark.parametrize("name", cli.list_commands(click.Context(cli)))
def test_every_command_is_in_the_reference_and_its_options_in_the_manual(name):
    assert f"| `{name}" in (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    command = cli.get_command(click.Context(cli), name)
    flags = [option.opts for option in command.params if isinstance(option, click.Option) and not option.hidden]
    assert [spellings for spellings in flags if not re.search(f"({'|'.join(spellings)})[` ]", MANUAL)] == []


def keys_of(data):
    if isinstance(data, list):
        return {key for item in data for key in keys_of(item)}
    if not isinstance(data, dict):
        return set()
    # The keys inside these are names of options, or kinds of part and of loss.
    inner = [value for key, value in data.items() if key not in ("request", "masses_kg", "losses_w")]
    return set(data) | keys_of(inner)


@pytest.mark.parametrize(
    ("train", "options"),
    [
        ("20:60", {"helix_angle": 15, "housing": "iron", "peak_torque": "2x"}),
        ("20/31/82", {"housing": "steel"}),
        ("12/39+32/90+81", {}),
        ("bevel 20:60, worm 2:30", {}),
        ("20:rack", {}),
    ],
)
def test_every_json_key_is_in_the_manual(train, options):
    data = gearopt.analyze(train, module=2, power="1kW", input_speed=900, **options).to_json()
    assert sorted(key for key in keys_of(data) if f"`{key}`" not in MANUAL) == []


def test_every_public_name_is_on_the_page_of_the_api():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in gearopt.__all__ if not re.search(rf"[`.]{name}[`(]", page)] == []


def test_ci_runs_the_test_command_of_the_readme():
    (_, _, commands), *_ = blocks_of(ROOT / "README.md")
    assert commands.splitlines()[1] in (ROOT / ".ci" / "run").read_text(encoding="utf-8")
