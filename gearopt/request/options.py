"""The one table of options. Each is a command-line flag, a key of a file and a Python keyword."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from gearopt.errors import InputError, concerning, suggestion
from gearopt.rating.service import QUALITY_RANGE
from gearopt.request.sizes import parse_circular_pitches, parse_modules, parse_pitches
from gearopt.request.values import (
    HALVES,
    Parser,
    as_given,
    choice,
    count,
    list_of,
    number,
    quantity,
    range_of,
    settings,
    share,
    within,
)
from gearopt.units import Range, parse_box, parse_flag, parse_range, parse_ratio, parse_tolerance
from gearopt.units.words import flag

MOST_STAGES = 6
FEWEST_TEETH = 3  # a smaller gear has no root circle
MOST_TEETH = 1000
DEFAULT_TEETH = Range(5, 200)
STAGE_TYPES = ("spur", "helical", "herringbone", "planetary", "stepped", "wolfrom", "bevel", "worm")
OBJECTIVES = ("teeth", "largest", "centers", "volume", "mass", "envelope", "loss", "error", "cost")


@dataclass(frozen=True)
class Option:
    """One option. Without a `metavar` it is a flag."""

    name: str
    parse: Parser[Any]
    metavar: str
    help: str
    repeatable: bool = False

    @property
    def flag(self) -> str:
        return flag(self.name)


def _flag(name: str, help: str) -> Option:
    return Option(name, parse_flag, "", help)


length = quantity("length", 0.01, 100_000, "mm")
_speed = quantity("speed", 1e-12, 1e6, "rpm")
_period = quantity("duration", 1e-4, 1e13, "s")
_torque = quantity("torque", 1e-9, 1e9, "Nm")


def teeth_range(value: object) -> Range[int]:
    """Parse a range of teeth. An end that is left out, as in `18..`, is the default's."""
    if isinstance(value, str):
        value = re.sub(r"^\s*(?=\.\.\s*\d)", str(DEFAULT_TEETH.low), value)
        value = re.sub(r"(?<=\d\.\.)\s*$", str(DEFAULT_TEETH.high), value)
    return parse_range(value, count(1, MOST_TEETH))


def _helix_angles(value: object) -> tuple[Fraction, ...]:
    """Parse a list of angles. A range stands for its ends and every 5° between."""
    angles: list[Fraction] = []
    for span in list_of(range_of(quantity("angle", 0, 45, "degrees")), HALVES)(value):
        between = [Fraction(angle) for angle in range(5, 45, 5) if span.low < angle < span.high]
        angles += dict.fromkeys([span.low, *between, span.high])
    return tuple(angles)


def _self_locking(value: object) -> bool:
    return value if isinstance(value, bool) else choice("require", "forbid")(value) == "require"


def _clearance(value: object) -> Fraction | None:
    """Parse a gap. In a file, `true` asks for the rule with no gap and `false` does not ask for it."""
    if isinstance(value, bool):
        return Fraction(0) if value else None
    return quantity("length", 0, 100_000, "mm")(value)


RATIO = (
    Option("ratio", range_of(within(parse_ratio, 1e-12, 1e12)), "R", "Input speed over output speed."),
    _flag("increase", "The ratio steps the speed up: 30 means 1:30."),
    Option("output_speed", range_of(_speed), "N|A..B", "With --input-speed, in place of a ratio."),
    Option("input_period", _period, "T", "Time for one turn of the input, such as 12h."),
    Option("output_period", range_of(_period), "T", "Time for one turn of the output, such as 29.53d."),
)
PRECISION = (
    _flag("exact", "The ratio must be met exactly."),
    Option("tolerance", parse_tolerance, "T", "1% and 3ppm are relative; a bare number is absolute. [1%]"),
    _flag("closest", "Least ratio error first, then smallest."),
    _flag("pareto", "List the whole trade-off of size against error."),
)
ARRANGEMENT = (
    Option("stages", range_of(count(1, MOST_STAGES)), "N|A..B", "Up to 6. [the fewest that work]"),
    Option("type", list_of(choice(*STAGE_TYPES)), "LIST", f"Of {', '.join(STAGE_TYPES)}. [spur]"),
    Option("stage", as_given, "SPEC", "Pins the next stage: driver=24,module=2 or type=worm or any.", True),
    _flag("inline", "Input and output on one axis."),
    Option("layout", choice("parallel", "inline", "right-angle"), "L", "parallel, inline or right-angle."),
    Option("output_direction", choice("same", "opposite"), "D", "same or opposite, against the input."),
    _flag("one_way", "Every stage steps the same way. [on with a load]"),
    Option("max_stage_ratio", within(parse_ratio, 1, 1000), "R", "Of a mesh, up or down. [10]"),
)
TEETH = (
    Option("teeth", teeth_range, "A..B", f"Teeth on any gear, up to {MOST_TEETH}. [5..200]"),
    Option("driver_teeth", teeth_range, "A..B", "Teeth on driving gears."),
    Option("driven_teeth", teeth_range, "A..B", "Teeth on driven gears."),
    _flag("no_undercut", "Pinions must also clear a rack (18 teeth at 20°)."),
    _flag("coprime", "Hunting tooth: no common factor in a mesh."),
    _flag("profile_shift", "Let the search shift profiles."),
)
GEARS = (
    Option("module", parse_modules, "M", "A value, a list, a range, preferred or standard."),
    Option("diametral_pitch", parse_pitches, "P", "Teeth per inch, likewise."),
    Option("circular_pitch", parse_circular_pitches, "P", "Tooth spacing on the pitch circle."),
    Option("pressure_angle", quantity("angle", 10, 35, "degrees"), "A", "In the normal plane. [20]"),
    _flag("stub", "Stub teeth in place of full depth."),
    Option("helix_angle", _helix_angles, "LIST", "Of helical gears, up to 45°."),
    Option("center_distance", range_of(length), "D|A..B", "Of a single pair or an in-line train."),
    _flag("allow_interference", "Drop the interference and contact-ratio rules."),
    Option("min_contact_ratio", number(0, 3), "X", "Least transverse contact ratio. [1.2]"),
)
OTHER_TYPES = (
    Option("planets", range_of(count(1, 12)), "N|A..B", "Planets in a set. [3]"),
    Option("held", list_of(choice("ring", "carrier", "sun")), "LIST", "Of ring, carrier, sun. [ring]"),
    Option("max_ring_diameter", length, "D", "Outside diameter of a ring's rim."),
    _flag("shared_ring", "Stacked planetary stages run in one ring."),
    Option("starts", range_of(count(1, 12)), "N|A..B", "Threads of a worm. [1..4]"),
    Option("self_locking", _self_locking, "require|forbid", "Whether a worm must hold the load."),
)
SPACE = (
    Option("face_ratio", range_of(number(0.01, 2)), "X|A..B", "Face width, in pinion diameters."),
    Option("max_diameter", length, "D", "Outside diameter of any gear."),
    Option("max_velocity", quantity("velocity", 1e-6, 1000, "m/s"), "V", "Pitch-line velocity of any mesh."),
    Option("min_efficiency", within(share, 0, 1), "X", "Of the whole train, such as 0.9 or 90%."),
    Option("reach", range_of(length), "A..B", "The sum of the centre distances."),
)
STOCK = (
    Option("stock", as_given, "FILE|LIST", "Use only these gears, each as often as it is listed."),
    Option("catalog", as_given, "FILE|LIST", "The same, in any quantity."),
    Option("spindle_gear", count(1, MOST_TEETH), "N", "A fixed first driver that is not in the stock."),
    Option("idlers", range_of(count(0, 3)), "N|A..B", "At most one a stage. [one, if the direction needs it]"),
)
LOAD = (
    Option("input_speed", _speed, "N", "Such as 1750rpm."),
    Option("power", quantity("power", 1e-9, 1e9, "W"), "P", "At the input, such as 3kW or 20hp."),
    Option("torque", _torque, "T", "At the input, such as 113Nm."),
    Option("output_torque", _torque, "T", "At the output."),
    Option(
        "rotation",
        choice("ccw", "cw", clockwise="cw", anticlockwise="ccw", counterclockwise="ccw"),
        "cw|ccw",
        "Of the input. [ccw]",
    ),
    Option("mesh_angles", list_of(quantity("angle", -360, 360, "degrees")), "LIST", "Driver to driven. [0]"),
)
STRENGTH = (
    Option("material", as_given, "NAME[,NAME]", "One, or pinion and gear. [carburized-1]"),
    Option("materials", as_given, "FILE", "Your own materials."),
    Option("face_width", list_of(range_of(length), HALVES), "W|A..B", "[whole mm, 6 to 16 modules]"),
    Option("life", quantity("life", 1e-3, 1e7, "h"), "H", "[20000h]"),
    Option("reliability", within(share, 0.5, 0.9999), "X", "[0.99]"),
    Option("overload", number(1, 10), "KO", "Overload factor. [1]"),
    Option("quality", count(*QUALITY_RANGE), "QV", "AGMA quality number, 5 to 11. [7]"),
    Option(
        "enclosure",
        choice("open", "commercial", "precision", "extra-precision"),
        "E",
        "open, commercial, precision or extra-precision. [commercial]",
    ),
    Option("ambient", quantity("temperature", -60, 120, "°C"), "T", "Air round plastic gears and worms."),
    Option("oil_viscosity", number(1, 10_000), "MPA_S", "In mPa·s when hot; sets the friction. [30]"),
    Option("housing_area", number(1e-4, 1000), "M2", "In m², that sheds a worm's or plastic's heat."),
    _flag("worm_fan", "A fan on the worm's shaft cools the housing."),
    Option("bending_safety", number(0.1, 100), "X", "Least safety factor in bending. [1.4]"),
    Option("pitting_safety", number(0.1, 100), "X", "Least safety factor in pitting. [1.1]"),
    Option("rating", choice("agma", "shigley", "iso"), "M", "agma, shigley or iso. [agma]"),
    Option("factor", settings, "NAME=X", "Overrides a rating factor: Ks=1 or J=0.3,0.4.", True),
)
ASSEMBLY = (
    Option("max_box", parse_box, "XxYxZ", "Room for the gears, such as 14x14x22in."),
    Option("shaft_stress", quantity("stress", 1, 2000, "MPa"), "S", "Shear stress that sizes shafts. [50MPa]"),
    Option("shaft_clearance", _clearance, "[GAP]", "Gears must clear neighbouring shafts, by GAP if given."),
)
SEARCH = (
    Option(
        "minimize", choice(*OBJECTIVES, centres="centers"), "X", f"{', '.join(OBJECTIVES)}. [teeth; volume with a load]"
    ),
    Option("top", count(1, 1000), "N", "Distinct designs to list. [5]"),
    Option("module_margin", within(share, 0, 1), "X", "What a next-choice module must gain. [5%]"),
    Option("time_limit", quantity("duration", 0.001, 1e6, "s"), "S", "[60 s]"),
    Option("workers", count(1, 64), "N", "Threads for CP-SAT. [1]"),
    _flag("no_narrowing", "Leave everything to CP-SAT. Slow: for cross-checks."),
)
DISPLAY = (Option("units", choice("si", "us", metric="si", imperial="us"), "si|us", "Of printed output. [si]"),)

Groups = Mapping[str, tuple[Option, ...]]

# What `analyze` and `compare` share with `solve`.
TRAIN_GROUPS: Groups = {"Gears": GEARS, "Load": LOAD, "Strength": STRENGTH, "Assembly": ASSEMBLY}
SOLVE_GROUPS: Groups = {
    "Ratio": RATIO + PRECISION,
    "Arrangement": ARRANGEMENT,
    "Teeth": TEETH,
    **TRAIN_GROUPS,
    "Limits": SPACE,
    "Planetary and worm stages": OTHER_TYPES,
    "Gears you own": STOCK,
    "Search": SEARCH,
    "Output": DISPLAY,
}
OPTIONS = {option.name: option for group in SOLVE_GROUPS.values() for option in group}

ALIASES = {
    "centre_distance": "center_distance",
    "minimise": "minimize",
    "catalogue": "catalog",
    "dp": "diametral_pitch",
}
# Each set says one thing in several ways, so at most one of it may be given.
_RIVALS = (
    ("ratio", "output_speed", "output_period"),
    ("input_speed", "input_period"),
    ("exact", "tolerance"),
    ("exact", "closest"),
    ("module", "diametral_pitch", "circular_pitch"),
    ("power", "torque", "output_torque"),
    ("stock", "catalog"),
    ("face_width", "face_ratio"),
)


def reworded(name: str, help: str) -> Option:
    """Return an option of `solve` for another command, in which it needs other words."""
    return replace(OPTIONS[name], help=help)


def check_name(name: str, known: Collection[str]) -> None:
    if name not in known:
        raise InputError(f"'{name}' is not an option. {suggestion(name, known)}")


def canonical_name(key: object) -> str:
    name = str(key).strip().lower().replace("-", "_")
    return ALIASES.get(name, name)


def merge_options(base: Mapping[str, object], overrides: Mapping[str, object]) -> dict[str, object]:
    """Return the options as typed, with overrides replacing their namesakes and their rivals.

    >>> merge_options({"exact": True, "top": 3}, {"tolerance": "1%", "top": None})
    {'top': 3, 'tolerance': '1%'}
    """
    old, new = _given(base), _given(overrides)
    chosen = {name for name, value in new.items() if value is not False}
    replaced = {name for rivals in _RIVALS if chosen.intersection(rivals) for name in rivals}
    return {name: value for name, value in old.items() if name not in replaced} | new


def parse_options(typed: Mapping[str, object]) -> dict[str, Any]:
    """Return the parsed value of every option that is given."""
    values = {}
    for name, value in _given(typed).items():
        check_name(name, OPTIONS)
        with concerning("ratio" if name == "ratio" else flag(name)):
            values[name] = OPTIONS[name].parse(value)
    if {"ratio", "output_speed"} <= values.keys() and not values.keys() & {"input_speed", "input_period"}:
        values["input_speed"] = _input_speed(values["ratio"], values.pop("output_speed"), values.get("increase", False))
    for rivals in _RIVALS:
        given = [flag(name) for name in rivals if values.get(name, False) is not False]
        if len(given) > 1:
            raise InputError(f"{given[0]} and {given[1]} cannot be used together; keep one.")
    return values


def _input_speed(ratio: Range[Fraction], output_rpm: Range[Fraction], increases: bool) -> Fraction:
    if ratio.low != ratio.high or output_rpm.low != output_rpm.high:
        raise InputError("with a range, the input's speed does not follow from the output's; give --input-speed.")
    return output_rpm.low * (min(ratio.low, 1 / ratio.low) if increases else ratio.low)


def _given(typed: Mapping[str, object]) -> dict[str, object]:
    return {canonical_name(key): value for key, value in typed.items() if value is not None}
