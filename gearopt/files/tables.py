"""Delimited text and xlsx workbooks, read into numbered rows of text."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import islice
from typing import Any, NamedTuple

from gearopt.errors import InputError
from gearopt.files.text import MEGABYTE

MAX_ROWS = 50_000
MAX_COLUMNS = 200
MAX_UNPACKED_BYTES = 50 * MEGABYTE
DELIMITERS = ("\t", ";", ",", "|", " ")
_LAST_SHEET_ROW = 2**20
# Terminal colour codes, control characters and zero-width spaces.
_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1f\x7f-\x9f\u200b\ud800-\udfff]")


class Row(NamedTuple):
    """A row that is not blank, with the number that a spreadsheet shows beside it."""

    number: int
    cells: list[str]


def cell_text(value: object) -> str:
    """Return a value as a spreadsheet would show it.

    >>> cell_text(0.1 + 0.2), cell_text(20.0), cell_text(None), cell_text('="007"')
    ('0.3', '20', '', '007')
    """
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, date):
        return f"the date {value:%Y-%m-%d}"
    text = "" if value is None else " ".join(_UNSEEN.sub("", str(value)).split())
    text = unicodedata.normalize("NFC", text)
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def numbered(rows: Iterable[Iterable[object]]) -> Iterator[Row]:
    """Number rows from 1, leaving out blank rows and the blank cells that end a row."""
    count = 0
    for number, values in enumerate(rows, 1):
        cells = [cell_text(value) for value in islice(values, MAX_COLUMNS)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            count += 1
            check_row_count(count)
            yield Row(number, cells)


def check_row_count(count: int) -> None:
    """Refuse a table past the limit."""
    if count > MAX_ROWS:
        raise InputError(f"there are too many rows; the limit is {MAX_ROWS:,}.")


def delimited_rows(text: str, delimiter: str) -> Iterator[Row]:
    """Split text into rows. A space as the delimiter stands for any run of spaces."""
    return numbered(_records(text, delimiter))


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    # Strict, or a quote left open would swallow the rows below it.
    lines = io.StringIO(re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    done = 0
    try:
        for record in reader:
            yield record
            done += 1
    except csv.Error:
        raise InputError(f"row {done + 1}: a quote is not closed, or a cell is far too long.") from None


def is_workbook(data: bytes) -> bool:
    """Tell a spreadsheet's own format from text, whatever the file is called."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_sheets(data: bytes) -> dict[str, list[Row]]:
    """Return the rows of each visible sheet of an xlsx workbook."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that it skips.
            return _read_sheets(data)
    except InputError:
        raise
    except Exception:  # A damaged workbook fails in zipfile, zlib, the XML parser or openpyxl itself.
        raise InputError(
            "this is not a readable xlsx workbook. If it is an xls or ods file, or has a password, "
            "save it as xlsx or CSV."
        ) from None


def _read_sheets(data: bytes) -> dict[str, list[Row]]:
    from zipfile import ZipFile

    from openpyxl import load_workbook

    with ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // MEGABYTE
            raise InputError(f"the workbook is too large; the limit is {limit} MB unpacked.")
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        # A streamed sheet hides its merged cells and formulas, so those are found in its XML.
        return {sheet.title: _sheet_rows(sheet, archive.read(sheet._worksheet_path)) for sheet in visible}


def _sheet_rows(sheet: Any, xml: bytes) -> list[Row]:
    check_row_count(xml.count(b"</v></c></row>"))
    sheet.reset_dimensions()  # Many programs write a wrong size, and rows past it would be lost.
    rows = list(numbered(islice(sheet.iter_rows(values_only=True), _LAST_SHEET_ROW)))
    by_number = {row.number: row for row in rows}
    _mark_uncalculated(by_number, xml)
    _fill_merged(by_number, xml)
    return sorted(by_number.values())


def _mark_uncalculated(rows: dict[int, Row], xml: bytes) -> None:
    """Keep a formula that was saved without its result from passing for a blank cell."""
    from openpyxl.utils import coordinate_to_tuple

    for name in re.findall(rb'<c r="(\w+)"(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>', xml):
        number, column = coordinate_to_tuple(name.decode())
        _put(rows.setdefault(number, Row(number, [])), column, "a formula with no saved result")


def _fill_merged(rows: dict[int, Row], xml: bytes) -> None:
    """Repeat a cell that is merged downwards, such as one module beside several gears."""
    from openpyxl.utils import range_boundaries

    for name in re.findall(rb'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        column, top, _, bottom = range_boundaries(name.decode())
        if top in rows and column <= len(rows[top].cells):
            for number in range(top + 1, min(bottom, top + MAX_ROWS) + 1):
                if number in rows:
                    _put(rows[number], column, rows[top].cells[column - 1])


def _put(row: Row, column: int, text: str) -> None:
    if column <= MAX_COLUMNS:
        row.cells.extend([""] * (column - len(row.cells)))
        row.cells[column - 1] = text
