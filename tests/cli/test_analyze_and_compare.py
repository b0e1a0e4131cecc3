"""`gearopt analyze`, `compare` and `materials` on the command line."""

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from gearopt.cli import cli

LOAD = ("--power", "1kW", "--input-speed", "900rpm")


def run(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False, env={"COLUMNS": "80"})


def flowing(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("train", "answer"),
    [
        ("16:100,20:96", "reduces 30:1, the output turns 30 times slower, in the same direction"),
        ("60:20", "increases 1:3, the output turns 3 times faster, in the opposite direction"),
        ("worm 2:60", "30 times slower, about another axis"),
        ("20:rack", "moves the rack 62.832 mm for each turn"),
    ],
)
def test_the_answer_comes_first_in_words(train, answer):
    result = run("analyze", train)
    assert result.exit_code == 0
    assert answer in flowing(result.stdout)[:120]


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("command", [("analyze",), ("compare", "20:60", "20:80", "20:40,20:40,20:40,20:40,20:40")])
def test_piped_output_is_plain_and_fits_80_columns(command, units):
    train = "17:51,17:51,19:60:31,bevel 20:60,12/39+32/90+81,worm 2:40"
    result = run(*command, train, "--module", "3", "--helix-angle", "15", "--explain", "--units", units, *LOAD)
    assert "\x1b" not in result.output
    assert max(map(len, result.output.splitlines())) <= 80
    assert "dynamic factor" in result.stdout
    assert (" lbf" in result.stdout) == (units == "us")


def test_a_failed_check_is_named_and_exits_1_while_a_warning_goes_to_standard_error():
    failed, warned = run("analyze", "16:192"), run("analyze", "16:96,16:80")
    assert failed.exit_code == 1
    assert "FAILED interference" in failed.stdout and "at most 101 teeth" in flowing(failed.stdout)
    assert warned.exit_code == 0
    assert "stages 1, 2: the 16-tooth gear is slightly undercut" in warned.stderr
    assert "past the axis of shaft 3" in flowing(warned.stderr)
    assert run("analyze", "16:192", "--allow-interference").exit_code == 0


def test_bad_input_exits_2():
    for arguments in (("analyze", "16-100"), ("compare", "16:100"), ("materials", "cheese")):
        result = run(*arguments)
        assert (result.exit_code, result.stdout) == (2, "")


def test_json_stands_alone_in_the_documented_shape(tmp_path):
    path = tmp_path / "saved.json"
    result = run("analyze", "16:100,20:96", "--ratio", "30", "--json", "--output", str(path), *LOAD)
    printed = json.loads(result.stdout)
    (design,) = printed["designs"]
    assert (printed["format"], design["ratio"], design["error"]) == (1, "30/1", 0)
    assert {"tangential_n", "radial_n", "axial_n", "face_width_mm", "bending_safety"} <= set(design["stages"][0])
    assert [shaft["speed_rpm"] for shaft in design["shafts"]] == pytest.approx([900, -144, 30])
    assert json.loads(path.read_text()) == printed


def test_compare_marks_the_best_of_each_row():
    result = run("compare", "18:108,21:105", "16:100,20:96", "16:87,16:88", "--ratio", "30")
    rows = [flowing(line) for line in result.stdout.splitlines()]
    assert result.exit_code == 0
    assert "total teeth 252 232 * 207" in rows
    assert "ratio error * exact * exact -0.312 %" in rows
    assert "failed checks 0 0 0" in rows


def test_compare_names_the_train_that_fails():
    result = run("compare", "20:240", "16:192")
    assert result.exit_code == 0
    assert "FAILED interference: train 2, stage 1" in result.stdout


def test_bearings_and_names_from_a_file(tmp_path):
    path = tmp_path / "box.toml"
    path.write_text('name = "[red]A\\u001b[2J"\ntrain = "20:60"\n[shaft]\nbearings = [0, 100]\ngears = 50\n')
    result = run("analyze", str(path), "--module", "2", *LOAD)
    assert result.stdout.startswith("[red]A [2J: 20:60 reduces")
    assert "bearing 100 mm 96.55 N 265.3 N 0 N 282.3 N" in flowing(result.stdout)
    assert "largest bending moment is 14.11 N·m" in result.stdout


def test_materials_are_listed_with_the_users_own_and_uncertain_ones_flagged(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('[shop]\nbase = "carburized-1"\nbending_strength = 333\nlow_confidence = "a guess"\n')
    text = flowing(run("materials", "--materials", str(path)).stdout)
    assert "carburized-1 steel 379 1241 7830" in text
    assert "shop * steel 333 1241 7830" in text and "Low confidence: a guess" in text
    assert [each["name"] for each in json.loads(run("materials", "delrin", "--json").stdout)["materials"]] == ["pom"]


def test_analysing_imports_neither_scipy_nor_the_solver():
    script = (
        "import sys; from gearopt.cli import cli\n"
        f"cli(['analyze', '20:60,9/31/72', *{LOAD}], standalone_mode=False)\n"
        "sys.exit(bool({'scipy', 'ortools', 'jinja2'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_an_overload_at_an_assumed_width_is_said_in_the_headline():
    result = CliRunner().invoke(cli, ["analyze", "20:40", "--power", "10kW", "--input-speed", "1000"])
    assert "OVERLOADED: stage 1" in result.stdout.split("Train value")[0]


def test_the_output_speed_alone_sets_how_fast_the_train_runs():
    result = CliRunner().invoke(cli, ["analyze", "20:36", "--output-speed", "200", "--json"])
    assert json.loads(result.stdout)["designs"][0]["shafts"][0]["speed_rpm"] == 360
