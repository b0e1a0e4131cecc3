"""Text: tidying what is typed, reading flags and choices from it, and wording messages."""

import re
import unicodedata
from collections.abc import Iterable
from numbers import Number, Rational

from gearopt.errors import InputError, suggestion

MAX_VALUE_LENGTH = 200
_QUOTED_LENGTH = 40
# What word processors, phones and PDF copies put in place of plain characters.
_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("”“″", '"')
    | dict.fromkeys("’‘′", "'")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f", "")
    | {"…": "..", "⁄": "/", "÷": "/", "∶": ":", "：": ":", "，": ",", "．": ".", "％": "%"}
    | {"º": "°", "˚": "°", "μ": "u", "µ": "u"}
)
_YES = ("true", "yes", "on", "y", "1")
_NO = ("false", "no", "off", "n", "0")


def quoted(value: object) -> str:
    """Return a value as a message shows it: in quotes, short and free of control characters."""
    if isinstance(value, list | tuple | dict):
        return "a table" if isinstance(value, dict) else "a list"
    if _too_long_to_print(value):
        return "a number of hundreds of digits"
    text = str(value)
    if len(text) > _QUOTED_LENGTH:
        text = text[:_QUOTED_LENGTH] + "..."
    return f"'{printable(text)}'"


def printable(text: str) -> str:
    """Return text without the control characters by which a name in a file could drive the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _too_long_to_print(value: object) -> bool:
    if not isinstance(value, Rational):
        return False
    return max(abs(int(value.numerator)), int(value.denominator)) >= 10**MAX_VALUE_LENGTH


def tidy(text: str) -> str:
    """Return text with plain punctuation, single spaces and vulgar fractions spelt out.

    >>> tidy(" 1½″ ")
    '1 1/2"'
    """
    text = re.sub("[¼-¾⅐-⅞]", lambda found: " " + unicodedata.normalize("NFKC", found[0]), text)
    return " ".join(text.translate(_LOOKALIKES).split())


def as_text(value: object, expected: str) -> str:
    """Return one typed value or number as tidy text; refuse lists, tables, flags and blanks."""
    if isinstance(value, bool) or not isinstance(value, str | Number):
        raise InputError(f"expected {expected}, got {quoted(value)}.")
    if _too_long_to_print(value) or len(str(value)) > MAX_VALUE_LENGTH:
        raise InputError(f"{quoted(value)} is too long: a value has at most {MAX_VALUE_LENGTH} characters.")
    text = tidy(str(value))
    if not text:
        raise InputError(f"expected {expected}, got nothing.")
    return text


def normal_key(key: str) -> str:
    """Return the one spelling of a key or a name.

    >>> normal_key("--Input-Speed"), normal_key("face width")
    ('input_speed', 'face_width')
    """
    return re.sub(r"[-_ ]+", "_", tidy(key).lower()).strip("_")


def parse_flag(value: object) -> bool:
    """Read true or false; also yes or no, on or off, 1 or 0."""
    if isinstance(value, bool):
        return value
    word = as_text(value, "true or false").lower()
    if word not in _YES + _NO:
        raise InputError(f"{quoted(value)} is neither true nor false.")
    return word in _YES


def parse_choice(value: object, choices: Iterable[str]) -> str:
    """Return the choice that the value names, whatever its case, hyphens or spaces.

    >>> parse_choice("Right Angle", ["parallel", "right-angle"])
    'right-angle'
    """
    by_key = {normal_key(choice).replace("_", ""): choice for choice in choices}
    word = as_text(value, "one of " + ", ".join(by_key.values())).lower()
    key = normal_key(word).replace("_", "")
    if key not in by_key:
        raise InputError(f"{quoted(value)} is not known. {suggestion(word, by_key.values())}")
    return by_key[key]


def flag(name: str) -> str:
    """Return an option's name as it is written on the command line."""
    return "--" + name.replace("_", "-")


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    """Join words as a sentence does.

    >>> listed("abc", "or")
    'a, b or c'
    """
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def counted(count: int, noun: str) -> str:
    """Return a count with its noun.

    >>> counted(1, "gear"), counted(0, "warning")
    ('1 gear', '0 warnings')
    """
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
