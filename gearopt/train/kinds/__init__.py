"""A file for each type of stage, and the one table that finds it."""

from typing import Any

from gearopt.request.load import Load
from gearopt.train.kinds.base import StageModel
from gearopt.train.kinds.bevel import BevelModel
from gearopt.train.kinds.cylindrical import CylindricalModel
from gearopt.train.kinds.planetary import PlanetaryModel
from gearopt.train.kinds.rack import RackModel
from gearopt.train.kinds.worm import WormModel
from gearopt.train.stages import BevelStage, CylindricalStage, PlanetaryStage, RackStage, Stage, WormStage

MODELS: dict[type[Stage], type[StageModel[Any]]] = {
    CylindricalStage: CylindricalModel,
    PlanetaryStage: PlanetaryModel,
    BevelStage: BevelModel,
    WormStage: WormModel,
    RackStage: RackModel,
}


def model_of(stage: Stage, load: Load) -> StageModel[Stage]:
    return MODELS[type(stage)](stage, load)
