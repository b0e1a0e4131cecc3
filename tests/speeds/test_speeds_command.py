"""`gearopt speeds`: its files, its drawings, and what it refuses."""

import csv
import json
import shlex
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import gearopt
from gearopt.cli import cli
from gearopt.report.speeds.places import axial_layout, face_mm

SIX = "125..710 --steps 6 --input-speed 708.75"
LAYSHAFT = "--ratios 4,2.24,1.38,1 --layout layshaft --reverse 4.2"


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command):
    return CliRunner(env={"COLUMNS": "200"}).invoke(cli, shlex.split(command), catch_exceptions=False)


def test_every_file_tells_of_the_same_box():
    result = run(f"speeds {SIX} --power 4kW -o box.json --csv box.csv --svg box.svg --html box.html")
    (design,) = json.loads(Path("box.json").read_text())["designs"]
    assert (result.exit_code, result.stdout.splitlines()[0]) == (0, design["box"])
    rows = list(csv.DictReader(Path("box.csv").read_text().splitlines()))
    for row, speed in zip(rows, design["speeds"], strict=True):
        assert [[int(row[f"driver{stage}"]), int(row[f"driven{stage}"])] for stage in (1, 2)] == speed["pairs"]
        assert float(row["actual"]) == pytest.approx(speed["wanted"] * (1 + speed["error"]))
    lettering = {each.text for each in ElementTree.parse("box.svg").iter()}
    page = Path("box.html").read_text(encoding="utf-8")
    for driver, driven in (pair for group in design["groups"] for pair in group):
        assert {f"{driver}:{driven}", str(driver), str(driven)} <= lettering
        assert f">{driver}:{driven}</text>" in page
    assert page.count('class="ray ') == 3 + 6


@pytest.mark.parametrize("load", ["--power 4kW --quality 9", "--output-torque 200Nm --peak-torque 500Nm --rating iso"])
def test_a_saved_speed_opens_in_analyze_as_it_was_verified(load):
    run(f"speeds {SIX} {load} -o box.json")
    saved = json.loads(Path("box.json").read_text())["designs"][0]["speeds"][4]["analysis"]
    opened = json.loads(run("analyze box.json#5 --json").stdout)["designs"][0]
    for key in ("face_width_mm", "utilisation", "tangential_n"):
        assert [stage[key] for stage in opened["stages"]] == pytest.approx([stage[key] for stage in saved["stages"]])


def test_speeds_are_opened_by_name():
    run(f"speeds {LAYSHAFT} -o box.json")
    assert json.loads(run("analyze box.json#R --json").stdout)["designs"][0]["direction"] == -1
    assert "speed 4 is direct" in run("analyze box.json#4").stderr
    assert "choose from 1, 2, 3, 4, R" in run("analyze box.json#9").stderr
    result = gearopt.speeds("box.json", tolerance="3.4%")
    assert result.best.objective_value == 57
    assert gearopt.analyze(result.speed(2)).best.ratio == result.best.speeds[1].ratio


def test_without_a_design_the_files_say_why():
    result = run("speeds --ratios 30,20 --rule 'driver1 < 40' --svg box.svg --html box.html --csv box.csv")
    assert result.exit_code == 3
    for name in ("box.svg", "box.html"):
        assert "can reduce by 10 at most" in Path(name).read_text(encoding="utf-8")
    assert "driver1 &lt; 40" in Path("box.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "options",
    [
        {"speeds": "31.5..1400", "steps": 12, "check": "18:39 22:35 27:30 | 18:47 34:31 | 18:69 58:29"},
        {"speeds": "31.5..1400", "steps": 12, "check": "18:38 22:34 27:29 | 18:47 34:31 | 18:71 59:30", "shared": 1},
        {"speeds": "125..710", "steps": 6, "check": "18:36 27:27 36:18 | 18:51 23:46", "shared": 1},
        {"speeds": "125..710", "steps": 6, "check": "18:48 23:43 28:38 33:33 39:27 44:22 | 18:37"},
    ],
)
def test_in_the_layout_no_gears_collide_and_only_the_slowest_speed_is_engaged(options):
    design = gearopt.speeds(input_speed=708.75, **options).best
    gears, box = axial_layout(design).gears, design.box
    engaged = set()
    for (first, first_side), (second, second_side) in combinations(gears, 2):
        apart = abs(gears[first, first_side] - gears[second, second_side])
        if apart < (face_mm(design, first) + face_mm(design, second)) / 2:
            if first == second:
                engaged.add(first)
            else:
                assert (first, second) in box.shared
    assert engaged == set(design.speeds[0].places)


def test_bench_judges_a_scenario_of_several_speeds():
    assert run("bench speeds-lathe-6").exit_code == 0
    Path("wrong.toml").write_text('ratios = [3, 2]\n[expected]\nobjective_value = 71\ntrain = "18:54|24:48"\n')
    result = run("bench wrong.toml")
    assert result.exit_code == 1
    assert "objective_value is 72, expected 71; train is 18:54 24:48" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "no speeds are given"),
        ("100,200", "add --input-speed"),
        ("100 --input-speed 100", "give 2 to 24"),
        ("100..200 --input-speed 100", "add --steps"),
        ("100,200,200 --input-speed 100", "200 comes twice"),
        (f"{SIX} --ratios 2,1", "both given"),
        (f"{SIX} --structure 2x2", "gives 4 speeds, but 6 are wanted"),
        (f"{SIX} --structure '2(1)x3(3)'", "check the numbers in brackets"),
        (f"{SIX} --reverse 100", "--reverse is for --layout layshaft"),
        (f"{SIX} --shared 1 --sum-slack 1", "only one shift"),
        (f"{SIX} --rule 'driver3 > 20'", "it has 2 stages"),
        (f"{SIX} --tolerance 200", "A bare number is absolute"),
        (f"{SIX} --check '20:40 30:30'", "give 2 speeds, and 6 are wanted"),
        (f"{SIX} --check 20-40", "is not a pair"),
        (f"{LAYSHAFT} --check '20:40 20:40'", "the constant mesh first, the reverse last"),
        (f"{LAYSHAFT} --direct 2", "not 1:1"),
        (f"{LAYSHAFT} --torque 100Nm", "a load needs a speed"),
        ("--ratios 4..1 --steps 5 --progression 2", "lower --progression"),
    ],
)
def test_bad_input_gets_one_clear_message(arguments, message):
    result = run(f"speeds {arguments}")
    assert result.exit_code == 2
    assert message in result.stderr
