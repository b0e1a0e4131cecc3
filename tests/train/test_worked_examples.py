"""Textbook problems in geometry, motion and forces, through `analyze`.

The figures are those of Shigley's chapter 13 and of university tutorials, second hand, and recomputed without
the rounding of their sources.
"""

from fractions import Fraction

import pytest
from pytest import approx

from gearopt import analyze

INCH = 25.4
LBF = 4.4482216


def design(train, **options):
    return analyze(train, **options).to_json()["designs"][0]


def stage(train, **options):
    return design(train, **options)["stages"][0]


def each(records, key):
    return [record[key] for record in records]


def not_passed(train, **options):
    return {check["rule"] for check in design(train, **options)["checks"] if not check["passed"]}


@pytest.mark.parametrize(
    ("clear", "interfering", "options"),
    [
        ("13:13", "12:12", {}),
        ("16:64", "15:60", {}),
        ("18:rack", "17:rack", {}),
        ("23:23", "22:22", {"pressure_angle": 14.5}),
        ("13:16", "13:17", {}),
        ("16:13", "17:13", {}),
        ("9:9", "8:8", {"helix_angle": 30}),
        ("12:rack", "11:rack", {"helix_angle": 30}),
        ("9:12", "9:13", {"helix_angle": 30}),
        ("14:rack", "13:rack", {"stub": True}),
    ],
)
def test_interference_limits(clear, interfering, options):
    assert "interference" not in not_passed(clear, **options)
    assert "interference" in not_passed(interfering, **options)


@pytest.mark.parametrize(
    ("train", "options", "center_mm"),
    [
        ("22:40", {"module": 6}, 186),
        ("20:64", {"circular_pitch": 78.54}, 1050),
        ("35:70", {"circular_pitch": 30}, 501.3),
        ("16:40", {"diametral_pitch": 2}, 14 * INCH),
    ],
)
def test_centre_distances(train, options, center_mm):
    assert stage(train, **options)["center_distance_mm"] == approx(center_mm, abs=0.05)


def test_proportions_and_direction_of_a_pair():
    found = design("28:42", module=2, input_speed=126, rotation="cw")
    (mesh,) = found["stages"]
    assert each(mesh["gears"], "pitch_diameter_mm") == [56, 84]
    assert (mesh["addenda_mm"], mesh["dedenda_mm"]) == ([2, 2], [2.5, 2.5])
    assert mesh["circular_pitch_mm"] == approx(6.283, abs=1e-3)
    assert mesh["tooth_thicknesses_mm"] == approx([3.142, 3.142], abs=1e-3)
    assert mesh["center_distance_mm"] == 70
    assert each(found["shafts"], "speed_rpm") == [-126, 84]


def test_pitch_diameter_and_circular_pitch():
    mesh = stage("50:50", module=5)
    assert (mesh["gears"][0]["pitch_diameter_mm"], mesh["circular_pitch_mm"]) == approx((250, 15.71), abs=5e-3)


def test_two_stages_whose_first_interferes_are_still_analysed():
    found = design("16:192,20:200", module="1.5,2.5", input_speed=3600, power="4.25kW")
    assert each(found["shafts"], "speed_rpm") == approx([3600, -300, 30])
    assert each(found["stages"], "center_distance_mm") == [156, 275]
    assert each(found["stages"], "velocity_m_s") == approx([4.52, 0.785], abs=5e-3)
    assert each(found["shafts"], "torque_nm")[:2] == approx([11.27, 135.28], abs=5e-3)
    assert each(found["stages"], "tangential_n") == approx([939.46, 5411.27], abs=5e-3)
    assert each(found["stages"], "radial_n") == approx([341.93, 1969.54], abs=5e-3)
    failed = [c for c in found["checks"] if not c["passed"] and c["severity"] == "failure"]
    assert [(check["rule"], check["stage"]) for check in failed] == [("interference", 1)]


@pytest.mark.parametrize(
    ("train", "options", "speeds_rpm", "train_value"),
    [
        ("20:36", {"input_speed": 360}, [360, -200], "-5/9"),
        ("20:40:60:70", {"input_speed": 500, "rotation": "cw"}, [-500, 250, -166.67, 142.86], "-2/7"),
        ("20:30,40:60", {"input_speed": 180}, [180, -120, 80], "4/9"),
        ("20:80i", {"input_speed": 100}, [100, 25], "1/4"),
    ],
)
def test_speeds_and_train_values(train, options, speeds_rpm, train_value):
    found = design(train, **options)
    assert each(found["shafts"], "speed_rpm") == approx(speeds_rpm, abs=5e-3)
    assert found["train_value"] == train_value
    assert Fraction(found["ratio"]) == 1 / abs(Fraction(train_value))


def test_contact_ratio():
    mesh = stage("20:36", module=2.5)
    assert (mesh["center_distance_mm"], mesh["path_of_contact_mm"]) == approx((70, 11.99), abs=5e-3)
    assert mesh["contact_ratio"] == approx(1.625, abs=5e-4)


def test_a_pair_mounted_too_far_apart():
    mesh = stage("16:40", diametral_pitch=2, center_distance="14.25in")
    assert mesh["circular_pitch_mm"] / INCH == approx(1.571, abs=5e-4)
    assert [d / 2 / INCH for d in mesh["base_diameters_mm"]] == approx([3.759, 9.397], abs=5e-4)
    assert [d / INCH for d in mesh["working_diameters_mm"]] == approx([8.143, 20.357], abs=5e-4)
    assert mesh["working_pressure_angle_deg"] == approx(22.60, abs=5e-3)


def test_helical_pitches_from_the_transverse_pitch():
    mesh = stage("18:36", helix_angle=25, diametral_pitch=6, transverse=True)
    pitches = [mesh[f"{name}_pitch_mm"] / INCH for name in ("transverse", "circular", "axial")]
    assert mesh["gears"][0]["pitch_diameter_mm"] == approx(3 * INCH)
    assert pitches == approx([0.5236, 0.4745, 1.123], rel=2e-4)
    assert (mesh["diametral_pitch"], mesh["transverse_pressure_angle_deg"]) == approx((6.620, 21.88), abs=5e-3)


def test_helical_pitches_from_the_normal_pitch():
    mesh = stage("17:34", helix_angle=30, diametral_pitch=5)
    pitches = [mesh[f"{name}_pitch_mm"] / INCH for name in ("circular", "transverse", "axial", "base")]
    assert pitches == approx([0.6283, 0.7255, 1.257, 0.590], abs=5e-4)
    assert mesh["transverse_diametral_pitch"] == approx(4.330, abs=5e-4)
    assert mesh["transverse_pressure_angle_deg"] == approx(22.80, abs=5e-3)
    assert (mesh["addenda_mm"][0], mesh["dedenda_mm"][0]) == approx((0.2 * INCH, 0.25 * INCH))
    assert [d / INCH for d in each(mesh["gears"], "pitch_diameter_mm")] == approx([3.926, 7.852], abs=5e-4)


def test_planetary_speeds():
    found = design("20/30/80", input_speed=100, rotation="cw")
    assert found["shafts"][-1]["speed_rpm"] == approx(-20)
    assert each(found["stages"][0]["gears"], "speed_rpm") == approx([-100, 33.33, 0], abs=5e-3)


def test_forces_on_a_pair():
    found = design("20:50", module=6, power="5kW", input_speed=200)
    assert each(found["shafts"], "torque_nm") == approx([238.73, 596.83], abs=5e-3)
    assert each(found["shafts"], "speed_rpm") == [200, -80]
    (mesh,) = found["stages"]
    assert (mesh["tangential_n"], mesh["radial_n"], mesh["axial_n"]) == approx((3978.9, 1448.2, 0), abs=0.05)


@pytest.mark.parametrize(
    ("train", "module", "power", "speed", "angle", "torques_nm", "forces_n", "idler_n"),
    [
        ("40:70:50", 5, "3.2kW", 625, -90, [48.89, 0, 61.12], [488.92, 177.95], 943.1),
        ("35:70:40", 6, "5kW", 500, 90, [95.49, 0, 109.13], [909.46, 331.02], 818.0),
        ("20:50:30", 2.5, "2.5kW", 1750, 90, [13.64, 0, 20.46], [545.7, 198.6], 490.8),
    ],
)
def test_an_idlers_load_depends_on_its_side(train, module, power, speed, angle, torques_nm, forces_n, idler_n):
    found = design(train, module=module, power=power, input_speed=speed, mesh_angles=[0, angle])
    assert each(found["shafts"], "torque_nm") == approx(torques_nm, abs=5e-3)
    for mesh in found["stages"]:
        assert [mesh["tangential_n"], mesh["radial_n"]] == approx(forces_n, abs=0.05)
    assert found["shafts"][1]["load_n"] == approx(idler_n, abs=0.05)
    assert found["passed"]


def test_forces_in_a_compound_train():
    found = design("18:32,18:48", module=12, power="150kW", input_speed=1800)
    assert each(found["shafts"], "torque_nm")[:2] == approx([795.77, 1414.7], abs=0.05)
    assert each(found["stages"], "tangential_n") == approx([7368.3, 13099.2], abs=0.05)
    assert each(found["stages"], "radial_n") == approx([2681.8, 4767.7], abs=0.05)
    assert found["passed"]


def test_an_overhung_helical_pinion():
    train = {"train": "18:36", "shaft": [{"bearings": [0, 250], "gears": [325]}]}
    found = design(train, module=3, helix_angle=30, hand="right", rotation="cw", power="750W", input_speed=1800)
    mesh, shaft = found["stages"][0], found["shafts"][0]
    forces = [mesh[f"{name}_n"] for name in ("tangential", "radial", "axial", "total")]
    assert mesh["gears"][0]["pitch_diameter_mm"] == approx(62.35, abs=5e-3)
    assert forces == approx([127.6, 53.6, 73.7, 156.8], abs=0.05)
    assert shaft["torque_nm"] == approx(3.979, abs=5e-4)
    first, second = (list(map(abs, force)) for force in each(shaft["bearings"], "force_n"))
    assert first == approx([6.9, 38.3, 73.7], abs=0.05)
    assert second == approx([60.5, 165.9, 0], abs=0.05)
    # At the second bearing, from the first one's reaction alone.
    assert shaft["bending_moment_nm"] == approx(0.25 * (6.9**2 + 38.3**2) ** 0.5, rel=2e-3)


def test_the_bearings_of_a_bevel_gear():
    train = {
        "stage": {"type": "bevel", "driver": 15, "driven": 45, "diametral_pitch": 5, "mean_radius": "1.293in"},
        "shaft": {"number": 2, "bearings": ["0in", "6.125in"], "gears": "3.793in", "thrust_bearing": 2},
    }
    found = design(train, power="5hp", input_speed=600)
    mesh, shaft = found["stages"][0], found["shafts"][1]

    def in_the_books_axes(force_n):
        """There the gear's shaft runs along -y, and the mesh is on +x."""
        x, y, z = (part / LBF for part in force_n)
        return [-x, -z, -y]

    assert mesh["pitch_angles_deg"] == approx([18.43, 71.57], abs=5e-3)
    assert mesh["velocity_m_s"] * 60 / 0.3048 == approx(406.2, abs=0.05)
    assert in_the_books_axes(shaft["force_n"]) == approx([-46.8, -140.3, 406.2], abs=0.05)
    assert shaft["torque_nm"] / (LBF * 0.0254) == approx(1576, abs=0.5)
    near_apex, behind_gear = map(in_the_books_axes, each(shaft["bearings"], "force_n"))
    assert behind_gear == approx([118, 140, -251], abs=0.6)
    assert near_apex == approx([-71, 0, -155], abs=0.6)


def test_worm_forces():
    """Shigley's Example 13-10; its figures are recalled."""
    worm = {"type": "worm", "starts": 2, "wheel": 30, "diametral_pitch": 6, "worm_diameter": "2in", "friction": 0.03}
    found = design({"stage": worm}, pressure_angle=14.5, power="1hp", input_speed=1200)
    (mesh,) = found["stages"]
    forces = [mesh[f"{name}_n"] / LBF for name in ("tangential", "normal", "radial", "axial")]
    assert (mesh["center_distance_mm"] / INCH, mesh["lead_angle_deg"]) == approx((3.5, 9.46), abs=5e-3)
    assert mesh["sliding_speed_m_s"] * 60 / 0.3048 == approx(637, rel=5e-3)
    assert forces == approx([52.5, 278, 69.6, 264], rel=5e-3)
    assert found["shafts"][1]["torque_nm"] / (LBF * 0.0254) == approx(660, rel=5e-3)
