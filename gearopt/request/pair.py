"""What is known of one pair of gears: the options of `gearopt pair`."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gearopt.errors import InputError, concerning
from gearopt.gears.standards import ToothSystem, tooth_system
from gearopt.request.options import OPTIONS, canonical_name, check_name
from gearopt.request.options.option import Groups, Option, length
from gearopt.request.sizes import one_module, one_pitch
from gearopt.request.values import Parser, count, quantity, within
from gearopt.units import parse_flag, parse_ratio

MOST_PAIR_TEETH = 10_000
MEMBERS = ("driver", "driven")


def _for_each_gear(name: str, parse: Parser[Any], metavar: str, help: str) -> tuple[Option, ...]:
    """Return an option for each gear, and a short one for the driver alone or for both."""

    def parse_both(value: object) -> list[Any]:
        items = value if isinstance(value, list | tuple) else str(value).split(":")
        if len(items) not in (1, 2):
            raise InputError("give one value, or the driver's and the driven gear's as A:B.")
        return [parse(item) for item in items]

    return (
        Option(name, parse_both, f"{metavar}[:{metavar}]", f"{help} of the driver, or of both."),
        *(Option(f"{member}_{name}", parse, metavar, f"Of the {member} gear alone.") for member in MEMBERS),
    )


_GEARS = (
    *_for_each_gear("teeth", count(1, MOST_PAIR_TEETH), "N", "Teeth"),
    *_for_each_gear("diameter", length, "D", "Pitch diameter"),
    *_for_each_gear("outside_diameter", length, "D", "Tip diameter"),
    *_for_each_gear("root_diameter", length, "D", "Root diameter"),
    Option("center_distance", length, "D", "Between the shafts."),
)
_TOOTH_SIZE = (
    Option("module", one_module, "M", "In the normal plane."),
    Option("diametral_pitch", one_pitch, "P", "Teeth per inch of diameter, likewise."),
    Option("circular_pitch", length, "P", "Tooth spacing on the pitch circle, likewise."),
    Option("transverse_module", one_module, "M", "Of helical gears, in the plane of rotation."),
    Option("transverse_diametral_pitch", one_pitch, "P", "Likewise."),
)
_MOTION = (
    Option("ratio", within(parse_ratio, 1e-4, 1e4), "R", "Input speed over output speed."),
    OPTIONS["input_speed"],
    Option("output_speed", OPTIONS["input_speed"].parse, "N", "Of the driven gear."),
    Option("pitch_line_velocity", quantity("velocity", 1e-9, 1000, "m/s"), "V", "Such as 4.5m/s or 800ft/min."),
    OPTIONS["power"],
    OPTIONS["torque"],
    OPTIONS["output_torque"],
    Option("tangential_force", quantity("force", 1e-6, 1e9, "N"), "F", "Between the teeth, such as 400N."),
)
_FORM = (
    OPTIONS["pressure_angle"],
    OPTIONS["stub"],
    Option("helix_angle", quantity("angle", 0, 45, "degrees"), "A", "Up to 45°. [0]"),
    Option("internal", parse_flag, "", "The driven gear is a ring; its tip diameter is its bore."),
    OPTIONS["rotation"],
)
PAIR_GROUPS: Groups = {
    "Gears": _GEARS,
    "Tooth size": _TOOTH_SIZE,
    "Motion and load": _MOTION,
    "Assumed unless given": _FORM,
    "Output": (OPTIONS["units"],),
}
PAIR_OPTIONS = {option.name: option for group in PAIR_GROUPS.values() for option in group}


@dataclass(frozen=True)
class PairQuestion:
    """The `given` quantities, by option name and in SI units, and the kind of pair they describe."""

    given: Mapping[str, Fraction]
    system: ToothSystem
    helix_deg: float
    internal: bool
    rotation: str
    units: str


def read_pair_question(typed: Mapping[str, object]) -> PairQuestion:
    """Validate the options as typed."""
    values: dict[str, Any] = {}
    for key, value in typed.items():
        name = canonical_name(key)
        check_name(name, PAIR_OPTIONS)
        if value is not None:
            with concerning(PAIR_OPTIONS[name].flag):
                _add(values, name, PAIR_OPTIONS[name].parse(value))
    return PairQuestion(
        system=tooth_system(values.pop("pressure_angle", 20), values.pop("stub", False)),
        helix_deg=float(values.pop("helix_angle", 0)),
        internal=values.pop("internal", False),
        rotation=values.pop("rotation", "ccw"),
        units=values.pop("units", "si"),
        given={name: Fraction(value) for name, value in values.items()},
    )


def _add(values: dict[str, Any], name: str, value: object) -> None:
    if isinstance(value, list):
        for member, part in zip(MEMBERS, value, strict=False):
            _add(values, f"{member}_{name}", part)
    elif values.setdefault(name, value) != value:
        raise InputError(f"the {name.replace('_', ' ')} is given twice; keep one.")
