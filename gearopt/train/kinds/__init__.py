"""A file for each type of stage, and the one table that finds it."""

from importlib import import_module

from gearopt.request.load import Load
from gearopt.train.kinds.base import StageModel
from gearopt.train.stages import BevelStage, CylindricalStage, PlanetaryStage, RackStage, Stage, WormStage

# The file and the class of each model. A file is loaded when a train first needs it, to keep start-up short.
MODELS = {
    CylindricalStage: ("cylindrical", "CylindricalModel"),
    PlanetaryStage: ("planetary", "PlanetaryModel"),
    BevelStage: ("bevel", "BevelModel"),
    WormStage: ("worm", "WormModel"),
    RackStage: ("rack", "RackModel"),
}


def model_of(stage: Stage, load: Load) -> StageModel[Stage]:
    file, model = MODELS[type(stage)]
    return getattr(import_module(f"{__name__}.{file}"), model)(stage, load)
