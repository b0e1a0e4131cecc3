"""`gearopt solve` on the command line."""

import json
import shlex

import pytest
from click.testing import CliRunner
from pytest import approx

from gearopt.cli import cli

LOADED = "12 --power 2kW --input-speed 1450rpm --teeth 15..70 --top 2"


def run(command, *more):
    arguments = [*shlex.split(command), *map(str, more)]
    return CliRunner().invoke(cli, arguments, catch_exceptions=False, env={"COLUMNS": "80"})


def json_of(command, *more):
    return json.loads(run(command, *more, "--json").stdout)


def test_the_answer_comes_first_and_reads_at_80_columns():
    result = run("solve 30 --exact --inline")
    assert result.exit_code == 0
    assert result.stdout.startswith("16:100,20:96 reduces 30:1, the output turns 30 times slower")
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert "\x1b" not in result.stdout
    assert "slightly undercut" in result.stderr


def test_the_default_tolerance_is_said():
    assert "within 1 % (the default)" in " ".join(run("solve 4").stdout.split())


def test_json_of_an_unloaded_design():
    answer = json_of("solve 30 --exact --inline")
    assert [answer[key] for key in ("format", "status", "objective", "bound")] == [1, "optimal", "teeth", 232]
    best, *others = answer["designs"]
    assert (best["ratio"], best["error"], best["objective_value"], len(others)) == ("30/1", 0, 232, 4)
    keys = "type", "driver", "driven", "module_mm", "center_distance_mm", "contact_ratio"
    assert [[stage[key] for key in keys] for stage in best["stages"]] == [
        ["spur", 16, 100, 1, 58, approx(1.676, abs=5e-4)],
        ["spur", 20, 96, 1, 58, approx(1.702, abs=5e-4)],
    ]
    assert len(best["shafts"]) == 3


def test_json_of_a_loaded_design():
    answer = json_of(f"solve {LOADED}")
    best = answer["designs"][0]
    assert (answer["objective"], best["objective_value"]) == ("volume", approx(best["volume_mm3"]))
    speed_rpm, torque_nm = 1450, 13.1714
    for stage, shaft in zip(best["stages"], best["shafts"], strict=False):
        assert (shaft["speed_rpm"], shaft["torque_nm"]) == approx((speed_rpm, torque_nm), rel=1e-4)
        tangential_n = 2000 * torque_nm / (stage["driver"] * stage["module_mm"])
        forces_n = [stage[key] for key in ("tangential_n", "radial_n", "axial_n")]
        assert forces_n == approx([tangential_n, 0.36397 * tangential_n, 0], rel=1e-4)
        assert min(stage["bending_safety"]) >= 1.4 and min(stage["pitting_safety"]) >= 1.1
        assert 6 <= stage["face_width_mm"] / stage["module_mm"] <= 16
        assert shaft["load_n"] > 0
        step = stage["driven"] / stage["driver"]
        speed_rpm, torque_nm = -speed_rpm / step, torque_nm * step


@pytest.mark.parametrize(
    ("command", "code", "status", "words"),
    [
        ("solve 500 --stages 2", 3, "infeasible", "100 at most"),
        ("solve 1234.5678 --tolerance 1ppb --stages 6 --time-limit 0.001", 4, "unknown", "--time-limit"),
    ],
)
def test_no_design_and_no_time_are_different_answers(command, code, status, words):
    result, answer = run(command), json_of(command)
    assert (result.exit_code, answer["status"], answer["designs"]) == (code, status, [])
    assert words in answer["reason"]
    assert words in " ".join(result.stdout.split())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "no ratio"),
        ("0", "ratio"),
        ("nan", "ratio"),
        ("1e999999999", "ratio"),
        ("30:0", "ratio"),
        ("30 --ratio 20", "twice"),
        ("30 --teeth 60..12", "--teeth"),
        ("30 --teeth 5..100000", "--teeth"),
        ("30 --stages 99", "--stages"),
        ("30 --top 0", "--top"),
        ("30 --power 20 --input-speed 1450", "--power"),
        ("30 --minimize wieght", "--minimize"),
        ("30 --stock missing.csv", "missing.csv"),
        ("missing.toml", "missing.toml"),
    ],
)
def test_nonsense_gets_one_message(arguments, words):
    result = run(f"solve {arguments}")
    assert (result.exit_code, result.stdout) == (2, "")
    [message] = result.stderr.splitlines()
    assert words in message


@pytest.mark.parametrize(
    "arguments",
    [
        "30 --exact --inline",
        "3.14159 --closest --stages 2 --teeth 15..60 --diametral-pitch 24",
        "6 --stock 20,20,30,40,60/20 --output-direction opposite",
        "12 --exact --inline --stage driver=24,module=2 --stage driver=24,module=3",
        f"{LOADED} --type helical --minimize envelope --material carburized-2,ductile-iron-100",
        "3 --torque 20Nm --input-speed 900 --center-distance 61.3 --profile-shift",
    ],
)
def test_a_saved_result_solves_and_analyses_to_the_same_figures(arguments, tmp_path):
    path = tmp_path / "result.json"
    assert run(f"solve {arguments} --output", path).exit_code == 0
    saved = json.loads(path.read_text(encoding="utf-8"))
    assert json_of("solve", path)["designs"] == saved["designs"]
    analysed = json_of("analyze", path)
    assert analysed["status"] == "passed"
    again, best = analysed["designs"][0], saved["designs"][0]
    assert all(again[key] == best[key] for key in ("ratio", "error", "shafts"))
    for stage_again, stage in zip(again["stages"], best["stages"], strict=True):
        assert {key: stage_again[key] for key in stage} == stage


def test_the_command_line_overrides_a_scenario(tmp_path):
    path = tmp_path / "reducer.toml"
    path.write_text("ratio = 30\nexact = true\ntop = 1\n", encoding="utf-8")
    assert json_of("solve", path)["bound"] == 208
    assert json_of("solve --tolerance 1%", path)["bound"] == 207


@pytest.mark.parametrize(("tolerance", "shown"), [("1%", "19.81:1"), ("0.01%", "19.8077:1"), ("1ppm", "19.807692:1")])
def test_a_ratio_is_printed_to_the_digits_that_matter(tolerance, shown):
    command = f"solve 19.8077 --tolerance {tolerance} --stage 26:140 --stage 28:103 --stages 2"
    assert shown in run(command).stdout.splitlines()[0]
    assert json_of(command)["designs"][0]["ratio"] == "515/26"


@pytest.mark.parametrize(("solver", "name"), [("cp-sat", "CP-SAT"), ("enumerate", "enumeration")])
def test_the_answer_names_the_solver_that_proved_it(solver, name):
    command = f"solve 12 --stages 2 --teeth 14..60 --solver {solver}"
    assert json_of(command)["solver"] == solver
    assert f"Proven by {name}." in run(command).stdout
