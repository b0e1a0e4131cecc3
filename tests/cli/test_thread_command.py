"""`gearopt thread`: the chart, its files, and saved lathes."""

import csv
import io
import json

import pytest
from click.testing import CliRunner

from gearopt.cli import cli

LATHE = ["--leadscrew", "16tpi", "--stock", "20,20,30,35,40,40,45,50,55,57,60,65,80,80"]
NAMED_GEARS = """name;teeth;qty;dp;pa;face width;price
=A1;20;2;20;14,5;3/8in;4,50
"Rad ""ü"" \\";45;1;20;14,5;3/8in;7
C;30/60;1;20;14,5;;9
D;65;1;20;14,5;;9
E;50;1;20;14,5;;9
"""


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


def trains(result):
    return [design["stages"] for design in json.loads(result.stdout)["designs"]]


def test_the_chart_gives_true_pitch_and_error_within_80_columns():
    result = run("thread", "1mm", "27", "tpi", "11.5tpi", *LATHE)
    rows = [line for line in result.stdout.splitlines() if line[:1].isdigit()]
    assert result.exit_code == 0
    assert all(text in rows[0] for text in ("1 mm", "0.999126 mm", "-0.0874 %", "-0.0874 mm/100 mm"))
    assert rows[1].startswith("27 tpi") and "exact" in rows[1]
    assert "thou/in" in rows[2]
    assert max(map(len, result.stdout.splitlines())) <= 80


def test_threads_that_cannot_be_cut_are_shown_as_such():
    refused = run("thread", "1mm", "20tpi", "--tolerance", "0.01%", *LATHE)
    assert refused.exit_code == 3
    assert "cannot be cut" in refused.stdout and "1 mm" in refused.stderr
    far_off = run("thread", "0.01mm", *LATHE)
    assert "Not fit to cut" in far_off.stdout and "0.01 mm" in far_off.stderr


def test_a_gear_across_the_next_stud_is_marked():
    assert "next stud" in run("thread", "1mm", "--stage", "20:80", "--stage", "30:35", *LATHE).stdout


def test_a_saved_chart_can_be_analysed_and_made_again():
    first = run("thread", "1.5mm", "27tpi", *LATHE, "--json", "--output", "chart.json")
    assert [design["ratio"] for design in json.loads(first.stdout)["designs"]] == ["55/52", "27/16"]
    assert json.loads(run("analyze", "chart.json#2", "--json").stdout)["designs"][0]["ratio"] == "27/16"
    assert trains(run("thread", "chart.json", "--json")) == trains(first)


def test_csv_has_a_cell_for_each_gear_and_no_formula(tmp_path):
    (tmp_path / "gears.csv").write_text("name,teeth\n=A1,20\nB,30\nC,40\n")
    lathe = ["--leadscrew", "1.5", "--stock", "gears.csv", "--output-direction", "same"]
    (row,) = csv.DictReader(io.StringIO(run("thread", "1mm", *lathe, "--csv").stdout))
    assert [row[key] for key in ("driver_1", "idler_1", "driven_1", "driver_2")] == ["20", "40", "30", ""]
    assert (row["true_pitch_mm"], row["parts"]) == ("1", "'=A1, C, B")


@pytest.mark.parametrize("source", ["--stock", "--catalog"])
def test_a_saved_lathe_stands_alone(tmp_path, source):
    (tmp_path / "gears.csv").write_text(NAMED_GEARS, encoding="utf-8")
    lathe = ["--leadscrew", "8tpi", source, "gears.csv", "--shaft-clearance", "1/4in", "--allow-interference"]
    lathe += ["--stage", "driver=20..50", "--name", 'The "old" one']
    direct = run("thread", "1mm", "12tpi", *lathe, "--json")
    assert run("thread", *lathe, "--save-lathe", "old.toml").exit_code == 0
    (tmp_path / "gears.csv").unlink()
    assert json.loads(run("thread", "1mm", "12tpi", "--lathe", "old.toml", "--json").stdout) == json.loads(
        direct.stdout
    )


def test_a_lathe_file_finds_its_gears_and_yields_to_the_command_line(tmp_path):
    (tmp_path / "shop").mkdir()
    (tmp_path / "shop/gears.csv").write_text("teeth\n20\n30\n40\n")
    text = 'Leadscrew = "1,5 mm"\r\nstock = "gears.csv"\r\nthreads = [1.0]\r\n'
    (tmp_path / "shop/mini.toml").write_text(text, encoding="utf-16")
    assert "20:30" in run("thread", "shop/mini.toml").stdout
    assert "20:40" in run("thread", "shop/mini.toml", "--leadscrew", "2mm").stdout


@pytest.mark.parametrize("line", ["lead_screw = 2", 'leadscrew = "fine"', "reach = [9, 1]", "threads = [true]"])
def test_a_fault_in_a_lathe_file_names_the_file(tmp_path, line):
    (tmp_path / "mini.toml").write_text(f"stock = [20, 30]\n{line}\n")
    result = run("thread", "mini.toml")
    assert result.exit_code == 2 and "mini.toml" in result.stderr
