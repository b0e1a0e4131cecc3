"""Results saved in a released format open whole. These files are never regenerated: a new format gets a new folder."""

import json
from pathlib import Path

import pytest

import gearopt

SAVED = sorted(Path(__file__).parent.glob("format-*/*.json"))
DESCRIPTION = (
    "type", "driver", "driven", "sun", "planet", "ring", "planets", "module_mm", "helix_deg", "face_width_mm", "parts",
)  # fmt: skip


def described(design):
    return design["ratio"], [[stage.get(key) for key in DESCRIPTION] for stage in design["stages"]]


@pytest.mark.parametrize("path", SAVED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_saved_result_opens_and_can_be_solved_again(path):
    saved = json.loads(path.read_text(encoding="utf-8"))["designs"][0]
    reopened = gearopt.analyze(path).to_json()["designs"][0]
    assert described(reopened) == described(saved)
    assert reopened["shafts"][-1].get("torque_nm") == pytest.approx(saved["shafts"][-1].get("torque_nm"))
    assert gearopt.solve(path).status == "optimal"
