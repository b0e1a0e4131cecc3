"""The form of a rule that ties stages together."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gearopt.arrays import Bools, take
from gearopt.search.sizing.trains import SizedTrains


@dataclass(frozen=True)
class TrainRule:
    """A step that can be taken once these positions are sized. It drops trains, or raises their cost."""

    positions: tuple[int, ...]
    apply: Callable[[SizedTrains], SizedTrains]
    on_width: bool = False  # a wider face may mend a breach, so the sizer leaves it until last


def rule(positions: tuple[int, ...], holds: Callable[[SizedTrains], Bools], on_width: bool = False) -> TrainRule:
    return TrainRule(positions, lambda trains: take(trains, np.broadcast_to(holds(trains), len(trains))), on_width)
