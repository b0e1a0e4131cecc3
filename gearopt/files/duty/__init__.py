"""Reading a load spectrum, from a file or from rows of data. `docs/duty.md` gives the format."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from gearopt.errors import InputError, concerning, suggestion
from gearopt.files.documents import parse_json
from gearopt.files.duty.columns import find_header, heading_score
from gearopt.files.duty.rows import MOST_ROWS, spectrum_of
from gearopt.files.tables import DELIMITERS, MAX_TITLE_ROWS, Row, delimited_rows, is_workbook, numbered
from gearopt.files.text import decode, is_file, read_bytes, sought_from
from gearopt.request.spectrum import Spectrum
from gearopt.units import quoted


def read_duty(source: object, folder: Path | None = None) -> Spectrum:
    """Read a CSV, TSV, JSON or xlsx file, or a list of rows, each a table with the columns' headings as keys.

    >>> rows = [{"torque": "20 Nm", "speed": 1400, "hours": 900}, {"torque": "-5 Nm", "speed": 700, "hours": 100}]
    >>> read_duty(rows).cases()[1]
    LoadCase(torque_factor=-0.25, speed_factor=0.5, share=0.1)
    """
    if isinstance(source, Spectrum):
        return source
    with concerning("--duty"):
        if isinstance(source, str | os.PathLike):
            return _read_file(str(sought_from(folder, source)))
        return spectrum_of(_data_rows(source))


def _read_file(path: str) -> Spectrum:
    sheet = ""
    if "#" in path and not is_file(path):
        path, _, sheet = path.rpartition("#")
    data = read_bytes(path)
    text = None if is_workbook(data) else decode(data, path)
    with concerning(path):
        if text is None:
            return spectrum_of(_sheet_rows(data, sheet))
        if re.match(r'\s*(\{\s*"|\[\s*[{\]])', text):
            return spectrum_of(_data_rows(parse_json(text)))
        delimiter = max(DELIMITERS, key=lambda each: _fit(text, each))
        return spectrum_of(list(delimited_rows(text, delimiter, MOST_ROWS)))


def _fit(text: str, delimiter: str) -> int:
    """Return how many columns the headings name when they are split in this way."""
    top: list[Row] = []
    with suppress(InputError):  # Quotes make no sense under the wrong delimiter.
        top.extend(islice(delimited_rows(text[:100_000], delimiter), MAX_TITLE_ROWS))
    at = find_header(top)
    if at is None:
        return 0
    # Headings hold spaces too, so these part columns only if the next row agrees.
    is_ragged = delimiter == " " and len({len(row.cells) for row in top[at : at + 2]}) > 1
    return 0 if is_ragged else heading_score(top[at].cells)


def _sheet_rows(data: bytes, name: str) -> list[Row]:
    from gearopt.files.workbook import workbook_sheets

    sheets = workbook_sheets(data, MOST_ROWS)
    if name and name not in sheets:
        raise InputError(f"there is no sheet {quoted(name)}. {suggestion(name, sheets)}")
    names = [name] if name else [each for each, rows in sheets.items() if find_header(rows) is not None]
    if len(names) > 1:
        raise InputError(
            f"several sheets list loads: {', '.join(map(quoted, names))}. "
            f"Choose one by adding #{names[0]} to the file's name."
        )
    return sheets[names[0]] if names else max(sheets.values(), key=len, default=[])


def _data_rows(data: object) -> list[Row]:
    """Lay tables out as a sheet, with a row of headings before row 1."""
    if isinstance(data, Mapping) and len(data) == 1:
        [data] = data.values()
    if not isinstance(data, Sequence) or not all(isinstance(row, Mapping) for row in data):
        raise InputError("expected a file, or a list of rows such as {torque = '20Nm', speed = 1450, hours = 100}.")
    keys = list(dict.fromkeys(key for row in data for key in row))
    # A float goes in with all its digits, so that a saved spectrum reopens to the same figures.
    cells = ([str(row[key]) if row.get(key) is not None else "" for key in keys] for row in data)
    return [Row(row.number - 1, row.cells) for row in numbered([keys, *cells], MOST_ROWS)]
