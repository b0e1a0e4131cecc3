"""Speed and torque, passed from the input along the train."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from gearopt.errors import concerning
from gearopt.request.load import Load
from gearopt.train.kinds.base import Duty, StageModel
from gearopt.train.stages import Stage, is_on_idler

_Models = Sequence[StageModel[Stage]]


def duties_along(models: _Models, load: Load) -> list[Duty]:
    """Return what reaches each stage, and then what leaves the last."""
    turns = _turns(models, load)
    speeds_rpm = [load.input_speed_rpm and load.input_speed_rpm * float(abs(each)) for each in turns]
    torques_nm = _torques_nm(models, speeds_rpm, load) if load.is_loaded else [None] * len(turns)
    # Whether each shaft is an idler's. The output is not, nor is the shaft that would follow it.
    idlers = [*(is_on_idler(model.stage) for model in models), False, False]
    return list(map(Duty, turns, speeds_rpm, torques_nm, pairwise(idlers)))


def _turns(models: _Models, load: Load) -> list[Fraction]:
    turns = [Fraction(load.rotation)]
    for number, model in enumerate(models, start=1):
        with concerning(f"stage {number}"):
            turns.append(turns[-1] * model.train_value(turns[-1]))
    return turns


def _torques_nm(models: _Models, speeds_rpm: Sequence[float | None], load: Load) -> Sequence[float | None]:
    gains = [1.0]
    for model, speed_rpm in zip(models, speeds_rpm, strict=False):
        gains.append(gains[-1] * model.torque_gain(speed_rpm or 0.0))
    input_nm = load.input_torque_nm or (load.output_torque_nm or 0.0) / gains[-1]
    return [input_nm * gain for gain in gains]
