"""The hands of helical gears, chosen so that the thrusts on a shared shaft oppose each other."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeGuard

from gearopt.train.kinds import model_of
from gearopt.train.kinds.base import StageModel
from gearopt.train.stages import CylindricalStage, PlanetaryStage, Stage


def with_hands(models: Sequence[StageModel[Stage]], spins: Sequence[int]) -> list[StageModel[Stage]]:
    """Return the stages with every open hand chosen. `spins` say which way each one's driver turns.

    Hands follow from a neighbour whose thrust is settled. Where there is none, the first is right-handed.
    """
    models = list(models)

    def settle(index: int, flip: bool) -> None:
        stage = models[index].stage
        if _hand_is_open(stage):
            models[index] = model_of(replace(stage, hand="left" if flip else "right"), models[index].load)

    def follow(settled: int, index: int) -> None:
        first, second = sorted((settled, index))
        together = models[first].thrust_senses(spins[first])[1] * models[second].thrust_senses(spins[second])[0]
        if together and not _hand_is_open(models[settled].stage):
            settle(index, flip=together > 0)

    neighbours = list(pairwise(range(len(models))))
    for before, after in neighbours:
        follow(before, after)
    for before, after in reversed(neighbours):
        follow(after, before)
    settle(0, flip=False)
    for before, after in neighbours:
        follow(before, after)
        settle(after, flip=False)
    return models


def _hand_is_open(stage: Stage) -> TypeGuard[CylindricalStage | PlanetaryStage]:
    if isinstance(stage, PlanetaryStage):
        return bool(stage.helix_deg) and stage.hand is None
    return isinstance(stage, CylindricalStage) and stage.type == "helical" and stage.hand is None
