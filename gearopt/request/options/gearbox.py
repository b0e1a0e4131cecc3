"""Options on the parts round the gears."""

from fractions import Fraction

from gearopt.request.options.option import Option
from gearopt.request.values import as_given, choice, quantity

_HOUSING = choice(
    "iron", "aluminium", "steel", "printed", "none", aluminum="aluminium", cast_iron="iron", plastic="printed"
)


def _overhung_load(value: object) -> Fraction | None:
    """Parse a force. `standard` leaves it to the torque, as if none were given."""
    is_standard = isinstance(value, str) and value.strip().lower() == "standard"
    return None if is_standard else quantity("force", 0, 1e9, "N")(value)


PRESET_NAMES = ("industrial", "automotive", "servo", "wind", "workshop", "printed", "clock")
PRESET = Option("preset", choice(*PRESET_NAMES), "NAME", f"Defaults for {', '.join(PRESET_NAMES)}.")

GEARBOX = (
    Option("housing", _HOUSING, "M", "iron, aluminium, steel or printed: adds shafts, bearings and a housing."),
    Option("bearing_life", quantity("life", 1e-3, 1e7, "h"), "H", "L10 of every bearing. [--life]"),
    Option("bearings", as_given, "FILE", "Your own table of bearings. [standard sizes]"),
    Option("overhung_load", _overhung_load, "F", "Across the output shaft's end. [250 √T N, at most 100 T]"),
    Option("shaft_material", as_given, "NAME", "Of shafts that have no pinion cut on them. [42CrMo4]"),
    Option("wall", quantity("length", 0.5, 500, "mm"), "T", "The housing's thickness. [by the torque]"),
)
