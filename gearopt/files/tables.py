"""Tables as numbered rows of text, from delimited text or from the values of a sheet."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import islice
from typing import NamedTuple

from gearopt.errors import InputError

MAX_ROWS = 50_000
MAX_TITLE_ROWS = 50  # the headings and all above them, which do not count as rows
MAX_COLUMNS = 200
DELIMITERS = ("\t", ";", ",", "|", " ")
UNCALCULATED = "the uncalculated formula ="
"""Starts the text of a cell whose formula was saved without its result."""
DATE_MARK = "the date "
"""Starts the text of a cell that holds a date, so that it is never taken for a number."""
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
        return f"{DATE_MARK}{value}".removesuffix(" 00:00:00")
    text = "" if value is None else " ".join(_UNSEEN.sub("", str(value)).split())
    text = unicodedata.normalize("NFC", text)
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def numbered(rows: Iterable[Iterable[object]], most_rows: int = MAX_ROWS) -> Iterator[Row]:
    """Number rows from 1, leaving out blank rows and the blank cells that end a row."""
    count = 0
    for number, values in enumerate(rows, 1):
        cells = [cell_text(value) for value in islice(values, MAX_COLUMNS)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            count += 1
            check_row_count(count - MAX_TITLE_ROWS, most_rows)
            yield Row(number, cells)


def check_row_count(count: int, most_rows: int = MAX_ROWS) -> None:
    """Refuse a table past the limit."""
    if count > most_rows:
        raise InputError(f"there are too many rows; the limit is {most_rows:,}.")


def best_heading_row(rows: Sequence[Row], score: Callable[[Sequence[str]], int]) -> int | None:
    """Return the index of the row whose cells score most as headings; a title above it may score too."""
    scores = [score(row.cells) for row in rows[:MAX_TITLE_ROWS]]
    return scores.index(max(scores)) if any(scores) else None


def rows_of_tables(data: object, example: str, most_rows: int) -> list[Row]:
    """Lay a list of tables out as a sheet, with their keys as a row of headings before row 1."""
    if isinstance(data, Mapping) and len(data) == 1:
        [data] = data.values()
    if not isinstance(data, list | tuple) or not all(isinstance(row, Mapping) for row in data):
        raise InputError(f"expected a file, or a list of rows such as {example}.")
    check_row_count(len(data), most_rows)
    keys = list(dict.fromkeys(key for row in data for key in row))
    # A float goes in with all its digits, so that what was saved reopens to the same figures.
    cells = (["" if row.get(key) is None else str(row[key]) for key in keys] for row in data)
    return [Row(row.number - 1, row.cells) for row in numbered([keys, *cells], most_rows)]


def delimited_rows(text: str, delimiter: str, most_rows: int = MAX_ROWS) -> Iterator[Row]:
    """Split text into rows. A space as the delimiter stands for any run of spaces."""
    return numbered(_records(text, delimiter), most_rows)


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
