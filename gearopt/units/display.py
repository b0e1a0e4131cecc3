"""Quantities on their way out, in SI or US units."""

import math
from collections.abc import Sequence
from functools import cache
from typing import SupportsFloat

from gearopt.units.quantities import KINDS, SECONDS_PER_DAY, unit_scale

# Units that read better than the held one once a value reaches a thousand.
_THOUSANDS = {"W": "kW", "mm³": "cm³", "psi": "kpsi"}
_TIME_UNITS = {"d": SECONDS_PER_DAY, "h": 3600, "min": 60, "s": 1}


def unit_name(kind: str, units: str = "si") -> str:
    """Return the unit that `convert` gives, in the system "si" or "us"."""
    return KINDS[kind].us if units == "us" else KINDS[kind].si


@cache
def _output_scale(kind: str, units: str) -> tuple[float, float]:
    scale = unit_scale(unit_name(kind, units), kind)
    assert scale is not None
    return float(scale[0]), float(scale[1])


def convert(value: SupportsFloat, kind: str, units: str = "si") -> float:
    """Return a held value in the unit that `unit_name` names."""
    size, zero = _output_scale(kind, units)
    return float(value) / size + zero


def show_number(value: SupportsFloat, digits: int = 4) -> str:
    """Return a number to some significant digits, with its whole part in full and no trailing zeros.

    >>> [show_number(number) for number in (58.0, 2.28346, 13099.2, 0.000123456)]
    ['58', '2.283', '13099', '0.0001235']
    """
    number = float(value) + 0.0  # Adding zero turns -0 into 0.
    if not 1e-4 <= abs(number) < 1e12:
        return f"{number:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(number))))
    text = f"{number:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def show_beside(value: float, limit: float, digits: int = 3) -> str:
    """Return a number with the further digits, if any, that keep it on its own side of a limit.

    >>> show_beside(1.234, 1.1), show_beside(1.0993, 1.1), show_beside(1.1003, 1.1), show_beside(1.251, 1.2505)
    ('1.23', '1.099', '1.1', '1.251')
    """
    texts = (f"{value:.{count}g}" for count in range(digits, 18))
    return next(text for text in texts if (float(text) < limit) == (value < limit))


def show(value: SupportsFloat, kind: str, units: str = "si", digits: int | None = None) -> str:
    """Return a held value with its unit. Millimetres keep three decimals, as parts are cut to them.

    >>> show(58, "length"), show(58, "length", "us"), show(15000, "power"), show(22.796, "angle")
    ('58 mm', '2.283 in', '15 kW', '22.8°')
    """
    number, unit = convert(value, kind, units), unit_name(kind, units)
    if unit in _THOUSANDS and abs(number) >= 1000:
        number, unit = number / 1000, _THOUSANDS[unit]
    if digits is None and unit == "mm" and abs(number) >= 1:
        number, digits = round(number, 3), 9
    return show_number(number, digits or 4) + (unit if unit == "°" else " " + unit)


def show_period(seconds: SupportsFloat) -> str:
    """Return a time in the largest unit that it fills twice, and then spelt out if that is not whole.

    >>> show_period(5103000), show_period(86164), show_period(43200), show_period(2.5)
    ('59.0625 d (59 d 1 h 30 min)', '23.9344444 h (23 h 56 min 4 s)', '12 h', '2.5 s')
    """
    total = float(seconds)
    unit = next((unit for unit, size in _TIME_UNITS.items() if total >= 2 * size), "s")
    decimal = f"{show_number(total / _TIME_UNITS[unit], 9)} {unit}"
    if unit == "s" or "." not in decimal:
        return decimal
    rest, parts = round(total, 2), []
    for name, size in _TIME_UNITS.items():
        count, rest = (round(rest, 2), 0.0) if name == "s" else divmod(rest, size)
        if count and size <= _TIME_UNITS[unit]:
            parts.append(f"{show_number(count)} {name}")
        else:
            rest += count * size
    return f"{decimal} ({' '.join(parts)})"


def show_box(sides_mm: Sequence[float], units: str) -> str:
    """Return a box as text, such as `164 × 98 × 30 mm`."""
    *first, last = (show(side, "length", units, digits=4) for side in sides_mm)
    return " × ".join([*(side.split()[0] for side in first), last])
