"""No output replaces an input or another output, and what is saved opens again."""

import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import gearopt.api.synthesis
from gearopt.cli import cli
from gearopt.files.text import MAX_FILE_BYTES

FILES = {
    "mine.csv": "teeth,qty\n20,1\n40,1\n",
    "steel.toml": '[mine]\nbase = "carburized-1"\n',
    "job/job.toml": 'ratio = 2\nstock = "../mine.csv"\nmaterials = "../steel.toml"\n',
    "options.json": '{"ratio": 2}',
    "lathe.toml": 'leadscrew = "2mm"\nstock = "mine.csv"\n',
    "train.toml": 'train = "20:40"\nmaterials = "steel.toml"\n',
    "stage1-driven-40t.svg": 'train = "20:40"\n',
}


def run(line):
    return CliRunner().invoke(cli, shlex.split(line), catch_exceptions=False)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("job").mkdir()
    for name, text in FILES.items():
        Path(name).write_text(text)
    Path("link.csv").symlink_to("mine.csv")
    Path("hard.csv").hardlink_to("mine.csv")
    Path("dangling").symlink_to("a")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve 2 --stock mine.csv --csv mine.csv", "--csv would overwrite mine.csv"),
        ("solve 2 --stock 20,30 --stock mine.csv --html ./job/../mine.csv", "the input mine.csv"),
        ("solve 2 --catalog mine.csv --csv link.csv", "overwrite link.csv"),
        ("solve 2 --stock hard.csv --svg mine.csv", "the input hard.csv"),
        ("solve job/job.toml --csv mine.csv", "overwrite mine.csv"),
        ("solve job/job.toml -o steel.toml", "overwrite steel.toml"),
        ("solve job/job.toml -o job/job.toml", "overwrite job/job.toml"),
        ("solve options.json -o options.json", "overwrite options.json"),
        ("solve 30 -o a --html a", "are one file"),
        ("solve 30 -o a --html dangling", "are one file"),
        ("solve 30 -o - --html -", "cannot both be printed"),
        ("solve 30 -o newdir/", "is a folder"),
        ("solve 30 -o mine.csv/a", "folder does not exist"),
        ("thread 1mm lathe.toml --csv mine.csv", "overwrite mine.csv"),
        ("thread 1mm --lathe lathe.toml -o lathe.toml", "overwrite lathe.toml"),
        ("thread 1mm --lathe lathe.toml --save-lathe mine.csv", "overwrite mine.csv"),
        ("thread 1mm --lathe lathe.toml --save-lathe a --csv a", "are one file"),
        ("analyze train.toml --html steel.toml", "overwrite steel.toml"),
        ("compare train.toml 20:50 -o train.toml", "overwrite train.toml"),
        ("bench job -o job/job.toml", "overwrite job/job.toml"),
        ("export stage1-driven-40t.svg", "overwrite stage1-driven-40t.svg"),
        ("export 20:40 -o -", "cannot all be printed"),
    ],
)
def test_a_clash_is_refused_before_the_search(line, message, monkeypatch):
    monkeypatch.setattr(gearopt.api.synthesis, "synthesize", lambda *_: pytest.fail("the search began"))
    before, done = contents(), run(line)
    assert done.exit_code == 2
    assert message in done.stderr
    assert contents() == before


def test_only_a_search_may_replace_its_own_saved_result():
    assert run("solve 2 -o saved").exit_code == 0
    assert run("solve saved --top 2 -o saved").exit_code == 0
    assert run("analyze saved -o saved").exit_code == 2
    assert run("solve saved --html saved").exit_code == 2
    assert len(json.loads(Path("saved").read_text())["designs"]) == 2


def test_a_lathe_is_updated_in_place_under_any_name():
    assert run("thread lathe.toml --save-lathe lathe.json").exit_code == 0
    assert run("thread lathe.json --name Mini --save-lathe lathe.json").exit_code == 0
    assert run("thread 1mm lathe.json").stdout.startswith("Mini: 2 mm leadscrew")


@pytest.mark.parametrize(("option", "start"), [("-o", "{"), ("--svg", "<"), ("--html", "<!")])
def test_a_dash_prints_that_output_alone(option, start):
    before = contents()
    assert run(f"analyze 20:40 {option} -").stdout.startswith(start)
    assert contents() == before


def test_a_saved_result_opens_past_the_limit_on_other_files():
    padded = run("solve 2 --json").stdout + " " * MAX_FILE_BYTES
    Path("large.json").write_text(padded)
    assert run("analyze large.json").exit_code == 0
    Path("other.json").write_text('{"ratio": 2}' + " " * MAX_FILE_BYTES)
    assert "the limit is 20 MB" in run("solve other.json").stderr


def test_a_lathe_with_a_catalogue_opens():
    rows = (f"{'Long name ' * 60}{number},{20 + number % 2 * 20}\n" for number in range(1800))
    Path("many.csv").write_text("name,teeth\n" + "".join(rows))
    assert run("thread --leadscrew 2mm --catalog many.csv --save-lathe big.toml").exit_code == 0
    assert Path("big.toml").stat().st_size > 1_000_000
    assert run("thread big.toml --save-lathe again.toml").exit_code == 0
    assert Path("again.toml").read_text() == Path("big.toml").read_text()


def test_a_repeated_option_does_not_drop_a_value_in_silence():
    assert run("solve 2 --exact --stock 20,40 --stock 30,50").stdout.startswith("20:40 ")
    assert run("solve 4 --exact --stock mine.csv --stock 20,40").stdout.startswith("20:40,20:40 ")
    assert "--module is given 2 times; only the last, '3', counts" in run("analyze 20:40 --module 2 --module 3").stderr


@pytest.mark.parametrize(
    "train",
    ["'20:40 factor=Ks=1.2'", "20:40 --rating iso", "18/27/72", "'bevel 20:40, worm 2:30'", "20:40 --material pom"],
)
def test_explained_json_has_every_factor_and_reopens_to_the_same_design(train):
    line = f"analyze {train} --module 3 --power 200W --input-speed 900"
    run(f"{line} --explain -o full.json")
    explained = json.loads(Path("full.json").read_text())["designs"][0]
    results = gearopt.analyze("full.json").designs[0].stages
    for stage, result in zip(explained["stages"], results, strict=True):
        assert len(stage["factors"]) == len(result.strength.factors) > 5
    assert (
        json.loads(run("analyze full.json --json").stdout)["designs"][0]["stages"]
        == (json.loads(run(f"{line} --json").stdout)["designs"][0]["stages"])
    )


def test_a_saved_comparison_keeps_the_widths_of_each_train():
    Path("wide.toml").write_text('train = "20:40"\nface_width = 17\n')
    run("compare wide.toml 20:40,20:40 --face-width 8,9 -o both.json")
    reopened = gearopt.compare("both.json").designs
    assert [[stage.face_width_mm for stage in design.stages] for design in reopened] == [[17], [8, 9]]
