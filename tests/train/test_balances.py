"""Physical balances over random trains, worked out here from the JSON alone."""

from dataclasses import replace
from math import pi

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gearopt import analyze
from gearopt.train.checks.balance import balance_checks

teeth = st.integers(18, 70)
angles = st.integers(-180, 180)
shifts = st.sampled_from([0, 0, 0.3, -0.1])


@st.composite
def runs_of_gears(draw):
    """A pair, with or without an idler before its driven gear."""
    form = {"helix_angle": draw(st.sampled_from([0, 15, 30])), "pressure_angle": draw(st.sampled_from([20, 25]))}
    first = form | {"driver": draw(teeth), "driven": draw(teeth), "shift": [draw(shifts), draw(shifts)]}
    return [first, *({"on_idler": True, "driven": count} for count in draw(st.lists(teeth, max_size=1)))]


@st.composite
def internal_pairs(draw):
    driver, driven = draw(st.permutations([draw(teeth), draw(st.integers(90, 150))]))
    return [{"internal": True, "driver": driver, "driven": driven, "helix_angle": draw(st.sampled_from([0, 20]))}]


@st.composite
def planetary_sets(draw):
    sun, planet, step = draw(teeth), draw(st.integers(24, 40)), draw(st.integers(1, 4))
    ring = sun + 2 * planet
    forms = [{}, {"planet2": planet - step, "ring": ring - step}, {"planet2": planet - step, "ring2": ring - step}]
    stage = {"sun": sun, "planet": planet, "ring": ring, "planets": draw(st.integers(1, 5))} | draw(
        st.sampled_from(forms)
    )
    held, driving, _ = draw(st.permutations(["sun", "ring", "ring2" if "ring2" in stage else "carrier"]))
    return [stage | {"held": held, "input": driving}]


bevels = st.fixed_dictionaries(
    {"type": st.just("bevel"), "driver": teeth, "driven": teeth, "shaft_angle": st.sampled_from([45, 90, 120])}
)
worms = st.fixed_dictionaries(
    {"type": st.just("worm"), "driver": st.integers(1, 4), "driven": teeth, "hand": st.sampled_from(["left", "right"])}
)
sections = st.one_of(runs_of_gears(), internal_pairs(), planetary_sets(), st.tuples(bevels), st.tuples(worms))


@st.composite
def trains(draw):
    stages = [stage for section in draw(st.lists(sections, min_size=1, max_size=3)) for stage in section]
    places = st.integers(-100, 300)
    shafts = []
    for index in range(len(stages) + 1):
        has_two = 0 < index < len(stages) and not stages[index].get("on_idler")
        gears = [draw(places) for _ in range(1 + has_two)]
        shafts.append({"bearings": [0, 200], "gears": gears, "thrust_bearing": draw(st.integers(1, 2))})
    return {
        "stage": stages,
        "shaft": shafts,
        "module": draw(st.sampled_from([1, 2.5])),
        "mesh_angles": [draw(angles) for _ in stages],
        "rotation": draw(st.sampled_from(["cw", "ccw"])),
        draw(st.sampled_from(["torque", "output_torque"])): "20 Nm",
        "input_speed": 1000,
    }


def in_world(shaft, vector):
    return np.array(vector) @ np.array([shaft["frame"][name] for name in ("x", "y", "axis")])


@settings(max_examples=120, derandomize=True, deadline=None, database=None)
@given(trains())
def test_every_shaft_is_in_equilibrium_and_power_is_conserved(train):
    found = analyze(train).to_json()["designs"][0]
    shafts, stages = found["shafts"], found["stages"]
    assert [c["passed"] for c in found["checks"] if c["rule"].endswith("_balance")] == [True] * 3
    for index, shaft in enumerate(shafts):
        loads = [(load["point_mm"], load["force_n"]) for load in shaft["tooth_forces"]]
        loads += [([0, 0, bearing["position_mm"]], bearing["force_n"]) for bearing in shaft["bearings"]]
        size = sum(np.linalg.norm(force) for _, force in loads)
        # The teeth resist the input, drive the output, and cancel on every shaft between.
        sense = {0: -1, len(stages): 1}.get(index, 0) * np.sign(shaft["speed_rpm"])
        assert sum(np.array(force) for _, force in loads) == approx([0, 0, 0], abs=1e-9 * size)
        moment_nm = sum(np.cross(point, force) for point, force in loads) / 1000
        assert moment_nm == approx([0, 0, sense * shaft["torque_nm"]], abs=1e-9 * size)
    power_in, power_out = (shaft["torque_nm"] * abs(shaft["speed_rpm"]) for shaft in (shafts[0], shafts[-1]))
    worms_pass = np.prod([stage["efficiency"] for stage in stages if stage["type"] == "worm"])
    assert power_out == approx(power_in * worms_pass)
    assert shafts[0 if "torque" in train else -1]["torque_nm"] == approx(20)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(trains())
def test_meshing_teeth_touch_and_roll_together_in_space(train):
    found = analyze({key: value for key, value in train.items() if key != "shaft"}).to_json()["designs"][0]
    for index, stage in enumerate(found["stages"]):
        if "sun" in stage:
            continue
        points, forces, velocities = [], [], []
        for side, shaft in zip(("driver", "driven"), found["shafts"][index : index + 2], strict=True):
            (load,) = (load for load in shaft["tooth_forces"] if load["on"] == side)
            points.append(in_world(shaft, load["point_mm"]) + shaft["origin_mm"])
            forces.append(in_world(shaft, load["force_n"]))
            velocities.append(in_world(shaft, np.cross([0, 0, shaft["speed_rpm"] * pi / 30000], load["point_mm"])))
        assert points[0] == approx(points[1], abs=1e-6)
        assert forces[0] == approx(-forces[1], abs=1e-9 * stage["total_n"])
        sliding = np.linalg.norm(velocities[0] - velocities[1])
        assert sliding == approx(stage.get("sliding_speed_m_s", 0), abs=1e-9 * stage["velocity_m_s"])


def with_scaled_loads(shaft, factor):
    loads = [replace(load, force_n=tuple(factor * part for part in load.force_n)) for load in shaft.loads]
    return replace(shaft, loads=tuple(loads))


@pytest.mark.parametrize(
    ("spoil", "rule"),
    [
        (lambda shaft: replace(shaft, bearings=shaft.bearings[:1]), "force_balance"),
        (lambda shaft: with_scaled_loads(replace(shaft, bearings=()), 1.001), "moment_balance"),
        (lambda shaft: replace(shaft, speed_rpm=shaft.speed_rpm * 1.001), "power_balance"),
    ],
)
def test_each_balance_notices_a_wrong_result(spoil, rule):
    train = {"train": "20:60", "shaft": {"number": 2, "bearings": [0, 100], "gears": 30}}
    (design,) = analyze(train, power="100W", input_speed=1000).designs
    checks = balance_checks(design.stages, [design.shafts[0], spoil(design.shafts[1])])
    assert rule in [check.rule for check in checks if not check.passed]


@pytest.mark.parametrize("rotation", ["cw", "ccw"])
@pytest.mark.parametrize(
    "train", ["20:40,20:40,20:40", "20:40,bevel 20:40", "worm 2:30,20:40", "20:30:40,worm 2:30", "20:80i,20:40,20:rack"]
)
def test_open_hands_make_the_thrusts_on_a_shaft_oppose(train, rotation):
    (design,) = analyze(train, helix_angle=20, rotation=rotation, power="10W", input_speed=1000).designs
    for shaft in design.shafts[1 : len(design.stages)]:
        first, second = (load.force_n[2] for load in shaft.loads)
        assert first * second < 0


def test_gears_on_one_shaft_take_the_same_hand_and_herringbones_have_no_thrust():
    load = {"helix_angle": 20, "power": "10W", "input_speed": 1000}
    (helical,) = analyze("20:40,20:40", hand=["left", "right"], **load).designs
    assert [gear.hand for stage in helical.stages for gear in stage.gears] == ["left", "right", "right", "left"]
    assert helical.shafts[1].thrust_n == approx(helical.stages[0].forces.axial_n)
    (herringbone,) = analyze("20:40,20:40", type="herringbone", **load).designs
    assert [shaft.thrust_n for shaft in herringbone.shafts] == [0, 0, 0]


def test_a_rack_takes_the_whole_power():
    (design,) = analyze("20:40,25:rack", module=4, shift=[0, 0, 0.3], power="500W", input_speed=600).designs
    rack = design.stages[-1]
    assert (len(design.shafts), design.passed) == (2, True)
    assert rack.velocity_m_s == approx(pi * 0.1 * 5)
    assert rack.forces.tangential_n * rack.velocity_m_s == approx(500)


def test_the_bending_moment_of_a_straddled_gear():
    train = {"train": "20:60", "shaft": {"bearings": [0, 100], "gears": 30}}
    (design,) = analyze(train, power="100W", input_speed=1000).designs
    shaft, force_n = design.shafts[0], design.stages[0].forces.total_n
    assert [bearing.radial_n for bearing in shaft.bearings] == approx([0.7 * force_n, 0.3 * force_n])
    assert shaft.bending_moment_nm == approx(force_n * 0.03 * 0.07 / 0.1)
