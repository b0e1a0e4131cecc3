"""What a train feels like from its ends: the play at its output and the inertia at its input."""

from collections.abc import Sequence

from gearopt.train.kinds.inertia import INERTIA_KEY
from gearopt.train.results.findings import ShaftResult, StageResult


def output_play_rad(stages: Sequence[StageResult], shafts: Sequence[ShaftResult]) -> tuple[float, float]:
    """Return the least and the greatest play of the output while the input is held, from the teeth alone."""
    # A rack's play is that of its pinion, on the last shaft.
    outputs = [*shafts[1:], shafts[-1]]
    reductions = [abs(float(shaft.turns / shafts[-1].turns)) for shaft in outputs]
    plays = [(stage.play_rad, each) for stage, each in zip(stages, reductions, strict=False) if stage.play_rad]
    least, most = (sum(play[limit] / reduction for play, reduction in plays) for limit in (0, 1))
    return least, most


def input_inertia_kg_m2(stages: Sequence[StageResult]) -> float:
    """Return the inertia of all the gears, as the input feels it."""
    shares = (figure.value for stage in stages for figure in stage.figures if figure.key == INERTIA_KEY)
    return sum(share for share in shares if isinstance(share, float))
