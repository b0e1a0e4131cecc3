"""The type of a bearing, from people's words for it or from its standard designation."""

import re

from gearopt.errors import InputError
from gearopt.parts.bearings import TYPES
from gearopt.units import quoted

_NOT_RATED = r"thrust|axial|spherical|self.?align|pendel|double|four.?point|toroid|linear"
# The first that is found counts, since an angular bearing is a ball bearing too.
_WORDS = {
    "angular": r"angular|schr[aä]g|\bacbb\b",
    "tapered": r"taper|kegel|conical|\btrb\b",
    "needle": r"needle|nadel",
    "cylindrical": r"cylind|zylind|^n(?:up?|j|f)?$|\bcrb\b",
    "bush": r"bush|plain|sleeve|gleit",
    "deep_groove": r"deep|groove|rillen|ball|\bdgbb\b",
}
_DESIGNATIONS = {
    "cylindrical": r"n(?:up?|j|f)?[ -]?\d{3}",
    "tapered": r"3[0-3]\d(?:\d\d(?!\d)|/\d)",
    "needle": r"(?:k|hk|nki?|r?na) ?\d",
    "angular": r"7\d{3,4}(?!\d)",
    "deep_groove": r"(?:[wsf]|ss)? ?(?:6\d{2,4}(?!\d)|6\d/\d|160\d\d(?!\d))|mr\d",
}


def type_named(text: str) -> str:
    """Return a key of `TYPES`.

    >>> [type_named(words) for words in ("Ball", "angular contact ball", "NJ", "Taper roller")]
    ['deep_groove', 'angular', 'cylindrical', 'tapered']
    """
    if not re.search(_NOT_RATED, text, re.IGNORECASE):
        for name, words in _WORDS.items():
            if re.search(words, text, re.IGNORECASE):
                return name
    raise InputError(f"{quoted(text)} is no type that is rated. Remove the row, or write one of {', '.join(TYPES)}.")


def type_of(designation: str) -> str:
    """Return the type that a designation of ISO 15 or ISO 355 stands for.

    >>> [type_of(name) for name in ("6205-2RS", "618/4", "NU 2208", "30205", "7205 BEP")]
    ['deep_groove', 'deep_groove', 'cylindrical', 'tapered', 'angular']
    """
    for name, pattern in _DESIGNATIONS.items():
        if re.match(pattern, designation, re.IGNORECASE):
            return name
    raise InputError(f"the type of {quoted(designation)} does not follow from its name; give it in a column 'type'.")
