"""Reading one cell of a stock file. `unit` is what the column's heading gives, or empty."""

import re
from fractions import Fraction

from gearopt.errors import InputError
from gearopt.request.stock import MAX_PART_TEETH, MAX_QUANTITY, UNLIMITED
from gearopt.units import parse_count, parse_number, parse_positive, quoted
from gearopt.units.pitch import parse_pitch
from gearopt.units.quantities import split_unit, unit_scale

PRESSURE_ANGLES_DEG = (10, 35)
_UNKNOWN = {"", "-", "--", "–", "—", "?", "n/a", "na", "n.a.", "none", "null", "nan", "unknown", "tbd"}
_CURRENCY = r"(?i)(?:[a-z]{1,2})?\$|[€£¥₹]|usd|eur|gbp|chf|cad|aud|jpy|inr|sek|kr\.?|zł|/? ?(?:each|ea\.?)$|[.,]-$"
_NOT_SPUR = r"(?i)helical|herringbone|bevel|mit(?:er|re)|worm|\brack|internal|\bring|sprocket|pulley|chain|belt"
# A name may say what a gear is for, as in "rack pinion" or "pulley-side gear", so less is made of it.
_NAMES_ANOTHER_GEAR = r"(?i)\b(?:helical|herringbone|bevel|mit(?:er|re)|(?:worm|internal) (?:gear|wheel)s?)\b"
_NAMES_A_DRIVE = r"(?i)sprocket|pulley|chain ?(?:wheel|ring)|kettenr[aä]d|riemenscheibe|poulie"
# What a spreadsheet makes of a cluster such as 12/30.
_DATE = r"(?i)the date|.*\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b|\d{4}-\d\d-\d\d"


def is_unknown(text: str) -> bool:
    """Tell whether a cell is blank, or says that the value is not known."""
    return text.lower() in _UNKNOWN


def read_teeth(text: str, unit: str = "") -> tuple[int, ...]:
    """Read one tooth count, or the two of a cluster.

    >>> read_teeth("20T"), read_teeth("20/40")
    ((20,), (20, 40))
    """
    if re.match(_DATE, text):
        raise InputError(f"{quoted(text)} is a date. Format the column as text, and type the teeth again.")
    counts = text.removeprefix("'").split("/")
    if len(counts) > 2:
        raise InputError(f"{quoted(text)} has {len(counts)} gears, and a cluster may have only two.")
    return tuple(parse_count(count, 1, MAX_PART_TEETH) for count in counts)


def read_quantity(text: str, unit: str) -> int | None:
    """Read `2`, `2x` or `2 pcs`; None stands for any number."""
    if text.lower() in (UNLIMITED, "any", "inf", "∞"):
        return None
    count = re.sub(r"(?i)^[x×'] ?| ?(?:[x×]|pcs?|pieces?|off|ea|each|stk|st)\.?$", "", text)
    if re.fullmatch(r"[1-9]\d{0,2}\.000", count):
        raise _point_or_thousands(count)
    return parse_count(count, 0, MAX_QUANTITY)


def read_module(text: str, unit: str) -> Fraction:
    """Read a module, or a pitch that is marked as something else: `20DP`."""
    return parse_pitch(_with_unit(text, "" if unit == "m" else unit), "module")


def read_diametral_pitch(text: str, unit: str) -> Fraction:
    """Read a diametral pitch; return the module."""
    return parse_pitch(_small_decimal(text), "diametral_pitch")


def read_circular_pitch(text: str, unit: str) -> Fraction:
    """Read a circular pitch; return the module."""
    return parse_pitch(_with_unit(text, unit), "circular_pitch")


def read_any_pitch(text: str, unit: str) -> Fraction:
    """Read a cell headed just "pitch", which has to say what kind it is; return the module."""
    marked = f"{text} {unit}" if unit in ("dp", "mod", "module") and not split_unit(text)[1] else text
    return parse_pitch(_small_decimal(marked), None)


def read_pressure_angle(text: str, unit: str) -> float:
    """Read `20`, `14,5°` or `20 PA`."""
    angle = parse_positive(_small_decimal(re.sub(r"(?i)^pa ?| ?pa$", "", text)), "angle")
    low, high = PRESSURE_ANGLES_DEG
    if not low <= angle <= high:
        raise InputError(f"{quoted(text)} is out of range: it must be from {low}° to {high}°.")
    return float(angle)


def read_face_width(text: str, unit: str) -> float:
    """Read a width, in mm unless the cell or its heading says otherwise."""
    return float(parse_positive(_with_unit(text, unit), "length"))


def read_price(text: str, unit: str) -> float | None:
    """Read a price, without its currency.

    >>> read_price("$1,204.50", ""), read_price("12,50 €", "")
    (1204.5, 12.5)
    """
    if text.lower() in ("poa", "call", "on request"):
        return None
    price = parse_number(re.sub(_CURRENCY, "", text).removeprefix("'") or text)
    if price < 0:
        raise InputError(f"{quoted(text)} is negative.")
    return float(price)


def check_price_among_commas(text: str) -> None:
    """Refuse 1.250 in a file that writes decimal commas: it could be a thousand times more."""
    if found := re.fullmatch(r"\D*([1-9]\d{0,2}\.\d{3})\D*", text):
        raise _point_or_thousands(found[1])


def check_spur(text: str, unit: str) -> None:
    """Refuse a part that would otherwise be meshed as an external spur gear."""
    if re.search(_NOT_SPUR, text):
        raise InputError(f"{quoted(text)} is not an external spur gear. Remove the row.")


def check_external(text: str, unit: str) -> None:
    if not _is_nil(text):
        raise InputError(f"{quoted(text)} makes it a ring, and stock is external gears. Remove the row.")


def check_straight(text: str, unit: str) -> None:
    """Refuse a helix angle other than zero, or a hand."""
    if not _is_nil(text):
        raise InputError(f"{quoted(text)} makes it a helical gear, and stock is spur gears. Remove the row.")


def check_unshifted(text: str, unit: str) -> None:
    """Refuse a profile shift, with which the gear needs other centres than the search would give it."""
    if not _is_nil(text):
        raise InputError(f"{quoted(text)} makes it a shifted gear, and stock is unshifted. Remove the row.")


def check_no_chain_or_belt(text: str, unit: str) -> None:
    if not _is_nil(text):
        raise InputError(f"{quoted(text)} makes it a sprocket or a pulley, which cannot mesh. List only gears.")


def check_name(text: str) -> None:
    """Refuse a part whose name says that it is no spur gear."""
    if names_a_drive(text) or (re.search(_NAMES_ANOTHER_GEAR, text) and "spur" not in text.lower()):
        raise InputError(f"{quoted(text)} is not a spur gear. Remove the row, or name it 'spur gear' if it is one.")


def names_a_drive(text: str) -> bool:
    """Tell whether a name or a title is of sprockets or pulleys, and not of gears."""
    return bool(re.search(_NAMES_A_DRIVE, text)) and not re.search("(?i)gear|pinion|spur", text)


def _is_nil(text: str) -> bool:
    return bool(re.fullmatch(r"(?i)[-+]?0*[.,]?0* ?(?:°|deg)?|no?|false|spur|straight", text))


def _point_or_thousands(number: str) -> InputError:
    return InputError(
        f"the point in {quoted(number)} could be a decimal point or a thousands separator. "
        f"Write {float(number):g} or {number.replace('.', '')}."
    )


def _small_decimal(text: str) -> str:
    """No pitch, angle or width runs to thousands, so its comma is a decimal comma."""
    return text.removeprefix("'").replace(",", ".")


def _with_unit(text: str, unit: str) -> str:
    text = _small_decimal(text)
    return f"{text} {unit}" if unit and unit_scale(unit, "length") and text[-1].isdigit() else text
