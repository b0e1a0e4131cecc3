"""Plain spellings for the symbols that a console's encoding lacks."""

import codecs
import unicodedata

PLAIN = "gearopt-plain"
"""The name of the error handler, for `str.encode` and text streams."""

_SYMBOLS = {
    "√": "sqrt ", "∞": "inf", "±": "+/-", "×": "x", "·": ".", "⋅": ".", "°": " deg", "µ": "u", "²": "^2", "³": "^3",
    "−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "′": "'", "″": '"', "‘": "'", "’": "'",
    "“": '"', "”": '"', "‰": " per mille", "€": "EUR", "ø": "o", "Ø": "O", "⌀": "dia. ", "ł": "l", "Ł": "L", "ß": "ss",
}  # fmt: skip


def spelt_for(text: str, encoding: str) -> str:
    """Return text that the encoding can hold.

    >>> spelt_for("σH in √MPa, Σx, 20°", "cp1252"), spelt_for("±2 N·m, větší", "ascii")
    ('sigmaH in sqrt MPa, Sigmax, 20°', '+/-2 N.m, vetsi')
    """
    return text.encode(encoding, PLAIN).decode(encoding)


def _plain_letter(letter: str) -> str:
    if letter in _SYMBOLS:
        return _SYMBOLS[letter]
    decomposed = unicodedata.normalize("NFKD", letter)
    name = unicodedata.name(decomposed[0], "")
    if name.startswith("GREEK") and "LETTER" in name:
        word = name.split()[-1].replace("LAMDA", "LAMBDA")
        return word.capitalize() if "CAPITAL" in name else word.lower()
    without_accents = decomposed.encode("ascii", "ignore").decode()
    return without_accents or letter.encode("ascii", "backslashreplace").decode()


def _spell_plainly(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plain_letter, error.object[error.start : error.end])), error.end


codecs.register_error(PLAIN, _spell_plainly)
