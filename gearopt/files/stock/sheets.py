"""Finding the table of gears in delimited text or in a workbook."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from gearopt.errors import InputError, suggestion
from gearopt.files.stock.cells import names_a_drive
from gearopt.files.stock.columns import find_columns, heading_score, no_teeth_column
from gearopt.files.stock.lists import typed_entries
from gearopt.files.stock.rows import Entry
from gearopt.files.tables import DELIMITERS, MAX_TITLE_ROWS, Row, check_row_count, delimited_rows
from gearopt.units import quoted

_COUNT = re.compile(r"(?i)[zt]?\d[\d.,/ tx×*]*(?:teeth)?")
_TOTAL = re.compile(r"(?i)(?:grand |sub)?totals?:?|sum:?|summe:?|gesamt:?")
_COMMENT = re.compile(r"#(?: |$)|```")
_UNIT = re.compile(r"(?i)[(\[]?(mm|cm|in|inch|1/in|deg|°|pcs|usd|eur|gbp|[-$€£]|)[)\]]?")


def text_entries(text: str) -> Iterator[Entry]:
    """Return the gear rows of CSV, TSV or a plain list."""
    # The delimiter is the one that makes most sense of the headings.
    delimiter = max(DELIMITERS, key=lambda delimiter: _fit(text, delimiter))
    return table_entries(list(delimited_rows(text, delimiter)))


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    top: list[Row] = []
    with suppress(InputError):  # Quotes make no sense under the wrong delimiter.
        top.extend(islice(delimited_rows(text[:100_000], delimiter), MAX_TITLE_ROWS))
    at = _find_header(top)
    if delimiter == " ":
        # Titles and headings hold spaces too, so these part columns only if every row agrees.
        aligned = at is not None and len({len(row.cells) for row in top[at:]}) == 1 and len(top) > at + 1
        if not aligned or any(other in row.cells[0] for row in top for other in ";|"):
            return 0, -1
    if at is None:
        return 0, sum(len(row.cells) for row in top[:2])
    return heading_score(top[at].cells), len(top[at].cells)


def workbook_entries(data: bytes, sheet_name: str) -> Iterator[Entry]:
    """Return the gear rows of the named sheet, or of the only sheet that has any."""
    from gearopt.files.workbook import workbook_sheets

    sheets = workbook_sheets(data)
    if sheet_name:
        if sheet_name not in sheets:
            raise InputError(f"there is no sheet {quoted(sheet_name)}. {suggestion(sheet_name, sheets)}")
        return table_entries(sheets[sheet_name])
    names = [name for name, rows in sheets.items() if _find_header(rows) is not None]
    if len(names) > 1:
        raise InputError(
            f"several sheets list gears: {', '.join(map(quoted, names))}. "
            f"Choose one by adding #{names[0]} to the file's name."
        )
    return table_entries(sheets[names[0]] if names else max(sheets.values(), key=len, default=[]))


def _find_header(rows: Sequence[Row]) -> int | None:
    """Return the index of the best row of headings above the data; a title may mention teeth too."""
    best, best_score = None, 0
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if any(map(_COUNT.fullmatch, row.cells)):
            if best is not None and len(row.cells) <= len(rows[best].cells):
                break
        elif (score := heading_score(row.cells)) and score >= best_score:
            best, best_score = index, score
    return best


def table_entries(rows: Sequence[Row]) -> Iterator[Entry]:
    """Return the rows below the headings, less comments, totals and repeats of the headings."""
    at = _find_header(rows)
    if at is None:
        yield from _headless_entries([row for row in rows if not _is_remark(row)])
        return
    if names_a_drive(" ".join(cell for row in rows[: at + 1] for cell in row.cells)):
        raise InputError("by its headings this is a list of sprockets or pulleys, which cannot mesh. List only gears.")
    headings, body = rows[at].cells, rows[at + 1 :]
    if units := _units(body[0]) if body else {}:
        body = body[1:]
    body = [row for row in body if row.cells != headings and not _is_remark(row)]
    check_row_count(len(body))
    columns = {
        field: column._replace(unit=units.get(column.position) or column.unit)
        for field, column in find_columns(headings, [row.cells for row in body]).items()
    }
    for row in body:
        fault = ""
        if len(row.cells) > len(headings) and _COUNT.match(row.cells[len(headings)]):
            fault = (
                f"it has {len(row.cells)} cells under {len(headings)} headings. If a decimal comma "
                "split a number, write it with a point; otherwise give the last column a heading."
            )
        yield Entry(f"row {row.number}", row.cells, columns, tuple(headings), fault)


def _units(row: Row) -> dict[int, str]:
    """Return the unit of each column, if that is all the row holds."""
    found = [_UNIT.fullmatch(cell) for cell in row.cells]
    return {position: unit[1].lower() for position, unit in enumerate(found) if unit} if all(found) else {}


def _is_remark(row: Row) -> bool:
    first = next(filter(None, row.cells), "")
    return bool(_COMMENT.match(first) or _TOTAL.fullmatch(first))


def _headless_entries(rows: Sequence[Row]) -> Iterator[Entry]:
    """Read one row or one column of tooth counts; anything wider needs headings."""
    filled = [[cell for cell in row.cells if cell] for row in rows]
    check_row_count(len(filled))
    if not filled:
        return
    is_list = len(filled) == 1 or all(len(cells) == 1 and " " not in cells[0].rstrip("Tt ") for cells in filled)
    if not (is_list and _COUNT.fullmatch(filled[0][0])):
        raise no_teeth_column(max(filled[:MAX_TITLE_ROWS], key=len))
    for row, cells in zip(rows, filled, strict=True):
        yield from typed_entries(",".join(cells), f"row {row.number}")
