"""Bores are named in words, and one bore is spelt in many ways."""

import re
from functools import lru_cache

from gearopt.errors import InputError
from gearopt.units import parse_quantity

_SIZE_AND_SHAPE = re.compile(r"""ø? ?([\d.,/ -]*\d) ?(mm|inch|in\b\.?|["″”]|'')?(.*)""")


@lru_cache(maxsize=1024)
def bore_key(text: str) -> str:
    """Return what the spellings of one bore have in common.

    >>> bore_key('1/2" Hex') == bore_key("0.5in hex"), bore_key("8mm") == bore_key("8"), bore_key("Spline XS")
    (True, True, 'splinexs')
    """
    words = " ".join(text.casefold().split())
    if match := _SIZE_AND_SHAPE.fullmatch(words):
        number, unit, shape = match.groups()
        try:
            size_mm = parse_quantity(f"{number} {'mm' if unit in (None, 'mm') else 'in'}", "length")
        except InputError:
            return words
        words = f"{size_mm}mm{shape}"
    return words.replace(" ", "")


def parse_bore(value: object) -> str:
    if not (text := str(value).strip()):
        raise InputError("name the bore as the stock does, such as 8mm.")
    return text
