"""What the headings of a stock file mean."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from gearopt.errors import InputError
from gearopt.units import quoted

# Headings without case, accents, spaces or punctuation. Those after the bar could mean something
# else, so they count only where a file has no plainer heading for the field.
_ALIASES = {
    "teeth": "teeth z tooth toothcount teethcount numberofteeth noofteeth noteeth numteeth nteeth ofteeth "
    "toothnumber teethnumber teethno gearteeth zahne zaehne zahnezahl zaehnezahl dents nombrededents "
    "dientes denti tanden | t n gear gears changegear changegears",
    "quantity": "quantity qty qnty count anzahl menge stuck stuckzahl quantite qte cantidad quantita aantal "
    "qtyonhand quantityonhand qtyinstock quantityinstock qtyowned quantityowned qtyavailable "
    "quantityavailable | pcs pieces owned onhand instock stock available amount have q",
    "module": "module mod modul modulo normalmodule gearmodule | m mn",
    "diametral_pitch": "dp diametralpitch diametricalpitch diametricpitch",
    "circular_pitch": "circularpitch | cp",
    "pitch": "pitch gearpitch | p",
    "pressure_angle": "pressureangle pa eingriffswinkel angledepression | angle alpha phi",
    "sku": "sku partnumber partno partnum pn itemnumber itemno catalognumber catalogno ordernumber orderno "
    "articlenumber artikelnummer artnr | code ref reference id",
    "name": "name partname gearname productname bezeichnung nom nombre | part label item product description",
    "price": "price unitprice priceeach cost unitcost costeach preis prix precio prezzo | listprice each",
    "bore": "bore borediameter boredia boresize bohrung alesage | hole shaft",
    "face_width": "facewidth face toothwidth zahnbreite | width breite largeur thickness fw b",
    "material": "material werkstoff matiere materiale | mat",
    "cluster": "cluster clusterid clusterlabel | compound",
    "type": "type geartype",
}
# Two columns for one of these would leave the answer to chance.
_SINGLE = ("teeth", "quantity", "module", "diametral_pitch", "pressure_angle")
_UNIT_SUFFIX = r"[ ,/_]+(?:in )?(mm|cm|in|inch|inches|deg|degrees|usd|eur|gbp|pcs|z|dp)\.?$"
_LEAST_MISSPELT_LENGTH = 7


class Column(NamedTuple):
    """Where a field is, its heading as written, and the unit that the heading gives."""

    position: int
    heading: str
    unit: str


class _Meaning(NamedTuple):
    field: str
    doubtful: bool


_MEANINGS = {
    alias: _Meaning(field, doubtful=bool(rank))
    for field, aliases in _ALIASES.items()
    for rank, group in enumerate(aliases.split("|"))
    for alias in group.split()
}


def _letters(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text))


@lru_cache(maxsize=1024)
def _read_heading(heading: str) -> tuple[_Meaning | None, str]:
    """Return a heading's meaning and unit: `Face width (in)`, `face_width_mm`."""
    text = heading.lower()
    if len(text) > 60:
        return None, ""
    note = re.search(r"[(\[](.*)[)\]]", text) or re.search(_UNIT_SUFFIX, text)
    unit = note[1].strip() if note else ""
    stem = _letters(text[: note.start()] if note else text)
    return _MEANINGS.get(_letters(text)) or _MEANINGS.get(stem) or _misspelt(stem), unit


def _misspelt(word: str) -> _Meaning | None:
    if len(word) < _LEAST_MISSPELT_LENGTH or not word.isalpha():
        return None
    nearest = get_close_matches(word, _MEANINGS, n=1, cutoff=0.87)
    return _Meaning(_MEANINGS[nearest[0]].field, doubtful=True) if nearest else None


def heading_score(cells: Sequence[str]) -> int:
    """Return how many fields the row names if teeth is among them, and otherwise 0."""
    fields = {meaning.field for meaning, _ in map(_read_heading, cells) if meaning}
    return len(fields) if "teeth" in fields else 0


def find_columns(headings: Sequence[str]) -> dict[str, Column]:
    """Return the column of each field that the headings name. Other columns are ignored."""
    plain: dict[str, Column] = {}
    doubtful: dict[str, Column] = {}
    for position, heading in enumerate(headings):
        meaning, unit = _read_heading(heading)
        if meaning is None:
            continue
        if not meaning.doubtful and meaning.field in _SINGLE and meaning.field in plain:
            raise InputError(
                f"the columns {quoted(plain[meaning.field].heading)} and {quoted(heading)} both give "
                f"the {meaning.field.replace('_', ' ')}. Rename or remove one."
            )
        (doubtful if meaning.doubtful else plain).setdefault(meaning.field, Column(position, heading, unit))
    if "teeth" not in plain | doubtful:
        raise no_teeth_column(headings)
    return doubtful | plain


def no_teeth_column(headings: Sequence[str]) -> InputError:
    """Return the error for a table that has these columns only."""
    names = ", ".join(quoted(heading) for heading in headings[:20] if heading) or "none"
    return InputError(f"there is no teeth column. Its columns are: {names}. Head the tooth counts 'teeth'.")
