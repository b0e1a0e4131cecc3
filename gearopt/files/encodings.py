"""Telling how a text file is encoded."""

import codecs
import re
import unicodedata

# UTF-32 comes first: its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN, _CENTRAL_EUROPEAN = "cp1252", "cp1250"
# What the words of each code page look like. The stricter patterns come first, as GBK takes almost any bytes.
_WORDS = {
    "cp1251": "[А-ЯЁЄІЇ]?[а-яёєії]+|[А-ЯЁЄІЇ]+",
    "cp949": "[가-힣]+",
    "cp932": "[ぁ-ヿ一-鿿]+",
    "gbk": "[一-鿿]+",
}
_EVERYDAY_CHARACTERS = {"cp949": "iso2022_kr", "gbk": "gb2312"}
_SAMPLE_BYTES = 100_000


def unicode_encoding(data: bytes) -> str:
    """Return the form of Unicode that the data is in, if it is in any."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, wide encodings show in the zero bytes round the first character.
    zeros = tuple(byte == 0 for byte in data[:4])
    if zeros in ((False, True, True, True), (True, True, True, False)):
        return "utf-32-be" if zeros[0] else "utf-32-le"
    if any(zeros[:2]):
        return "utf-16-be" if zeros[0] else "utf-16-le"
    return "utf-8"


def guess_code_page(data: bytes) -> str | None:
    """Guess the encoding of text that is not clean Unicode. Numbers and keys read alike in all, names may not."""
    try:
        data.decode(unicode_encoding(data))
    except UnicodeDecodeError:
        return _likeliest(data)
    return None


def _likeliest(data: bytes) -> str:
    as_utf8 = data.decode(errors="replace")
    damaged = as_utf8.count("\ufffd")
    if len(as_utf8) - len(as_utf8.encode("ascii", errors="ignore")) >= 4 * damaged:
        return "utf-8"  # A stray byte in an otherwise sound file.
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()])[:_SAMPLE_BYTES]
    # Text in Latin letters has its accents one or two at a time.
    if not re.search(rb"[\x80-\xff](?:.?[\x80-\xff]){3}", sample):
        return _latin_code_page(sample)
    # A few names are too little for statistics, which decide only what their spelling does not.
    if spelt_well := next((page for page in _WORDS if _is_spelt_well(sample, page)), None):
        return spelt_well
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=[_WESTERN, _CENTRAL_EUROPEAN, *_WORDS]).best()
    return guess.encoding if guess and guess.encoding not in (_WESTERN, _CENTRAL_EUROPEAN) else _latin_code_page(sample)


def _latin_code_page(sample: bytes) -> str:
    """Read as Western, Central European text has symbols inside its words: Ko³o for Koło."""

    def symbols_in_words(page: str) -> int:
        inner = re.findall(r"(?<=[a-zA-Z])[^\x00-\x7f](?=[a-z])", sample.decode(page, errors="replace"))
        return sum(not unicodedata.category(letter).startswith("L") for letter in inner)

    return min((_WESTERN, _CENTRAL_EUROPEAN), key=symbols_in_words)


def _is_spelt_well(sample: bytes, page: str) -> bool:
    try:
        text = sample.decode(page)
        text.encode(_EVERYDAY_CHARACTERS.get(page, page))
    except UnicodeError:
        return False
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]
    return bool(words) and all(re.fullmatch(_WORDS[page], word) for word in words)
