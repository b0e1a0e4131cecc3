"""`gearopt bench`, and every scenario that is bundled with it."""

import csv
import io
import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from gearopt.api.bench import read_cases, run_case
from gearopt.cli import cli
from gearopt.files.scenario import find_scenarios

BUNDLED = find_scenarios([])
QUICK = [path for path in BUNDLED if not path.stem.startswith("real-")]
THIRTY = "ratio = 30\nexact = true\ninline = true\n"


def bench(*arguments):
    return CliRunner().invoke(cli, ["bench", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def scenario(tmp_path):
    def write(text, name="mine"):
        path = tmp_path / f"{name}.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


def test_every_bundled_scenario_is_valid():
    """The searches of the real gearboxes take up to a minute each, and are left to `gearopt bench`."""
    assert len(read_cases(BUNDLED)) == len(BUNDLED) > 40


@pytest.mark.parametrize("path", QUICK, ids=lambda path: path.stem)
def test_bundled_scenario(path):
    (case,) = read_cases([path])
    outcome = run_case(case)
    assert (outcome.verdict, outcome.misses) == ("pass", ())
    if outcome.published and not outcome.published.failed:
        assert outcome.saving >= 0


def test_the_saving_is_over_the_published_design():
    result = bench("shigley-13-5", "--json")
    (outcome,) = json.loads(result.stdout)["scenarios"]
    assert (result.exit_code, outcome["objective_value"], outcome["published"]["value"]) == (0, 232, 252)
    assert outcome["saving"] == pytest.approx(20 / 252)
    assert "7.9 %" in bench("shigley-13-5").stdout


def test_the_published_design_is_held_to_the_request(scenario):
    (case,) = read_cases([scenario(THIRTY + '[published]\ntrain = "12:72,16:81"')])
    assert set(case.published.failed) == {"interference", "inline", "ratio"}


def test_the_published_design_keeps_its_own_sizes():
    """Four pitch cylinders at 6 teeth/in, two 1.5 in wide and two 2 in."""
    (case,) = read_cases(["shigley-reducer"])
    volume_in3 = 3.14159265 / 4 * ((16 / 6) ** 2 + 12**2) * 3.5
    assert (case.published.value, case.published.failed) == (pytest.approx(volume_in3 * 25.4**3), ())


@pytest.mark.parametrize(
    "line",
    [
        "teeth = 231",
        "largest = 96",
        "objective_value = 233",
        "objective_values = [232]",
        'centers = "4in"\ntolerance = "10%"',
        'ratio = "1:30"',
        "stages = 3",
        'train = "18:108,21:105"',
        'status = "infeasible"',
        'reason = "prime"',
        'nearest = "16:100,20:96"',
    ],
)
def test_every_kind_of_expectation_can_miss(scenario, line):
    result = bench(scenario(f"{THIRTY}[expected]\n{line}"))
    assert result.exit_code == 1
    assert f"mine: {line.split()[0]} is" in result.stdout


def test_a_figure_may_have_a_tolerance(scenario):
    assert bench(scenario(f'{THIRTY}[Expected]\nCenters = "4.5 in"\ntolerance = "2%"')).exit_code == 0


@pytest.mark.parametrize("status", ["optimal", "feasible"])
def test_no_design_misses_an_expected_figure(scenario, status):
    text = f'ratio = 1009\nexact = true\n[expected]\nteeth = 300\nstatus = "{status}"'
    assert bench(scenario(text)).exit_code == 1


def test_a_scenario_that_expects_nothing_is_not_counted_as_a_pass(scenario):
    assert "0 passed, 0 missed, 1 with nothing expected" in bench(scenario(THIRTY)).stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[expected]\nteath = 232", "Did you mean 'teeth'"),
        ("[expectd]\nteeth = 232", "Did you mean 'expected'"),
        ('[expected]\nstatus = "optimum"', "Did you mean 'optimal'"),
        ('[expected]\nteeth = "many"', "not a number"),
        ('[expected]\ntolerance = "1%"', "above [expected]"),
        ('[expected]\nstatus = "infeasible"\nteeth = 1', "needs a design"),
        ('[published]\ntrain = "18:108,21:105"\nmodul = 2', "Did you mean 'module'"),
        ('power = "1kW"\ninput_speed = 900\n[published]\ntrain = "18:108,21:105"', "give its module"),
        ("stages = 99", "out of range"),
    ],
)
def test_a_broken_scenario_is_bad_input_named_by_file(scenario, text, message):
    scenario(THIRTY, "good")
    result = bench(scenario(THIRTY + text, "wrong").parent)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "wrong.toml" in result.stderr and message in result.stderr


def test_paths_that_hold_no_scenario_are_refused(tmp_path):
    for path in (tmp_path, tmp_path / "absent.toml", "absent"):
        assert bench(path).exit_code == 2


def test_csv_does_not_swallow_a_scenario(scenario):
    path = scenario(THIRTY)
    assert bench("--csv", path).exit_code == 2
    assert path.read_text() == THIRTY


def test_jobs_keep_the_order_and_the_exit_status(scenario):
    scenario(f'name = "=first"\n{THIRTY}[expected]\nteeth = 232', "a")
    folder = scenario("ratio = 4\nexact = true\n[expected]\nteeth = 5", "b").parent
    command = [sys.executable, "-m", "gearopt", "bench", str(folder), "--jobs", "2", "--csv"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    rows = [(row["name"], row["verdict"]) for row in csv.DictReader(io.StringIO(result.stdout))]
    assert (result.returncode, rows) == (1, [("'=first", "pass"), ("b", "miss")])
