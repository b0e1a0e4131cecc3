"""Gear sets that were built or published pass ISO 6336, once they have their own process, material and duty.

NREL 5 MW and DTU 10 MW are from github.com/gfsReboucas/Drivetrain; DTU's duty is recalled, and its material and life
are taken to be NREL's. The ID.3's teeth, faces and torque are from TUMFTM's Holistic-Electric-Powertrain-Component-
Design; its modules, helices and shifts are fitted or assumed. The SEW set is an example of fva-net/rexs-api-java.
"""

import pytest
from pytest import approx

import gearopt

GROUND = {"rating": "iso", "process": "ground", "material": "18CrNiMo7-6"}
WIND = GROUND | {"life": 175_200, "overload": 1.25}
NREL = WIND | {
    "train": "19/17/56 input=carrier, 18/36/93 input=carrier, 95:24",
    "power": "5000kW", "input_speed": 12.1, "module": [45, 21, 14], "helix_angle": [0, 0, 10],
    "shift": [0.617, 0.802, -0.501, 0.389, 0.504, 0.117, 0.669, 0.48], "face_width": [491, 550, 360],
    "stage": [{}, {"ring_material": "34CrNiMo6"}, {}],
}  # fmt: skip
DTU = WIND | {
    "train": "26/31/89x5 input=carrier, 26/41/109 input=carrier, 61:28",
    "power": "10000kW", "input_speed": 9.6, "module": [30, 20, 18], "helix_angle": [8, 8, 12],
    "shift": [0.2702, 0.2093, -0.1591, 0.2787, 0.1213, -0.0024, 0.1024, 0.2976], "face_width": [800, 520, 500],
}  # fmt: skip
ID3 = GROUND | {
    "train": "23:68,20:78", "torque": "310Nm", "input_speed": 4620, "life": 10, "module": [1.793, 2.61],
    "helix_angle": [23.4, 18.4], "shift": [0.41, -0.41, 0.53, -0.53], "face_width": [32, 45],
}  # fmt: skip
SEW = GROUND | {
    "train": "23:67,13:76,14:87", "torque": "4.7246Nm", "input_speed": 1400, "module": [1, 1.25, 1.5],
    "helix_angle": [30, 10, 10], "shift": [0.581, 0.5131, 0.521, -0.094, 0.536, -0.4815], "face_width": [11, 15, 36],
}  # fmt: skip


def strengths(gearbox):
    return [stage.strength for stage in gearopt.analyze(gearbox).best.stages]


@pytest.mark.parametrize("gearbox", [NREL, DTU, ID3], ids=["NREL", "DTU", "ID.3"])
def test_every_safety_is_above_one(gearbox):
    assert min(min(each.bending_safety + each.pitting_safety) for each in strengths(gearbox)) > 1


def test_the_last_nrel_stage_is_rated_as_its_designers_rated_it():
    assert strengths(NREL)[2].pitting_safety[1] == approx(1.81, rel=0.05)


def test_the_sew_set_bends_safely_but_pits_in_its_slow_stages():
    """Its file gives no material or life. It is rated here for 20,000 h."""
    found = strengths(SEW)
    assert [min(each.bending_safety) > 1.4 for each in found] == [True, True, True]
    assert [min(each.pitting_safety) > 1 for each in found] == [True, False, False]
