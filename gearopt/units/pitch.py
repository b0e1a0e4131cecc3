"""The size of a tooth, which people give as a module, a diametral pitch or a circular pitch."""

import math
import re
from fractions import Fraction

from gearopt.errors import InputError
from gearopt.units.quantities import MM_PER_INCH, parse_positive
from gearopt.units.words import as_text, quoted, tidy

MODULE_LIMITS_MM = (Fraction(1, 100), Fraction(200))
_MARKS = {
    "module": r"(?:module|modul|mod|m)\.? ?=? ?(.*\d)|(.*\d) ?(?:mm )?(?:module|modul|mod\.?|m)",
    "diametral_pitch": r"d?p ?=? ?(.*\d)"
    r"|(.*\d) ?(?:d\.?p\.?|p|(?:diametral )?pitch|(?:teeth|t)? ?(?:/|per ) ?in(?:ch)?)",
    "circular_pitch": r"cp ?=? ?(.+)|(.+?) ?cp",
}


def is_marked(value: object) -> bool:
    """Tell whether a value says which kind of tooth size it is."""
    return isinstance(value, str) and any(re.fullmatch(mark, tidy(value), re.IGNORECASE) for mark in _MARKS.values())


def parse_pitch(value: object, kind: str | None) -> Fraction:
    """Return the module in mm. A value is of this `kind` unless it is marked: M2, 20DP, 5 CP.

    >>> parse_pitch("20 DP", "module"), parse_pitch("m0.5", None), parse_pitch(16, "diametral_pitch")
    (Fraction(127, 100), Fraction(1, 2), Fraction(127, 80))
    """
    size = as_text(value, "a module or a pitch")
    for marked_kind, mark in _MARKS.items():
        if found := re.fullmatch(mark, size, re.IGNORECASE):
            kind, size = marked_kind, found[1] or found[2]
            break
    match kind:
        case "module":
            module_mm = parse_positive(size, "length")
        case "diametral_pitch":
            module_mm = MM_PER_INCH / parse_positive(size)
        case "circular_pitch":
            module_mm = (parse_positive(size, "length") / Fraction(math.pi)).limit_denominator(10**8)
        case _:
            raise InputError(
                f"{quoted(value)} could be a module, a diametral pitch or a circular pitch. "
                "Mark it (M2, 20DP, 5CP), or head the column module, dp or cp."
            )
    low, high = MODULE_LIMITS_MM
    if not low <= module_mm <= high:
        raise InputError(f"{quoted(value)} is out of range: modules run from {float(low)} to {high} mm.")
    return module_mm
