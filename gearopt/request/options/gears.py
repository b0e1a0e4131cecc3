"""Options on the teeth and on each type of gear."""

from fractions import Fraction

from gearopt.request.options.option import MOST_TEETH, Option, length, switch, teeth_range
from gearopt.request.sizes import parse_circular_pitches, parse_modules, parse_pitches
from gearopt.request.values import (
    HALVES,
    choice,
    count,
    list_of,
    number,
    quantity,
    range_of,
)


def _helix_angles(value: object) -> tuple[Fraction, ...]:
    """Parse a list of angles. A range stands for its ends and every 5° between."""
    angles: list[Fraction] = []
    for span in list_of(range_of(quantity("angle", 0, 45, "degrees")), HALVES)(value):
        between = [Fraction(angle) for angle in range(5, 45, 5) if span.low < angle < span.high]
        angles += dict.fromkeys([span.low, *between, span.high])
    return tuple(angles)


def _self_locking(value: object) -> bool:
    return value if isinstance(value, bool) else choice("require", "forbid")(value) == "require"


TEETH = (
    Option("teeth", teeth_range, "A..B", f"Teeth on any gear, up to {MOST_TEETH}. [5..200]"),
    Option("driver_teeth", teeth_range, "A..B", "Teeth on driving gears."),
    Option("driven_teeth", teeth_range, "A..B", "Teeth on driven gears."),
    switch("no_undercut", "Pinions must also clear a rack (18 teeth at 20°)."),
    switch("coprime", "Hunting tooth: no common factor in a mesh."),
    switch("profile_shift", "Let the search shift profiles."),
)
GEARS = (
    Option("module", parse_modules, "M", "A value, a list, a range, preferred or standard."),
    Option("diametral_pitch", parse_pitches, "P", "Teeth per inch, likewise."),
    Option("circular_pitch", parse_circular_pitches, "P", "Tooth spacing on the pitch circle."),
    Option("pressure_angle", quantity("angle", 10, 35, "degrees"), "A", "In the normal plane. [20]"),
    switch("stub", "Stub teeth in place of full depth."),
    Option("helix_angle", _helix_angles, "LIST", "Of helical gears, up to 45°."),
    Option("center_distance", range_of(length), "D|A..B", "Of a single pair or an in-line train."),
    switch("allow_interference", "Drop the interference and contact-ratio rules."),
    Option("min_contact_ratio", number(0, 3), "X", "Least transverse contact ratio. [1.2]"),
)
OTHER_TYPES = (
    Option("planets", range_of(count(1, 12)), "N|A..B", "Planets in a set. [3]"),
    Option("held", list_of(choice("ring", "carrier", "sun")), "LIST", "Of ring, carrier, sun. [ring]"),
    Option("max_ring_diameter", length, "D", "Outside diameter of a ring's rim."),
    switch("shared_ring", "Stacked planetary stages run in one ring."),
    Option("starts", range_of(count(1, 12)), "N|A..B", "Threads of a worm. [1..4]"),
    Option("self_locking", _self_locking, "require|forbid", "Whether a worm must hold the load."),
)
