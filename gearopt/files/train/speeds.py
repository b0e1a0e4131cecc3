"""The speeds of a saved gearbox of several speeds, each reopened as a train."""

from collections.abc import Mapping
from typing import Any

from gearopt.errors import InputError
from gearopt.files.train.saved import read_saved, saved_designs
from gearopt.files.train.source import TrainSource
from gearopt.train.speeds.names import why_no_train


def is_speeds_result(data: object) -> bool:
    return isinstance(data, Mapping) and "designs" in data and "conditions" in data


def read_speeds(data: Mapping[str, Any], label: str, picked: str | None = None) -> list[TrainSource]:
    """Return the speed that is picked by its name; or, from the slowest, all that have gears under load."""
    speeds = saved_designs(data)[0].get("speeds")
    if not isinstance(speeds, list) or not all(isinstance(speed, Mapping) for speed in speeds):
        raise InputError("'speeds' is missing, or is not a list of tables.")
    analyses = {str(speed.get("name")): speed.get("analysis") for speed in speeds}
    with_gears = {name: analysis for name, analysis in analyses.items() if isinstance(analysis, Mapping)}
    chosen = list(with_gears) if picked is None else [picked.upper()]
    if not chosen or chosen[0] not in with_gears:
        raise InputError(why_no_train(picked or "1", list(analyses)))
    return [read_saved(with_gears[name], {"request": data["conditions"]}, f"{label}#{name}") for name in chosen]
