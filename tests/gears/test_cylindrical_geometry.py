"""Published geometry. Table figures are second hand, from reprints of the named sources."""

from math import degrees, pi, radians

import numpy as np
import pytest
from pytest import approx

from gearopt.gears.cylindrical import Mesh, rack_mesh, shift_sum_for, thinning_shift
from gearopt.gears.involute import inverse_involute, involute
from gearopt.gears.standards import ToothSystem, tooth_system


def in_mm(pair, module):
    return [module * length for length in pair]


def test_the_inverse_involute_is_exact_at_every_angle():
    angles = np.radians(np.linspace(2, 88, 500))
    assert inverse_involute(involute(angles)) == approx(angles, abs=1e-12)
    assert np.isnan(inverse_involute(np.array([-0.1, 0.0, np.nan]))).all()


def test_khk_shifted_spur_pair():
    mesh = Mesh((12, 24), shift=(0.6, 0.36))
    assert 3 * mesh.center_distance == approx(56.5, abs=1e-3)
    assert degrees(mesh.working_pressure_angle_rad) == approx(26.0888, abs=1e-3)
    assert mesh.center_distance - mesh.reference_center_distance == approx(0.83333, abs=1e-3)
    assert in_mm(mesh.base_diameters, 3) == approx([33.8289, 67.6579], abs=1e-3)
    assert in_mm(mesh.working_diameters, 3) == approx([37.667, 75.333], abs=1e-3)
    assert in_mm(mesh.outside_diameters, 3) == approx([44.840, 79.400], abs=1e-3)
    assert in_mm(mesh.root_diameters, 3) == approx([32.100, 66.660], abs=1e-3)
    assert mesh.contact_ratio == approx(1.202, abs=1e-3)
    assert mesh.root_clearances == approx((0.25, 0.25))


def test_khk_shifted_helical_pair():
    mesh = Mesh((12, 60), shift=(0.09809, 0), helix_rad=radians(30))
    assert 3 * mesh.center_distance == approx(125, abs=1.5e-3)
    assert degrees(mesh.transverse_pressure_angle_rad) == approx(22.79588, abs=1.5e-3)
    assert degrees(mesh.working_pressure_angle_rad) == approx(23.1126, abs=1.5e-3)
    assert mesh.center_distance - mesh.reference_center_distance == approx(0.09744, abs=1.5e-3)
    assert in_mm(mesh.pitch_diameters, 3) == approx([41.569, 207.846], abs=1.5e-3)
    assert in_mm(mesh.base_diameters, 3) == approx([38.322, 191.611], abs=1.5e-3)
    assert in_mm(mesh.working_diameters, 3) == approx([41.667, 208.333], abs=1.5e-3)
    assert in_mm(mesh.outside_diameters, 3) == approx([48.154, 213.842], abs=1.5e-3)
    assert in_mm(mesh.root_diameters, 3) == approx([34.658, 200.346], abs=1.5e-3)
    assert (mesh.contact_ratio, mesh.overlap_ratio(20 / 3)) == approx((1.294, 1.061), abs=1.5e-3)


def test_sdp_shifted_internal_pair():
    mesh = Mesh((16, -24), shift=(0, -0.5))
    assert 3 * mesh.center_distance == approx(-13.1683, abs=1e-3)
    assert mesh.center_distance - mesh.reference_center_distance == approx(-0.389426, abs=1e-3)  # recalled
    assert degrees(mesh.working_pressure_angle_rad) == approx(31.0937, abs=1e-3)
    assert in_mm(mesh.base_diameters, 3) == approx([45.105, -67.658], abs=1e-3)
    assert in_mm(mesh.working_diameters, 3) == approx([52.673, -79.010], abs=1e-3)
    assert in_mm(mesh.outside_diameters, 3) == approx([54, -69])
    assert in_mm(mesh.root_diameters, 3) == approx([40.5, -82.5])


def test_shigley_pair_mounted_too_far_apart():
    mesh = Mesh((16, 40), center=14.25 * 2)
    assert in_mm(mesh.working_diameters, 1 / 2) == approx([8.143, 20.357], abs=1e-3)
    assert degrees(mesh.working_pressure_angle_rad) == approx(22.60, abs=0.005)
    assert mesh.outside_diameters == (18, 42)


@pytest.mark.parametrize(("teeth", "center"), [((16, 40), 28.5), ((20, -60), 19.7)])
def test_backlash_is_the_working_pitch_less_both_teeth(teeth, center):
    mesh = Mesh(teeth, center=center)
    thinner = involute(radians(20)) - involute(mesh.working_pressure_angle_rad)
    thicknesses = [d * (pi / (2 * z) + thinner) for d, z in zip(mesh.working_diameters, teeth, strict=True)]
    assert mesh.backlash == approx(pi * mesh.working_diameters[0] / teeth[0] - sum(thicknesses))
    assert mesh.backlash > 0


def test_thinning_both_gears_gives_the_backlash_asked_for():
    shift = thinning_shift(0.1, ToothSystem())
    assert Mesh((20, 50), shift=(shift, shift), center=35).backlash == approx(0.1)


def test_shigley_helical_pitches():
    mesh = Mesh((17, 34), helix_rad=radians(30))
    pitches = mesh.transverse_pitch, mesh.axial_pitch, mesh.normal_base_pitch
    assert in_mm(pitches, 1 / 5) == approx([0.7255, 1.257, 0.590], abs=5e-4)
    assert in_mm(mesh.pitch_diameters, 1 / 5) == approx([3.926, 7.852], abs=5e-4)


def test_a_rack_has_the_contact_of_a_straight_flank():
    angle = radians(20)
    path = np.sqrt(11**2 - (10 * np.cos(angle)) ** 2) - 10 * np.sin(angle) + 1 / np.sin(angle)
    assert rack_mesh(20).contact_ratio == approx(path / (pi * np.cos(angle)), abs=1e-5)


@pytest.mark.parametrize("teeth", [(19, 47), (47, 19), (23, -80)])
def test_the_shift_sum_closes_the_centre_distance(teeth):
    center = abs(sum(teeth)) / 2 / np.cos(0.3) + np.array([-0.3, 0, 0.8])
    total = shift_sum_for(teeth, center, helix_rad=0.3)
    assert abs(Mesh(teeth, shift=(0.2, total - 0.2), helix_rad=0.3).center_distance) == approx(center)
    assert total[1] == 0


def test_impossible_geometry_is_nan_and_silent():
    assert np.isnan(Mesh((10, 10), shift=(-2, -2)).contact_ratio)
    assert np.isnan(Mesh((10, 40), center=10).contact_ratio)
    assert np.isnan(Mesh((10, -20)).contact_ratio)


@pytest.mark.parametrize("stub", [False, True])
@pytest.mark.parametrize("angle", [14.5, 20, 22.5, 25, 30])
def test_standard_fillets_fit_their_space_and_clear_the_working_depth(angle, stub):
    system = tooth_system(angle, stub)
    assert 0 < system.root_radius <= system.full_root_radius
    assert system.straight_depth >= system.addendum - 0.005
