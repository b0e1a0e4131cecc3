"""The analysis checks itself: the forces, moments and power that it found must add up.

Torques come from the ratios, and tooth forces from each type's own formulas, placed in space. The two meet
only here, so a wrong sign, radius or position shows.
"""

from collections.abc import Sequence
from math import hypot

from gearopt.request.load import RAD_S_PER_RPM
from gearopt.train.geometry.vectors import Vector, add, length
from gearopt.train.mechanics.shafts import forces_on, moment_nm
from gearopt.train.results.findings import Check, ShaftResult, StageResult

TOLERANCE = 1e-7
_Forces = Sequence[tuple[Vector, Vector]]


def balance_checks(stages: Sequence[StageResult], shafts: Sequence[ShaftResult]) -> list[Check]:
    """Return the force, moment and power balances of a loaded train."""
    meshes = [[(load.point_mm, load.force_n) for load in stage.loads] for stage in stages]
    mounted = [forces_on(shaft) for shaft in shafts if shaft.bearings]
    # The motor's torque on the input and the machine's on the output are all that teeth do not supply.
    outside_nm = [0.0] * len(shafts)
    outside_nm[0] += _along_rotation_nm(shafts[0])
    if len(shafts) > len(stages):
        outside_nm[-1] -= _along_rotation_nm(shafts[-1]) * _output_sense(stages)
    moments = [_moment_error(forces, 0.0) for forces in meshes]
    for shaft, torque_nm in zip(shafts, outside_nm, strict=True):
        moments.append(_moment_error(forces_on(shaft), torque_nm, about_axis_only=not shaft.bearings))
    return [
        _check("force", [_force_error(forces) for forces in meshes + mounted]),
        _check("moment", moments),
        _check("power", [_power_error(stages, shafts, outside_nm)]),
    ]


def _along_rotation_nm(shaft: ShaftResult) -> float:
    return (shaft.torque_nm or 0.0) * (1 if shaft.turns > 0 else -1)


def _output_sense(stages: Sequence[StageResult]) -> int:
    """Return -1 when a second drive turns the output against the torque that the teeth put on it."""
    return -1 if (stages[0].power_w or 0.0) + sum(stage.power_gain_w for stage in stages) < 0 else 1


def _force_error(forces: _Forces) -> float:
    return length(add(*(force for _, force in forces))) / sum(length(force) for _, force in forces)


def _moment_error(forces: _Forces, torque_nm: float, about_axis_only: bool = False) -> float:
    x, y, z = moment_nm(forces)
    size_nm = sum(hypot(*point[:2]) * length(force) for point, force in forces) / 1000
    left_nm = abs(z + torque_nm) if about_axis_only else hypot(z + torque_nm, x, y)
    return left_nm / size_nm


def _power_error(stages: Sequence[StageResult], shafts: Sequence[ShaftResult], outside_nm: list[float]) -> float:
    flows_w = [stage.power_gain_w for stage in stages]
    for shaft, torque_nm in zip(shafts, outside_nm, strict=True):
        flows_w.append(torque_nm * (shaft.speed_rpm or 0.0) * RAD_S_PER_RPM)
    return abs(sum(flows_w)) / max(map(abs, flows_w)) if any(flows_w) else 0.0  # no power flows in a stall


def _check(quantity: str, errors: list[float]) -> Check:
    wrong = [error for error in errors if not error <= TOLERANCE]
    if wrong:
        message = f"the {quantity} balance is out by {wrong[0]:.2g} of the whole: do not trust these forces"
    else:
        message = f"the {quantity} balance closes"
    return Check(f"{quantity}_balance", not wrong, message)
