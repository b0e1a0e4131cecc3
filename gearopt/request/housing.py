"""What is asked of the parts round the gears."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from gearopt.errors import InputError, concerning
from gearopt.parts.housing import HOUSINGS, HousingMaterial
from gearopt.parts.steels import DEFAULT_STEEL, STEELS, Steel, core_of
from gearopt.rating.materials.lookup import find_material
from gearopt.request.options.gearbox import GEARBOX
from gearopt.request.service import own_materials
from gearopt.units.words import as_text, listed

if TYPE_CHECKING:
    from gearopt.parts.catalogue import Bearing


@dataclass(frozen=True)
class BearingTable:
    """The user's own bearings."""

    rows: tuple["Bearing", ...]

    def to_json(self) -> list[dict[str, Any]]:
        return [{key: value for key, value in row._asdict().items() if value} for row in self.rows]


@dataclass(frozen=True)
class Housing:
    """What is None follows from the load."""

    material: HousingMaterial
    bearing_life_h: float
    bearings: BearingTable | None = None
    overhung_load_n: float | None = None
    shaft_steel: Steel = DEFAULT_STEEL
    wall_mm: float | None = None


def read_housing(values: Mapping[str, Any], life_h: float, is_loaded: bool) -> Housing | None:
    """Build the housing from parsed options; None if the gears are wanted bare."""
    name = values.get("housing")
    if name is None and (given := [option.flag for option in GEARBOX if option.name in values]):
        raise InputError(f"{given[0]} is about the whole gearbox; add --housing iron, aluminium, steel or printed.")
    if name in (None, "none"):
        return None
    if not is_loaded:
        raise InputError("shafts, bearings and a housing are sized for a load; add --power and --input-speed.")
    overhung_n, wall_mm = values.get("overhung_load"), values.get("wall")
    return Housing(
        material=HOUSINGS[name],
        bearing_life_h=float(values.get("bearing_life", life_h)),
        bearings=values.get("bearings"),
        overhung_load_n=None if overhung_n is None else float(overhung_n),
        shaft_steel=_shaft_steel(values),
        wall_mm=None if wall_mm is None else float(wall_mm),
    )


def _shaft_steel(values: Mapping[str, Any]) -> Steel:
    if "shaft_material" not in values:
        return DEFAULT_STEEL
    with concerning("--shaft-material"):
        return find_steel(values["shaft_material"], values)


def find_steel(value: object, values: Mapping[str, Any]) -> Steel:
    """Return a shaft steel by its name, or the core of a gear steel."""
    name = as_text(value, "a steel").strip()
    if steel := {key.lower(): steel for key, steel in STEELS.items()}.get(name.lower()):
        return steel
    steel = core_of(find_material(name, own_materials(values)))
    if steel is None:
        raise InputError(f"{name} is no wrought steel; name one such as {listed(list(STEELS), 'or')}.")
    return steel
