"""The numbers in a column of a duty file."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import lru_cache
from typing import NamedTuple

from gearopt.errors import InputError, concerning
from gearopt.files.duty.columns import RELATIVE_UNITS, UNIT_KINDS, Column
from gearopt.files.tables import DATE_MARK, Row
from gearopt.units import parse_number, quoted
from gearopt.units.quantities import split_unit, unit_scale
from gearopt.units.words import as_text

_PLAIN = re.compile(r"[-+]?(?:\d{1,15}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,2})?")
# Three digits after one mark could be thousands; any other number of them shows which mark is the decimal one.
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL = re.compile(r"[-+]?(?:0([.,])\d+|[\d., ]*\d([.,])(?:\d{1,2}|\d{4,})|\d{4,}([.,])\d+)(?:[ a-zA-Z%].*)?")
_SWAP_MARKS = str.maketrans(",.", ".,")
_YEAR_FIRST = re.compile(rf"(?:{DATE_MARK})?(?P<year>\d{{4}})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)")
_DAY_FIRST = re.compile(r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})")
# In 01/03/2024 either number could be the month.
_OTHER_DATE = re.compile(r"\d\d?[-/ ](?:\d\d?|[A-Za-z]{3,9})[-/ ]\d{2,4}\b")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")


class Numbers(NamedTuple):
    """A column in gearopt's own unit, or as shares of one. `units` are as written, with "" for none."""

    values: list[float]
    units: set[str]

    @property
    def is_relative(self) -> bool:
        return any(unit.lower() in RELATIVE_UNITS for unit in self.units)


def decimal_mark(rows: Sequence[Row], columns: Sequence[Column]) -> str:
    """Return the mark that the file's own numbers show to be the decimal one; none if they do not, or disagree."""
    cells = {_cell(row, column) for row in rows for column in columns}
    marks = {found[found.lastindex or 0] for found in map(_DECIMAL.fullmatch, cells) if found}
    return marks.pop() if len(marks) == 1 else ""


def read_numbers(rows: Sequence[Row], field: str, column: Column, mark: str) -> Numbers:
    values, units = [], set()
    for row in rows:
        try:
            number, unit = _number_and_unit(_cell(row, column), mark, field in ("duration", "time", "timestamp"))
            unit = unit or column.unit
            values.append(number * _size(unit, field))
        except InputError:
            with concerning(f"row {row.number}, {column.heading}"):
                raise
        units.add(unit)
    if len({unit.lower() in RELATIVE_UNITS for unit in units}) > 1 and "" not in units:
        raise InputError(f"the column {quoted(column.heading)} mixes percentages with other units; use one kind.")
    if "" in units and len(units) > 1:
        bare = (row for row, value in zip(rows, values, strict=True) if value and _PLAIN.fullmatch(_cell(row, column)))
        if row_without := next(bare, None):
            raise InputError(f"row {row_without.number}, {column.heading}: it has no unit, though other rows have one.")
        units.remove("")
    return Numbers(values, units)


def _cell(row: Row, column: Column) -> str:
    return row.cells[column.position] if column.position < len(row.cells) else ""


def _number_and_unit(text: str, mark: str, is_time: bool) -> tuple[float, str]:
    # Plain numbers take a short cut, since a log has hundreds of thousands.
    pointed = text.translate(_SWAP_MARKS) if mark == "," else text
    if _PLAIN.fullmatch(pointed):
        return float(pointed), ""
    if not text:
        raise InputError("the cell is empty. Give it a number, or remove the row.")
    if is_time and (clock := _CLOCK.fullmatch(text)):
        if not clock[3]:
            raise InputError(f"{quoted(text)} could be hours or minutes. Write it as h:mm:ss.")
        return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3].replace(",", ".")), "s"
    if is_time and any(form.match(text) for form in (_YEAR_FIRST, _DAY_FIRST, _OTHER_DATE)):
        return _seconds_since_1970(text), "s"
    digits, unit = split_unit(as_text(text, "a number"))
    if mark and _EITHER.fullmatch(digits):
        digits = digits.replace("," if mark == "." else ".", "").replace(",", ".")
    return float(parse_number(digits)), unit


def _seconds_since_1970(text: str) -> float:
    if date := _YEAR_FIRST.match(text) or _DAY_FIRST.match(text):
        with suppress(ValueError):
            moment = datetime.fromisoformat(f"{date['year']}-{date['month']:0>2}-{date['day']:0>2}{text[date.end() :]}")
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    raise InputError(f"{quoted(text)} is not read as a time. Write it with the year first, like 2024-03-01 14:30:05.")


@lru_cache(maxsize=256)
def _size(unit: str, field: str) -> float:
    if not unit or unit.lower() in RELATIVE_UNITS:
        return RELATIVE_UNITS.get(unit.lower(), 1.0)
    if field not in UNIT_KINDS and unit.lower() in ("-", "1", "rev", "revs", "cycles"):
        return 1.0
    if field not in UNIT_KINDS or (scale := unit_scale(unit, UNIT_KINDS[field])) is None:
        raise InputError(f"{quoted(unit)} is no unit of {field.replace('_', ' ')}.")
    return float(scale[0])
