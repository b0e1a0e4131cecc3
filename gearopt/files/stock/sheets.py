"""Finding the table of gears among the rows of a file."""

import re
from collections.abc import Iterator, Sequence

from gearopt.errors import InputError
from gearopt.files.stock.cells import names_a_drive
from gearopt.files.stock.columns import find_columns, heading_score, no_teeth_column
from gearopt.files.stock.lists import typed_entries
from gearopt.files.stock.rows import Entry
from gearopt.files.table_file import TableKind
from gearopt.files.tables import MAX_TITLE_ROWS, Row, check_row_count

_COUNT = re.compile(r"(?i)[zt]?\d[\d.,/ tx×*]*(?:teeth)?")
_TOTAL = re.compile(r"(?i)(?:grand |sub)?totals?:?|sum:?|summe:?|gesamt:?")
_COMMENT = re.compile(r"#(?: |$)|```")
_UNIT = re.compile(r"(?i)[(\[]?(mm|cm|in|inch|1/in|deg|°|pcs|usd|eur|gbp|[-$€£]|)[)\]]?")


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


GEAR_TABLE = TableKind("gears", _find_header, heading_score)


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
