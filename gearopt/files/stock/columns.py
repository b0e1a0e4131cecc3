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
    "toothno toothnumber teethnumber teethno gearteeth zahne zaehne zahnezahl zaehnezahl dents nombrededents "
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
    "articlenumber artikelnummer artnr stockno stocknumber stocknr stockcode stockid modelno "
    "| code ref reference id gearno",
    "name": "name partname gearname productname bezeichnung nom nombre | part label item product description",
    "price": "price unitprice priceeach cost unitcost costeach preis prix precio prezzo | listprice each",
    "bore": "bore borediameter boredia boresize bohrung alesage | hole shaft",
    "face_width": "facewidth face toothwidth zahnbreite | width breite largeur thickness fw b",
    "material": "material werkstoff matiere materiale | mat",
    "cluster": "cluster clusterid clusterlabel | compound",
    "type": "type geartype producttype | category kind",
    "helix_angle": "helixangle helix schragungswinkel angledhelice | beta",
    "internal": "internal isinternal",
    "hand": "hand helixhand handofhelix helixdirection",
    "shift": "profileshift profileshiftcoefficient shiftcoefficient addendummodification profilverschiebung | shift",
    "chain_or_belt": "chain chainsize chainpitch chainno chaintype belt beltwidth beltpitch belttype beltprofile",
}
# Two columns for one of these would leave the answer to chance.
_SINGLE = ("teeth", "quantity", "module", "diametral_pitch", "pressure_angle")
_UNIT_SUFFIX = r"[ ,/_]+(?:in )?(mm|cm|in|inch|inches|deg|degrees|usd|eur|gbp|pcs|z|dp)\.?$"
_LEAST_MISSPELT_LENGTH = 7
_TOOTH_SIZES = ("module", "diametral_pitch", "circular_pitch")
_LEAST_PART_NUMBER = 100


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
    text = heading.lower().replace("№", "#")
    if len(text) > 60:
        return None, ""
    note = re.search(r"[(\[](.*)[)\]]", text) or re.search(_UNIT_SUFFIX, text)
    unit = note[1].strip() if note else ""
    stem = _letters(text[: note.start()] if note else text)
    # "Stock #" numbers the parts, where "Stock" and "# in stock" count them.
    meaning = _MEANINGS.get(_letters(text.replace("#", "no"))) or _MEANINGS.get(_letters(text))
    meaning = meaning or _MEANINGS.get(stem) or _misspelt(stem)
    noted = _MEANINGS.get(_letters(unit))
    named_sizes = {each.field for each in (meaning, noted) if each and not each.doubtful}.intersection(_TOOTH_SIZES)
    if len(named_sizes) > 1:
        return _MEANINGS["pitch"], ""  # "Module (DP)" may hold either, so each cell must say which.
    return meaning, unit


def _misspelt(word: str) -> _Meaning | None:
    if len(word) < _LEAST_MISSPELT_LENGTH or not word.isalpha():
        return None
    nearest = get_close_matches(word, _MEANINGS, n=1, cutoff=0.87)
    return _Meaning(_MEANINGS[nearest[0]].field, doubtful=True) if nearest else None


def heading_score(cells: Sequence[str]) -> int:
    """Return how many fields the row names if teeth is among them, and otherwise 0."""
    fields = {meaning.field for meaning, _ in map(_read_heading, cells) if meaning}
    return len(fields) if "teeth" in fields else 0


def find_columns(headings: Sequence[str], rows: Sequence[Sequence[str]] = ()) -> dict[str, Column]:
    """Return the column of each field that the headings name. The rows help where a heading is in doubt."""
    plain: dict[str, Column] = {}
    doubtful: dict[str, list[Column]] = {}
    for position, heading in enumerate(headings):
        meaning, unit = _read_heading(heading)
        if meaning is None:
            continue
        column = Column(position, heading, unit)
        if meaning.doubtful:
            doubtful.setdefault(meaning.field, []).append(column)
        elif plain.setdefault(meaning.field, column) != column and meaning.field in _SINGLE:
            raise _both_give(plain[meaning.field], column, meaning.field)
    columns = {field: candidates[0] for field, candidates in doubtful.items()} | plain
    if "teeth" not in columns:
        raise no_teeth_column(headings)
    if "teeth" not in plain:
        columns["teeth"] = _teeth_column(doubtful["teeth"], rows, headings)
    if "quantity" in doubtful.keys() - plain.keys() and _run_starts_at(columns["quantity"], rows) >= _LEAST_PART_NUMBER:
        raise InputError(
            f"the column {quoted(columns['quantity'].heading)} looks like part numbers. "
            "Head it 'part no.', or 'quantity' if it counts the gears."
        )
    return columns


def _teeth_column(candidates: list[Column], rows: Sequence[Sequence[str]], headings: Sequence[str]) -> Column:
    """Choose among headings such as Gear and N, which also stand over row numbers, names and quantities."""
    candidates = [column for column in candidates if _run_starts_at(column, rows) != 1]
    if not candidates:
        raise no_teeth_column(headings)
    numeric = [column for column in candidates if all(re.match(r"(?i)[zt]?\d", text) for text in _cells(column, rows))]
    if len(numeric) > 1:
        raise _both_give(numeric[0], numeric[1], "teeth", "could both give")
    return (numeric or candidates)[0]


def _cells(column: Column, rows: Sequence[Sequence[str]]) -> list[str]:
    return [row[column.position] for row in rows if column.position < len(row) and row[column.position]]


def _run_starts_at(column: Column, rows: Sequence[Sequence[str]]) -> int:
    """Return the first number of a column that only counts up by one, and otherwise 0."""
    texts = _cells(column, rows)
    if len(texts) < 2 or not re.fullmatch("[0-9]{1,12}", texts[0]):
        return 0
    first = int(texts[0])
    return first if all(text.lstrip("0") == str(number) for number, text in enumerate(texts, first)) else 0


def _both_give(first: Column, second: Column, field: str, verb: str = "both give") -> InputError:
    return InputError(
        f"the columns {quoted(first.heading)} and {quoted(second.heading)} {verb} "
        f"the {field.replace('_', ' ')}. Rename or remove one."
    )


def no_teeth_column(headings: Sequence[str]) -> InputError:
    """Return the error for a table that has these columns only."""
    names = ", ".join(quoted(heading) for heading in headings[:20] if heading) or "none"
    return InputError(f"there is no teeth column. Its columns are: {names}. Head the tooth counts 'teeth'.")
