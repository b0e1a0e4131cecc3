"""Quantities with units, and the one table of conversion factors."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

from gearopt.errors import InputError
from gearopt.units.numbers import parse_number
from gearopt.units.words import as_text, quoted

MM_PER_INCH = Fraction(254, 10)
_INCH_M = MM_PER_INCH / 1000
_FOOT_M = 12 * _INCH_M
_POUND_KG = Fraction(45359237, 10**8)
_GRAVITY = Fraction(980665, 10**5)
_POUND_N = _POUND_KG * _GRAVITY
_PSI_MPA = _POUND_N / MM_PER_INCH**2
_PI = Fraction(math.pi)
_MILLI = Fraction(1, 1000)
SECONDS_PER_DAY = 86400


class Kind(NamedTuple):
    """A kind of quantity. Values are held in the unit `si`; `us` is the unit shown on request."""

    si: str
    us: str
    sizes: dict[str, Fraction | int]
    """Spellings as `_unit_key` leaves them, separated by spaces, and that unit's size in `si`."""
    needs_unit: bool = False


def _products(forces: str, arms: str) -> str:
    """Spell a torque both ways round: lbf.in and in.lbf."""
    return " ".join(f"{force}{arm} {arm}{force}" for force in forces.split() for arm in arms.split())


_SECONDS: dict[str, Fraction | int] = {
    "ms millisecond": _MILLI,
    "s sec second": 1,
    "min minute": 60,
    "h hr hour": 3600,
    "d day": SECONDS_PER_DAY,
    "w wk week": 7 * SECONDS_PER_DAY,
    "y yr year a": SECONDS_PER_DAY * Fraction(1461, 4),
}
_POUNDS = "lbf lb lbs pound"

KINDS = {
    "length": Kind("mm", "in", {
        "mm millimetre millimeter": 1, "cm centimetre centimeter": 10, "m metre meter": 1000,
        "um micron": _MILLI, 'in inch inches " \'\'': MM_PER_INCH, "ft foot feet '": 12 * MM_PER_INCH,
        "thou mil": MM_PER_INCH / 1000,
    }),
    "speed": Kind("rpm", "rpm", {
        "rpm rev/min revs/min r/min 1/min /min min1 u/min tr/min": 1,
        "rev/minute revs/minute revolutions/minute": 1,
        "rps rev/s rev/sec r/s 1/s /s hz": 60, "rad/s rad/sec": 30 / _PI, "deg/s °/s": Fraction(1, 6),
        "rph rev/h rev/hr rev/hour": Fraction(1, 60), "rev/d rev/day": Fraction(1, 1440), "krpm": 1000,
    }),
    "angle": Kind("°", "°", {"° deg degree": 1, "rad radian": 180 / _PI}),
    "power": Kind("W", "hp", {
        "w watt": 1, "kw kilowatt": 1000, "hp bhp horsepower": 550 * _FOOT_M * _POUND_N,
        "megawatt": 10**6, "milliwatt": _MILLI, "ps cv": 75 * _GRAVITY,
    }, needs_unit=True),
    "torque": Kind("N·m", "lbf·in", {
        "nm newtonmetre newtonmeter": 1, "knm": 1000, "nmm mnm": _MILLI, "ncm": Fraction(1, 100),
        _products(_POUNDS, "in inch"): _POUND_N * _INCH_M,
        _products(_POUNDS, "ft foot feet"): _POUND_N * _FOOT_M,
        _products("oz ozf", "in"): _POUND_N * _INCH_M / 16,
        "kgfm kgm": _GRAVITY, "kgfcm kgcm": _GRAVITY / 100, "gfcm gcm": _GRAVITY / 10**5,
    }, needs_unit=True),
    "life": Kind("h", "h", {names: Fraction(size) / 3600 for names, size in _SECONDS.items()}),
    "duration": Kind("s", "s", _SECONDS),
    "stress": Kind("MPa", "psi", {
        "mpa n/mm2": 1, "gpa": 1000, "kpa": _MILLI, "pa": _MILLI**2,
        "psi lbf/in2": _PSI_MPA, "ksi kpsi": 1000 * _PSI_MPA, "mpsi msi": 10**6 * _PSI_MPA,
    }),
    "velocity": Kind("m/s", "ft/min", {
        "m/s m/sec": 1, "m/min": Fraction(1, 60), "mm/s": _MILLI, "km/h": Fraction(10, 36),
        "ft/min fpm": _FOOT_M / 60, "ft/s ft/sec fps": _FOOT_M, "in/s ips": _INCH_M,
    }),
    "force": Kind("N", "lbf", {
        "n newton": 1, "kn": 1000, _POUNDS: _POUND_N, "kip": 1000 * _POUND_N, "kgf": _GRAVITY,
    }),
    "temperature": Kind("°C", "°F", {"°c c degc celsius": 1, "°f f degf fahrenheit": Fraction(5, 9), "k": 1}),
    "density": Kind("kg/m³", "lb/in³", {
        "kg/m3": 1, "g/cm3 g/cc kg/dm3": 1000, "lb/in3": _POUND_KG / _INCH_M**3,
        "lb/ft3": _POUND_KG / _FOOT_M**3,
    }),
    "mass": Kind("kg", "lb", {"kg": 1, "g": _MILLI, "lb": _POUND_KG}),
    "area": Kind("mm²", "in²", {"mm2": 1, "cm2": 100, "m2": 10**6, "in2": MM_PER_INCH**2}),
    "volume": Kind("mm³", "in³", {"mm3": 1, "cm3 cc": 1000, "l": 10**6, "in3": MM_PER_INCH**3}),
}  # fmt: skip

# What a temperature scale reads at 0 °C.
_FREEZING = dict.fromkeys(("°f", "f", "degf", "fahrenheit"), Fraction(32)) | {"k": Fraction(27315, 100)}
# The only units in which case matters.
_BY_CASE = {"MW": "megawatt", "mW": "milliwatt"}
_NUMBER = r"[-+]? ?[.,]?\d(?:[\d.,_]|e[-+]?\d|[-' /]+\d)*?"
_UNIT = r"(?<= )1/[a-z]+|(?![\d.,]|e[-+]?\d)\D*[123]?"


def _unit_key(unit: str) -> str:
    unit = _BY_CASE.get(unit, unit).lower().replace(" per ", "/")
    return re.sub(r"[-⁻ .·⋅*×^_]", "", unit).translate(str.maketrans("¹²³", "123"))


def unit_scale(unit: str, kind: str) -> tuple[Fraction, Fraction] | None:
    """Return (size, zero) such that held value = (reading − zero) × size, or None for no such unit."""
    key = _unit_key(unit)
    for spelling in (key, key.removesuffix("s")):
        for names, size in KINDS[kind].sizes.items():
            if spelling in names.split():
                return Fraction(size), _FREEZING.get(spelling, Fraction(0))
    return None


def split_unit(text: str) -> tuple[str, str]:
    """Split tidy text into its number and its unit, which may be empty.

    >>> split_unit("1 1/2 in"), split_unit("1450 1/min"), split_unit("2e3")
    (('1 1/2', 'in'), ('1450', '1/min'), ('2e3', ''))
    """
    found = re.fullmatch(f"({_NUMBER}) ?({_UNIT})", text, re.IGNORECASE)
    return (found[1], found[2]) if found else (text, "")


def parse_quantity(value: object, kind: str) -> Fraction:
    """Read a quantity into the unit that `KINDS` holds it in. A bare number is in that unit already.

    >>> parse_quantity("2in", "length"), parse_quantity("1750 rev/min", "speed")
    (Fraction(254, 5), Fraction(1750, 1))
    """
    known = KINDS[kind]
    text = as_text(value, f"a number and a unit of {kind}")
    if kind in ("duration", "life") and (seconds := _compound_seconds(text)) is not None:
        return seconds / (3600 if kind == "life" else 1)
    digits, unit = (text, "") if re.fullmatch(r"\d+/\d+", text) else split_unit(text)
    number = parse_number(digits)
    if not unit and not known.needs_unit:
        return number
    scale = unit_scale(unit, kind)
    if scale is None:
        fault = f"has {quoted(unit)}, which is no unit of {kind}" if unit else "needs a unit"
        raise InputError(f"{quoted(value)} {fault}. Write it like {_examples(digits, kind)}.")
    size, zero = scale
    return (number - zero) * size


def _compound_seconds(text: str) -> Fraction | None:
    """Read a time in several units, largest first; return None for anything else.

    >>> [int(_compound_seconds(text)) for text in ("23h56min", "23h 56m 4s", "23:56:04", "1 day and 2 hours")]
    [86160, 86164, 86164, 93600]
    """
    spelt = re.sub(r"^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$", r"\1h\2min\3s", text.lower())
    term = r"(\d+(?:\.\d+)?) ?([a-z]+)\.?(?:,? and |,? | ?\+ ?)?"
    if not re.fullmatch(f"(?:{term}){{2,}}", spelt):
        return None
    total, last_size = Fraction(0), math.inf
    for number, unit in re.findall(term, spelt):
        scale = unit_scale("min" if unit == "m" else unit, "duration")
        if scale is None or float(scale[0]) >= last_size:
            raise InputError(f"{quoted(text)} is not a time. Write the largest unit first, like 365d 5h 49min 12s.")
        total, last_size = total + Fraction(number) * scale[0], float(scale[0])
    return total


def _examples(digits: str, kind: str) -> str:
    known = KINDS[kind]
    others = {"power": ("kW",), "speed": ("rad/s",), "angle": ("deg",), "life": ("y",), "duration": ("h", "d")}
    units = dict.fromkeys((known.si, *others.get(kind, ()), known.us))
    return " or ".join(digits + unit.replace("·", ".") for unit in units)


def parse_positive(value: object, kind: str | None = None) -> Fraction:
    """Read a quantity, or with no kind a plain number, that must be above zero."""
    number = parse_quantity(value, kind) if kind else parse_number(value)
    if number <= 0:
        raise InputError(f"{quoted(value)} must be above zero.")
    return number
