"""Published limits. Table figures are second hand, from reprints of the named sources."""

from math import ceil, degrees, floor, inf, radians

import numpy as np
import pytest
from pytest import approx

from gearopt.gears import limits
from gearopt.gears.cylindrical import Mesh, rack_mesh
from gearopt.gears.standards import ToothSystem, tooth_system


def test_shigley_interference_table():
    assert [floor(limits.largest_mate(z)) for z in range(13, 18)] == [16, 26, 45, 101, 1309]
    assert limits.largest_mate(18) == inf
    assert ceil(limits.min_pinion_teeth(1, tooth_system(14.5))) == 23
    helical = {"helix_rad": radians(30)}
    assert limits.min_pinion_teeth(1, **helical) == approx(8.48, abs=0.005)
    assert limits.min_pinion_teeth(inf, **helical) == approx(11.5, abs=0.05)
    assert limits.largest_mate(9, **helical) == approx(12.02, abs=0.005)


@pytest.mark.parametrize("helix_deg", [0, 15, 30])
@pytest.mark.parametrize("system", [tooth_system(14.5), tooth_system(20, True), tooth_system(25), tooth_system(30)])
def test_interference_is_the_largest_mate_rule_either_way_round(system, helix_deg):
    first, second = (grid.ravel() for grid in np.mgrid[4:60, 4:300])
    most = limits.largest_mate(np.minimum(first, second), system, radians(helix_deg))
    mesh = Mesh((first, second), system, helix_rad=radians(helix_deg))
    assert (limits.clears_interference(mesh) == (np.maximum(first, second) <= most + 1e-9)).all()


def test_a_pinion_is_undercut_when_it_cannot_clear_a_rack():
    mesh = rack_mesh(np.arange(8, 30), shift=0.1, helix_rad=0.2)
    assert (limits.is_undercut(mesh)[0] == ~limits.clears_interference(mesh)).all()
    assert limits.is_undercut(mesh)[0].sum() == 7


@pytest.mark.parametrize(
    ("ring", "involute", "trochoid", "trimming"),
    [(60, 21, 51, 43), (80, 20, 72, 64), (100, 19, 92, 84),
     (120, 19, 112, 104), (160, 19, 152, 144), (200, 18, 192, 184)],
)  # fmt: skip
def test_khk_pinions_permitted_in_a_ring(ring, involute, trochoid, trimming):
    pinions = np.arange(10, ring)
    mesh = Mesh((pinions, -ring))
    assert pinions[limits.clears_involute(mesh)].min() == involute
    assert pinions[limits.clears_trochoid(mesh)].max() == trochoid
    assert pinions[limits.clears_trimming(mesh)].max() == trimming


@pytest.mark.parametrize(
    ("pinion", "ring_shift", "angle_deg", "center", "contact_ratio"),
    [
        (49, -1.00, 61.0605, -0.971, 1.105),
        (48, -0.60, 46.0324, -1.354, 1.512),
        (47, -0.40, 37.4155, -1.775, 1.726),
        (46, -0.30, 32.4521, -2.227, 1.835),
        (45, -0.20, 28.2019, -2.666, 1.933),
        (44, -0.11, 24.5356, -3.099, 2.014),
        (43, -0.06, 22.3755, -3.557, 2.053),
        (42, -0.01, 20.3854, -4.010, 2.088),
    ],
)
def test_sdp_rings_with_few_more_teeth_than_their_pinions(pinion, ring_shift, angle_deg, center, contact_ratio):
    mesh = Mesh((pinion, -50), shift=(0, ring_shift))
    found = degrees(mesh.working_pressure_angle_rad), mesh.center_distance, mesh.contact_ratio
    assert found == approx((angle_deg, center, contact_ratio), abs=6e-4)
    assert limits.clears_interference(mesh)
    assert not limits.clears_trimming(mesh)


def test_iso_tr_6336_30_form_circles():
    rack, tips = ToothSystem(20, 1, 1.4, 0.39), (159.66 / 8, 872.35 / 8)
    mesh = Mesh((17, 103), rack, (0.11779, -0.02748), radians(15.8), 500 / 8, tips)
    assert np.multiply(8, mesh.root_diameters) == approx([120.825, 833.515], abs=2e-3)
    assert np.multiply(8, limits.root_form_diameters(mesh)) == approx([132.248, 839.084], abs=2e-3)
    assert np.multiply(8, limits.active_root_diameters(mesh)) == approx([132.921, 845.225], abs=2e-3)


def test_nrel_5mw_output_stage_as_kisssoft_reports_it():
    mesh = Mesh((24, 95), ToothSystem(), (0.48, 0.6691), radians(10), 861 / 14, (380.747 / 14, 1395.376 / 14))
    assert np.multiply(14, limits.tip_thickness(mesh)) == approx([8.800, 11.034], abs=3e-3)
    assert np.multiply(14, limits.root_form_diameters(mesh)) == approx([328.991, 1341.487], abs=3e-3)
    assert np.multiply(14, limits.active_root_diameters(mesh)) == approx([330.798, 1348.584], abs=3e-3)
    assert limits.sound_when_shifted(mesh)


def test_specific_sliding_follows_from_the_surface_speeds():
    # 20:40: contact starts 2.529 before the pitch point, where the flanks' radii are 3.420 and 6.840.
    pinion, gear = 3.4202 - 2.5293, (6.8404 + 2.5293) / 2
    assert limits.specific_sliding(Mesh((20, 40)))[0] == approx((pinion - gear) / pinion, rel=1e-3)
    assert limits.specific_sliding(Mesh((40, 20))) == approx(limits.specific_sliding(Mesh((20, 40)))[::-1])
    assert limits.specific_sliding(Mesh((12, 60)))[0] == -inf


@pytest.mark.parametrize(
    ("teeth", "shift"),
    [((12, 40), (0.2, 0.5)), ((12, 40), (0.9, -0.5)), ((18, 100), (0.01, 0)), ((10, 10), (-2, -2))],
    ids=["undercut", "pointed", "sliding", "impossible"],
)
def test_unsound_shifts_are_refused(teeth, shift):
    assert not limits.sound_when_shifted(Mesh(teeth, shift=shift))
