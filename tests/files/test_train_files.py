"""Notation, train files and saved results."""

import json

import pytest

from gearopt import analyze, compare
from gearopt.errors import InputError

REDUCER = """
name = "Förderband"
power = "3 kW"
input_speed = 1450
material = "carburized-2"
module = 2

[[stage]]
driver = 18
driven = 72
helix_angle = 15
face_width = 24
shift = [0.2, -0.2]

[[stage]]
driver = 20
driven = 80
module = 2.5
factor = { Km = 1.3, J = [0.33, 0.42] }

[[shaft]]
number = 2
bearings = [0, 150]
gears = [40, 100]
thrust_bearing = 2
"""
NOTATIONS = [
    "16:100,20:96",
    "20:50:30,20:40",
    "20:30:80i",
    "80i:20",
    "20:40,20:rack",
    "20/30/80x4",
    "18/27/72 held=sun input=carrier",
    "18/42+21/81",
    "12/39+32/90+81",
    "9/31/72",
    "bevel 20:60 shaft_angle=60,worm 2:30",
]


@pytest.fixture
def write(tmp_path):
    def write(text, name="train.toml", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(text.encode(encoding))
        return path

    return write


def designs(result):
    return [{k: v for k, v in design.items() if k != "label"} for design in result.to_json()["designs"]]


@pytest.mark.parametrize("text", NOTATIONS)
def test_a_train_prints_as_the_notation_that_it_was_read_from(text):
    assert str(analyze(text).designs[0].train) == text


@pytest.mark.parametrize("typed", [" 16 : 100 , 20 : 96 ", "16T:100T;20T:96T", "spur 16:100,20:96,"])
def test_notation_as_people_type_it(typed):
    assert str(analyze(typed).designs[0].train) == "16:100,20:96"


@pytest.mark.parametrize("options", [{}, {"power": "200W", "input_speed": 900, "diametral_pitch": 6}])
@pytest.mark.parametrize("text", NOTATIONS)
def test_a_saved_result_reopens_to_the_same_analysis(text, options, write):
    result = analyze(text, **options)
    assert designs(analyze(write(json.dumps(result.to_json()), "saved.json"))) == designs(result)


def test_a_saved_train_file_keeps_its_bearings_materials_and_factors(write):
    result = analyze(write(REDUCER), ratio=16, tolerance="1%", mesh_angles=[0, 90])
    assert designs(analyze(write(json.dumps(result.to_json()), "saved.json"))) == designs(result)
    alone = analyze(result.designs[0], power="3kW", input_speed=1450).designs[0]
    assert alone.shafts == result.designs[0].shafts


def test_a_stage_beats_its_file_and_an_option_beats_both(write):
    def modules(**options):
        return [stage.stage.module_mm for stage in analyze(write(REDUCER), **options).designs[0].stages]

    assert modules() == [2, 2.5]
    assert modules(module=3) == [3, 3]
    assert modules(diametral_pitch="25.4,12.7") == [1, 2]
    (design,) = analyze(write(REDUCER), torque="5Nm", face_width=30).designs
    assert design.shafts[0].torque_nm == 5
    assert [stage.face_width_mm for stage in design.stages] == [30, 30]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_windows_saves_them(encoding, write):
    typed = REDUCER.replace("\n", "\r\n").replace("helix_angle", "Helix-Angle").replace("stage", "Stages")
    assert designs(analyze(write(typed, encoding=encoding))) == designs(analyze(write(REDUCER, "clean.toml")))


def test_a_materials_file_is_found_beside_the_train_file_and_travels_with_the_result(write):
    write('[shop-steel]\nbending_strength = "300 MPa"\ncontact_strength = "900 MPa"\ndensity = 7000', "mine.toml")
    path = write('materials = "mine.toml"\n' + REDUCER.replace("carburized-2", "shop-steel"))
    result = analyze(path)
    (design,) = result.designs
    assert design.analysis.mass_kg == pytest.approx(design.analysis.volume_mm3 * 7000e-9)
    path.with_name("mine.toml").unlink()
    assert designs(analyze(json.loads(json.dumps(result.to_json())))) == designs(result)


def test_a_bare_result_with_only_the_documented_keys_is_read():
    stage = {"type": "spur", "driver": 16, "driven": 100, "module_mm": 2.0, "center_distance_mm": 116.0}
    saved = {"format": 1, "status": "optimal", "designs": [{"ratio": "25/4", "stages": [stage], "shafts": [{}, {}]}]}
    assert analyze(saved).designs[0].analysis.centers_mm == 116


def test_compared_trains_share_one_load_and_keep_their_own_gears(write):
    result = compare("18:72,18:72", write(REDUCER), module=4, face_width=40)
    typed, filed = result.designs
    assert [design.stages[0].power_w for design in result.designs] == pytest.approx([3000, 3000])
    assert [(s.stage.module_mm, s.face_width_mm) for s in (typed.stages[0], filed.stages[0])] == [(4, 40), (2, 24)]
    assert [design.stages[0].gears[0].material for design in result.designs] == ["carburized-1", "carburized-2"]
    assert "train.toml" in result.notes[0]


def test_a_design_is_picked_from_a_saved_result_by_number(write):
    path = write(json.dumps(compare("20:60", "20:80", "20:100").to_json()), "three.json")
    assert [analyze(f"{path}{pick}").designs[0].ratio for pick in ("", "#2")] == [3, 4]
    assert [design.label for design in compare(path).designs] == ["three.json", "three.json#2", "three.json#3"]
    with pytest.raises(InputError, match="no design 4; it holds 3"):
        analyze(f"{path}#4")


@pytest.mark.parametrize(
    ("train", "options", "complaint"),
    [
        ("", {}, "is not a train"),
        ("30", {}, "is not a train"),
        ("16:100 20:96", {}, "is not a train"),
        ("16.5:100", {}, "is not a train"),
        ("0:100", {}, "stage 1: driver: '0' is out of range"),
        ("20:100000", {}, "from 3 to 1,000"),
        (",".join(["20:20"] * 99), {}, "99 stages"),
        ("20i:80", {}, "must be the larger"),
        ("20:rack,20:40", {}, "nothing can follow a rack"),
        ("worm 30:2", {}, "out of range"),
        ("80/30/20", {}, "ring must have more teeth"),
        ("20/30+30/80+80", {}, "no ratio"),
        ("20/30/80 input=ring", {}, "two different members"),
        ("18/27/72 held_speed=-250", {"input_speed": 1000}, "stands still"),
        ("18/27/72 held_speed=-500,20:40", {"input_speed": 1000, "power": "1W"}, "backwards"),
        ("helical 20:40", {}, "needs a helix angle"),
        ("20:40 modul=2", {}, "Did you mean 'module'"),
        ("20:40", {"modul": 2}, "Did you mean 'module'"),
        ("20:40", {"module": 2, "diametral_pitch": 8}, "cannot be used together"),
        ("20:40", {"module": "nan"}, "not a number"),
        ("20:40,20:40", {"module": "1,2,3"}, "3 values are given"),
        ("20:40,20:40", {"module": "2,5"}, "decimal comma"),
        ("20:40:60", {"module": [1, 2]}, "that gear's module"),
        ("20:40", {"shift": 0.3}, "give 2, one for each gear"),
        ("20:40", {"shift": [-3, -3]}, "no centre distance suits"),
        ("20:40", {"planets": 4}, "applies to no stage"),
        ("20:40", {"power": 5, "input_speed": 100}, "needs a unit"),
        ("20:40", {"power": "5kW"}, "needs a speed"),
        ("20:40", {"mesh_angles": "0,90,0"}, "3 angles are given"),
        ("bevel 20:20", {"face_width": 50}, "reaches the apex"),
        ("missing.toml", {}, "no such file"),
        ({"ratio": 30}, {}, "describes no train"),
        ({"stage": [{"driven": 40}]}, {}, "driver is missing"),
        ({"stage": [3]}, {}, r"\[\[stage\]\]"),
        ({"train": "20:40", "shaft": {"bearings": [0, 0], "gears": 5}}, {}, "in one place"),
        ({"train": "20:40", "shaft": {"bearings": [0, 9], "gears": [1, 2]}}, {}, "one place, not 2"),
        ({"train": "20:40", "shaft": {"number": 3}}, {}, "from 1 to 2"),
        ({"status": "infeasible", "designs": []}, {}, "holds no design"),
        ({"format": 2, "designs": [{}]}, {}, "format 1"),
        ({"designs": [{}]}, {}, "'stages' is missing"),
    ],
)
def test_bad_input_gets_one_clear_message(train, options, complaint):
    with pytest.raises(InputError, match=complaint):
        analyze(train, **options)
