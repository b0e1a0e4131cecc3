"""Sizes and clearances, against figures worked by hand."""

from math import hypot, pi

import numpy as np
import pytest
from pytest import approx

from gearopt import analyze
from gearopt.gears.cylindrical import Mesh
from gearopt.train.geometry.bodies import cylindrical_body
from gearopt.train.geometry.layout import box_mm, far_gaps_mm, fits, folds, neighbour_gaps_mm
from gearopt.train.geometry.placement import place


def analysis(train, **options):
    return analyze(train, **options).designs[0].analysis


def bodies(*pairs, module_mm=1):
    return [cylindrical_body(Mesh(teeth), module_mm, 10, (7800, 7800)) for teeth in pairs]


def test_the_order_of_stages_decides_whether_a_gear_clears_the_next_shaft():
    assert min(neighbour_gaps_mm(*bodies((16, 96), (16, 80)), 0, 0)) == -1
    assert min(neighbour_gaps_mm(*bodies((16, 80), (16, 96)), 0, 10)) == 56 - 41 - 5
    assert "shaft_clearance" in [check.rule for check in analysis("16:96,16:80").warnings]
    assert "shaft_clearance" not in [check.rule for check in analysis("16:80,16:96").warnings]


def test_an_in_line_pair_is_exempt_and_is_folded_back():
    found = analysis("16:100,20:96", inline=True, shaft_clearance=10, face_width=10)
    assert found.passed
    assert found.box_mm == approx((49 + 58 + 51, 102, 20))
    assert found.shafts[0].origin_mm == approx(found.shafts[-1].origin_mm)


def test_a_tight_fold_runs_a_gear_into_a_shaft_beyond_its_neighbour():
    stages = bodies((20, 60), (20, 80))

    def least_gap_mm(angle_deg):
        return min(gap_mm for _, _, gap_mm in far_gaps_mm(stages, place(stages, (0, angle_deg)), [0, 0, 0]))

    assert least_gap_mm(90) == approx(hypot(40, 50) - 41)
    assert least_gap_mm(150) < 0


@pytest.mark.parametrize(
    ("train", "diameters"),
    [
        ("20:60", [20, 60]),
        ("20:50:30", [20, 50, 30]),
        ("20:80i", [20, 88, -80]),
        ("18/27/72", [18, 27, 27, 27, 80, -72]),
        ("18/42+21/81", [18, 42, 42, 42, 21, 21, 21, 89, -81]),
    ],
)
def test_volume_is_the_sum_of_pitch_cylinders_and_rims(train, diameters):
    found = analysis(train, face_width=10)
    assert found.volume_mm3 == approx(sum(pi / 4 * d * abs(d) * 10 for d in diameters))
    assert found.mass_kg == approx(found.volume_mm3 * 7830e-9)
    assert found.part_count == sum(d > 0 for d in diameters)


def test_boxes_of_one_stage():
    assert analysis("20:60", face_width=10).box_mm == approx((82, 62, 10))
    assert analysis("20:60", face_width=10, mesh_angles=90).box_mm == approx((62, 82, 10))
    assert analysis("18/27/72", face_width=10).box_mm == approx((80, 80, 10))
    assert analysis("worm 2:30", worm_diameter=10).box_mm == approx((42, 12, 32))


def test_the_box_only_grows_as_stages_are_added():
    stages = ["20:60", "bevel 20:40", "18/27/72", "worm 2:30", "20:80i", "30:20"]
    boxes = [analysis(",".join(stages[:count]), mesh_angles=30).box_mm for count in range(1, 7)]
    assert (np.diff(boxes, axis=0) >= 0).all()


def test_columns_of_candidates_agree_with_the_analysis_of_each():
    modules = np.array([1.0, 2.5])
    stages = bodies((20, 60), (18, 72), (20, 90), module_mm=modules)
    for angles in folds(["offset"] * 3):
        boxes = np.transpose(box_mm(stages, angles))
        for module, box in zip(modules, boxes, strict=True):
            found = analysis("20:60,18:72,20:90", module=float(module), face_width=10, mesh_angles=angles)
            assert found.box_mm == approx(box)


def test_a_box_fits_in_any_orientation_with_inclusive_limits():
    assert fits((np.array([30, 31]), 10, 20), (20, 30, 10)).tolist() == [True, False]
