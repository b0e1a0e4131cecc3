"""Users' own rules, planes, clearances and bores, through the public functions."""

import json
import random
import signal
from fractions import Fraction

import pytest

import gearopt
from gearopt.errors import VerificationError
from gearopt.search.candidates import stock_pairs
from gearopt.search.sizing import rules as train_rules

LOAD = {"power": "3kW", "input_speed": 1450}
LATHE = {"leadscrew": "2mm", "spindle_gear": 54, "stock": "80,80,72,66,60,52,50,40,33,24,20"}
# (teeth, bore) at 20 DP. The motor's pinions are splined.
ROBOT = [
    *((teeth, "SplineXS") for teeth in (8, 10, 12)),
    *((teeth, '1/2" Hex') for teeth in (16, 18, 44, 48, 58, 60)),
    *((teeth, '3/8" Hex') for teeth in (14, 50)),
    (40, "8mm"),
]


def verdicts(design, rule="rule"):
    return [(check.passed, check.message) for check in design.analysis.checks if check.rule == rule]


def test_a_rule_tells_the_two_orders_apart():
    options = {"ratio": 30, "exact": True, "stages": 2}
    first, last = (gearopt.solve(**options, rule=f"driven1 {sign} driven2").best for sign in "><")
    assert first.train.stages == last.train.stages[::-1]
    assert first.objective_value == gearopt.solve(**options).best.objective_value


def test_a_rule_on_a_stage_that_a_train_lacks_does_not_apply():
    design = gearopt.solve(3, exact=True, rule=["driver1 + driver2 > 999", "sun1 == 7"]).best
    assert str(design.train) == "15:45"
    assert design.passed and all("does not apply" in message for _, message in verdicts(design))
    assert [check.message[-7:] for check in design.analysis.warnings if check.rule == "rule"] == ["no sun1"]


def test_a_rule_may_call_for_a_larger_module_without_a_load():
    stage = gearopt.solve(3, exact=True, rule="center1 >= 70").best.stages[0]
    assert (stage.stage.teeth, stage.stage.module_mm) == ((15, 45), Fraction(5, 2))


def test_a_rule_may_call_for_a_wider_face_than_the_load_does():
    options = {"ratio": 4, "stage": "25:100", "module": 2, **LOAD}
    narrowest_mm = gearopt.solve(**options).best.stages[0].face_width_mm
    assert narrowest_mm < 30 == gearopt.solve(**options, rule="width1 % 30 == 0").best.stages[0].face_width_mm


@pytest.mark.parametrize(
    ("options", "rule", "teeth"),
    [
        ({"ratio": 4, "type": "planetary"}, "sun1 > 20 and (sun1 + ring1) % 9 == 0", (27, 27, 81)),
        ({"ratio": 20, "type": "worm"}, "driver1 >= 3", (3, 60)),
        ({"ratio": 2, "type": "bevel"}, "driven1 % 23 == 0", (23, 46)),
    ],
)
def test_the_names_of_other_types(options, rule, teeth):
    assert gearopt.solve(**options, exact=True, stages=1, rule=rule).best.train.teeth == teeth


def test_the_rule_that_leaves_nothing_is_named():
    result = gearopt.solve(6, stages=2, teeth="15..60", rule=["driver1 < 50", "driven1 + driver2 < 25"])
    assert result.status == "infeasible"
    assert "driven1 + driver2 < 25" in result.reason and "driver1 < 50" not in result.reason


def test_the_analysis_catches_a_search_that_ignores_a_rule(monkeypatch):
    monkeypatch.setattr(train_rules, "obeys", lambda clause, trains: True)
    with pytest.raises(VerificationError, match="rule"):
        gearopt.solve(6, stages=2, teeth="15..45", module=[1, 2], rule="center1 % 7 == center2 % 5 + 3")


def test_analyze_checks_rules_and_takes_an_idler_for_no_stage():
    rules = ["driven1 == 40 and center1 == 130 and driver2 == 18", "driven2 < 3 * driver2"]
    result = gearopt.analyze("20:35:40,18:54", module=2, rule=rules)
    assert result.status == "failed"
    assert [passed for passed, _ in verdicts(result.designs[0])] == [True, False]
    assert verdicts(result.designs[0])[1][1].endswith("is broken: driven2 is 54, driver2 is 18")


def test_a_scenario_and_its_saved_result_keep_their_rules(tmp_path):
    (tmp_path / "a.toml").write_text('ratio = 3\nexact = true\nrule = ["driver1 > 20", "driver1 % 2 == 0"]\n')
    result = gearopt.solve(tmp_path / "a.toml")
    (tmp_path / "a.json").write_text(json.dumps(result.to_json()))
    assert str(result.best.train) == str(gearopt.solve(tmp_path / "a.json").best.train) == "22:66"
    assert [passed for passed, _ in verdicts(gearopt.analyze(tmp_path / "a.json").designs[0])] == [True, True]


def test_a_lathe_file_has_rules(tmp_path):
    lathe = tmp_path / "lathe.toml"
    lathe.write_text('leadscrew = "2mm"\nstock = [20, 30, 40, 60]\nstages = 1\nrule = "driver1 + driven1 >= 85"\n')
    assert str(gearopt.thread("1mm", lathe=lathe).cuts[0].design.train) == "30:60"


def test_the_first_and_the_third_mesh_share_a_plane():
    [(passed, message)] = verdicts(gearopt.analyze("54:60,40:52,66:72", planes=2).designs[0], "planes")
    assert not passed and "60-tooth gear on shaft 2 hits the 66-tooth gear on shaft 3" in message and "19 mm" in message
    assert gearopt.analyze("54:72,66:52,40:60", planes=2).status == "passed"


def test_a_lathe_has_two_planes_unless_told_otherwise():
    pins = ["driven=60", "40:52", "66:72"]
    assert gearopt.thread("20tpi", **LATHE, stages=3, stage=pins).status == "infeasible"
    assert gearopt.thread("20tpi", **LATHE, stages=3, stage=pins, planes=3).status == "optimal"
    train = gearopt.thread("20tpi", **LATHE, stages=3).cuts[0].design.train
    first, second, third = train.stages
    assert train.ratio == Fraction(60 * 52 * 72, 54 * 40 * 66)
    assert first.driven + 2 + third.driver + 2 < second.driver + second.driven


@pytest.mark.parametrize(("gaps", "fits"), [("19,99,14", True), ("19.5,0,14", False), ("19,0,0,14.5", False)])
def test_each_shaft_has_its_own_clearance(gaps, fits):
    """In 20:40,20:50 the 20 on the stud is 30 - 11 mm from the spindle, and the 40 is 35 - 21 from the leadscrew."""
    assert gearopt.analyze("20:40,20:50", shaft_clearance=gaps).designs[0].passed == fits
    assert bool(gearopt.solve(5, stage=["20:40", "20:50"], stages=2, shaft_clearance=gaps).designs) == fits


def test_ctrl_c_leaves_the_threads_found_so_far():
    seen = set()

    def interrupt_in_the_third_thread(progress):
        seen.add(progress.best)
        if len(seen - {None}) == 3:
            signal.raise_signal(signal.SIGINT)
            seen.add("once")

    chart = gearopt.thread("unified", **LATHE, stages=1, on_progress=interrupt_in_the_third_thread)
    assert [cut.status for cut in chart.cuts[:2]] == ["optimal"] * 2
    assert (chart.cuts[-1].status, chart.status) == ("unknown", "unknown")


def test_the_motor_pinion_goes_on_the_motor():
    catalog = [{"teeth": teeth, "dp": 20, "bore": bore} for teeth, bore in ROBOT]
    options = {"ratio": 20, "tolerance": 0.25, "stages": 2, "catalog": catalog, "allow_interference": True}
    pins = ["bore=spline xs", "bore=0.5in hex,driven_bore=1/2″ HEX"]
    assert gearopt.solve(**options, stage=pins[:1]).best.objective_value < 126
    design = gearopt.solve(**options, stage=pins, match_bores=True).best
    assert (str(design.train), design.objective_value) == ("8:44,16:58", 126)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"match_bores": True}, "add --stock or --catalog"),
        ({"match_bores": True, "stock": "20,60"}, "bore column"),
        ({"stage": "bore=8 nm", "stock": [{"teeth": 20, "bore": "8 mm"}]}, "Did you mean '8 mm'"),
        ({"rule": "width1 > 9", "stock": "20,60"}, "face width"),
        ({"planes": 2, "type": "planetary"}, "parallel shafts"),
        ({"shaft_clearance": [4, 9]}, "2 values"),
        ({"rule": "driver7 > 9"}, "driver1 to driver6"),
    ],
)
def test_what_makes_no_sense_is_refused(options, said):
    with pytest.raises(gearopt.InputError, match=said):
        gearopt.solve(3, **options)


def test_a_pair_pinned_outright_is_exempt_only_from_the_default_limit():
    assert str(gearopt.solve(12, exact=True, stage="18:216").best.train) == "18:216"
    assert gearopt.solve(12, exact=True, stage="18:216", stages=1, max_stage_ratio=10).status == "infeasible"
    assert gearopt.solve(144, exact=True, stage=["18:216", "driver=16"], stages=2).status == "infeasible"


def test_a_few_parts_are_searched_to_the_end():
    result = gearopt.solve(16.67, closest=True, stock="12,20,45,9,40,45/9,36/15")
    assert (result.status, result.best.ratio) == ("optimal", Fraction(27, 4))


@pytest.mark.parametrize("minimize", ["teeth", "cost"])
def test_thinning_a_catalogue_keeps_its_best_designs(minimize, monkeypatch):
    pick = random.Random(2)
    catalog = [
        {"teeth": pick.randint(17, 40), "module": pick.choice([1, 2, 3]), "price": pick.randint(1, 30)}
        | {"face_width": pick.choice([8, 12])}
        for _ in range(90)
    ]

    def listed():
        designs = gearopt.solve(2.71, catalog=catalog, stages=2, minimize=minimize, top=12).designs
        return [(design.objective_value, abs(design.error)) for design in designs]

    whole = listed()
    monkeypatch.setattr(stock_pairs, "_MANY_PAIRS", 0)
    assert listed() == whole and len(whole) == 12


def test_a_chart_with_idlers_is_mountable_and_proven():
    mounting = {"output_direction": "opposite", "idlers": "0..2", "shaft_clearance": 10.5, "reach": "165..198"}
    chart = gearopt.thread("14tpi", "44tpi", **LATHE, stages="1..3", **mounting)
    assert chart.status == "optimal"
    for cut in chart.cuts:
        assert abs(cut.pitch_error) < 1e-3 and 165 <= cut.design.analysis.centers_mm <= 198
        assert gearopt.analyze(str(cut.design.train), planes=2, shaft_clearance=10.5).status == "passed"
