"""Reading the gears that a user owns, from a file or a list. `docs/stock.md` gives the format."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from gearopt.errors import concerning
from gearopt.files.documents import parse_json
from gearopt.files.stock.lists import data_entries, typed_entries
from gearopt.files.stock.rows import Entry, gather
from gearopt.files.stock.sheets import table_entries, text_entries, workbook_entries
from gearopt.files.tables import is_workbook, numbered
from gearopt.files.text import decode, is_file, read_bytes, sought_from
from gearopt.request.stock import Stock

_TYPED_LIST = re.compile(r"(?is)\s*(?:[\[(]?\s*[-zt]?\d(?!.*\.[a-z]{3,5}(?:#.*)?$).*)?")
# JSON under a comment is still JSON, so that the comment is named as the fault.
_JSON_START = re.compile(r"""(?:\s*+(?://|#|```).*+)*+\s*+(?:\{|\[\s*(?:[-\d"'{\[\]]|$))""")


def read_stock(source: object, unlimited: bool = False, folder: Path | None = None) -> Stock:
    """Read a CSV, TSV, JSON or xlsx file, a typed list, or a list of tooth counts or row dicts.

    With `unlimited`, the source is a catalogue: every gear may be used any number of times.

    >>> [(part.teeth, part.quantity) for part in read_stock("20, 20, 30").parts]
    [(20, 2), (30, 1)]
    """
    if isinstance(source, Stock):
        return source
    if isinstance(source, int) or (isinstance(source, str) and is_typed_list(source)):
        return gather(typed_entries(str(source)), unlimited)
    if isinstance(source, str | os.PathLike):
        return _read_file(str(sought_from(folder, source)), unlimited)
    return gather(data_entries(source), unlimited)


def is_typed_list(text: str) -> bool:
    """Tell a list of tooth counts from the name of a file."""
    return bool(_TYPED_LIST.fullmatch(text)) and not is_file(text)


def _read_file(name: str, unlimited: bool) -> Stock:
    with_sheet = re.fullmatch(r"(?i)(.*\.xls[xm])#(.+)", name)
    path, sheet = with_sheet.groups() if with_sheet else (name, "")
    data = read_bytes(Path(path))
    text = None if is_workbook(data) else decode(data, path)
    with concerning(name):
        return gather(workbook_entries(data, sheet) if text is None else _text_entries(text), unlimited)


def _text_entries(text: str) -> Iterator[Entry]:
    if not _JSON_START.match(text):
        return text_entries(text)
    data = parse_json(text)
    if isinstance(data, list) and data and all(isinstance(row, list) for row in data):
        return table_entries(list(numbered(data)))
    return data_entries(data)
