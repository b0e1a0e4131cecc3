"""Bevel and worm geometry, and tooth forces, against Shigley's examples (second hand or recalled)."""

from math import cos, degrees, pi, radians, sin, tan

import numpy as np
import pytest
from pytest import approx

from gearopt.gears.bevel import BevelMesh
from gearopt.gears.cylindrical import Mesh
from gearopt.gears.forces import bevel_forces, cylindrical_force, worm_forces
from gearopt.gears.worm import WormMesh, recommended_worm_diameters_mm, usual_worm_diameter_mm

LBF, HP, FT_MIN = 4.448222, 745.6999, 0.00508


def test_helical_forces():
    mesh, torque = Mesh((18, 40), helix_rad=radians(30)), 750 / (1800 * pi / 30)
    force = cylindrical_force(mesh, 3, torque)
    found = force.tangential_n, force.radial_n, force.axial_n, force.total_n
    assert found == approx((127.6, 53.6, 73.7, 156.8), abs=0.06)
    assert cylindrical_force(mesh, 3, torque, herringbone=True).axial_n == 0


def test_shift_turns_the_force_but_does_not_change_it():
    forces = [cylindrical_force(Mesh((20, 50), shift=(x, x), helix_rad=0.4), 2, 100) for x in (0, 0.5)]
    assert forces[0].total_n == approx(forces[1].total_n)
    assert forces[0].radial_n < forces[1].radial_n


def test_bevel_forces():
    mesh, module = BevelMesh((15, 45)), 25.4 / 5
    width = 25.4 * (1.5 - 1.293) / sin(mesh.pitch_angles_rad[0]) * 2
    pinion, gear = bevel_forces(mesh, module, width, 5 * HP / (600 * pi / 30))
    assert np.array([gear.radial_n, gear.axial_n, gear.tangential_n]) / LBF == approx([46.8, 140.3, 406.2], abs=0.06)
    assert (pinion.radial_n, pinion.axial_n) == approx((gear.axial_n, gear.radial_n))


@pytest.mark.parametrize("shaft_deg", [30, 60, 90, 120, 150])
@pytest.mark.parametrize("teeth", [(20, 40), (40, 20), (25, 25)])
def test_pitch_cones_roll_on_each_other_at_any_shaft_angle(teeth, shaft_deg):
    mesh = BevelMesh(teeth, radians(shaft_deg))
    assert [2 * mesh.cone_distance * sin(angle) for angle in mesh.pitch_angles_rad] == approx(teeth)
    assert degrees(sum(mesh.pitch_angles_rad)) == approx(shaft_deg)
    assert sum(mesh.addenda) == approx(2)
    assert 1.3 < mesh.contact_ratio < 2


def test_standard_bevel_proportions():
    mesh = BevelMesh((20, 60))
    assert mesh.addenda[1] == approx(0.54 + 0.46 / 9)
    assert BevelMesh((60, 20)).addenda == approx(mesh.addenda[::-1])
    assert 4 * (mesh.dedenda(4)[0] - mesh.addenda[1]) == approx(0.188 * 4 + 0.05)
    assert mesh.max_face_width == approx(0.3 * np.hypot(10, 30))
    enough = BevelMesh((np.array([16, 15, 15, 14, 13, 30, 12]), np.array([16, 16, 17, 20, 29, 13, 99])))
    assert enough.has_enough_teeth.tolist() == [True, False, True, True, False, True, False]


def test_worm_forces_of_example_13_10():
    mesh, module = WormMesh((2, 30), 12, 14.5), 25.4 / 6
    worm, wheel = worm_forces(mesh, module, HP / (1200 * pi / 30), 0.03)
    assert mesh.center_distance / 6 == 3.5
    assert degrees(mesh.lead_angle_rad) == approx(9.46, rel=0.005)
    assert mesh.sliding_speed_m_s(module, 1200) / FT_MIN == approx(637, rel=0.005)
    found = np.array([worm.tangential_n, worm.total_n * cos(np.arctan(0.03)), worm.radial_n, wheel.tangential_n])
    assert found / LBF == approx([52.5, 278, 69.6, 264], rel=0.005)
    assert wheel.tangential_n / LBF * 2.5 == approx(660, rel=0.005)
    assert wheel.tangential_n / worm.tangential_n * 2 / 12 == approx(mesh.efficiency(0.03))


@pytest.mark.parametrize(
    ("lead_deg", "pressure_deg", "efficiency"),
    [(1, 14.5, 0.252), (2.5, 14.5, 0.457), (5, 14.5, 0.626), (7.5, 14.5, 0.713), (10, 14.5, 0.766),
     (15, 14.5, 0.827), (20, 20, 0.856), (30, 20, 0.887)],
)  # fmt: skip
def test_worm_efficiency_table(lead_deg, pressure_deg, efficiency):
    mesh = WormMesh((1, 40), 1 / tan(radians(lead_deg)), pressure_deg)
    assert mesh.efficiency(0.05) == approx(efficiency, abs=1e-3)
    assert mesh.back_efficiency(0.05) < mesh.efficiency(0.05)


def test_a_worm_locks_when_friction_beats_its_lead():
    mesh = WormMesh((1, 40), np.array([6.4, 6.5]))  # cos 14.5° / 0.15 = 6.45
    assert mesh.self_locking.tolist() == [False, True]


def test_the_worm_tooth_system_follows_the_lead_and_the_wheel():
    by_lead = WormMesh((1, 60), 1 / np.tan(np.radians([10, 20, 32, 38, 43])))
    assert by_lead.normal_pressure_angle_deg.tolist() == [14.5, 20, 25, 25, 30]
    assert (by_lead.dedendum > by_lead.addendum).all()
    assert by_lead.lead_suits_pressure_angle.all()
    by_wheel = WormMesh((1, np.array([40, 39, 20, 10, 9])), 10)
    assert by_wheel.normal_pressure_angle_deg.tolist() == [14.5, 20, 25, 30, 30]
    assert by_wheel.has_enough_teeth.tolist() == [True] * 4 + [False]


def test_the_usual_worm_is_in_the_middle_of_the_recommended_range():
    assert recommended_worm_diameters_mm(25.4) == approx((25.4 / 3, 25.4 / 1.7))
    diameter = usual_worm_diameter_mm(160)
    assert diameter == approx(np.mean(recommended_worm_diameters_mm((160 + diameter) / 2)))
