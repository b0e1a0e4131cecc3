"""xlsx workbooks, read into numbered rows of text."""

import io
import warnings
from dataclasses import dataclass, field
from itertools import islice
from typing import IO, Any
from xml.etree import ElementTree
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils import coordinate_to_tuple, range_boundaries

from gearopt.errors import InputError
from gearopt.files.tables import MAX_COLUMNS, MAX_ROWS, MAX_TITLE_ROWS, UNCALCULATED, Row, check_row_count, numbered
from gearopt.files.text import MEGABYTE

MAX_UNPACKED_BYTES = 50 * MEGABYTE
_LAST_SHEET_ROW = 2**20
_STRICT_NAMESPACE = "{http://purl.oclc.org/ooxml/"


@dataclass
class _Markup:
    """What openpyxl does not tell of a sheet that it streams."""

    uncalculated: dict[tuple[int, int], str] = field(default_factory=dict)  # formulas, by row and column
    merged: list[str] = field(default_factory=list)  # ranges, such as A2:A4


def workbook_sheets(data: bytes, most_rows: int = MAX_ROWS) -> dict[str, list[Row]]:
    """Return the rows of each visible sheet."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that it skips.
            return _read_sheets(data, most_rows)
    except InputError:
        raise
    except Exception:  # A damaged workbook fails in zipfile, zlib, the XML parser or openpyxl itself.
        raise InputError(
            "this is not a readable xlsx workbook. If it is an xls or ods file, or has a password, "
            "save it as xlsx or CSV."
        ) from None


def _read_sheets(data: bytes, most_rows: int) -> dict[str, list[Row]]:
    with ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // MEGABYTE
            raise InputError(f"the workbook is too large; the limit is {limit} MB unpacked.")
        contents = _table_of_contents(archive)
        _refuse_strict(contents)
        # Programs that write formulas without working them out save 0 for each, and set this.
        awaits_calculation = any(each.get("fullCalcOnLoad") in ("1", "true") for each in contents.iterfind("{*}calcPr"))
        sheets = {}
        for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            if sheet.sheet_state == "visible":
                with archive.open(sheet._worksheet_path) as xml:
                    sheets[sheet.title] = _sheet_rows(
                        sheet, _read_markup(xml, awaits_calculation, most_rows), most_rows
                    )
        return sheets


def _table_of_contents(archive: ZipFile) -> ElementTree.Element:
    parts = ElementTree.fromstring(archive.read("_rels/.rels"))
    path = next(part.attrib["Target"] for part in parts if part.attrib["Type"].endswith("/officeDocument"))
    return ElementTree.fromstring(archive.read(path.lstrip("/")))


def _refuse_strict(element: ElementTree.Element) -> None:
    if element.tag.startswith(_STRICT_NAMESPACE):
        raise InputError(
            "it is in the format 'Strict Open XML Spreadsheet', which is not read. "
            "Save it as an ordinary 'Excel Workbook' (xlsx), or as CSV."
        )


def _read_markup(xml: IO[bytes], awaits_calculation: bool, most_rows: int) -> _Markup:
    markup, number, filled_rows = _Markup(), 0, 0
    for _, element in ElementTree.iterparse(xml):
        _refuse_strict(element)
        if element.tag.endswith("}mergeCell"):
            markup.merged.append(element.attrib["ref"])
        elif element.tag.endswith("}row"):
            number, column = int(element.get("r", number + 1)), 0
            filled_rows += any(value.text for value in element.iterfind("{*}c/{*}v"))
            check_row_count(filled_rows - MAX_TITLE_ROWS, most_rows)
            if element.find("{*}c/{*}f") is not None:
                for cell in element.iterfind("{*}c"):
                    column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                    if _is_uncalculated(cell, awaits_calculation):
                        markup.uncalculated[number, column] = cell.findtext("{*}f", "")
            element.clear()
    return markup


def _is_uncalculated(cell: ElementTree.Element, awaits_calculation: bool) -> bool:
    if cell.find("{*}f") is None:
        return False
    saved = cell.findtext("{*}v")
    if saved == "" and cell.get("t") == "str":
        return False  # Its result is empty text.
    return not saved or (awaits_calculation and saved == "0")


def _sheet_rows(sheet: Any, markup: _Markup, most_rows: int) -> list[Row]:
    sheet.reset_dimensions()  # Many programs write a wrong size, and rows past it would be lost.
    values = islice(sheet.iter_rows(values_only=True), _LAST_SHEET_ROW)
    rows = {row.number: row for row in numbered(values, most_rows)}
    for (number, column), formula in markup.uncalculated.items():
        _put(rows.setdefault(number, Row(number, [])), column, UNCALCULATED + formula)
    for cells in markup.merged:
        _fill_merged(rows, cells)
    return sorted(rows.values())


def _fill_merged(rows: dict[int, Row], cells: str) -> None:
    """Repeat a cell that is merged downwards, such as one module beside several gears."""
    column, top, _, bottom = range_boundaries(cells)
    if top in rows and column and column <= len(rows[top].cells):
        for number in range(top + 1, min(bottom, top + MAX_ROWS) + 1):
            if number in rows:
                _put(rows[number], column, rows[top].cells[column - 1])


def _put(row: Row, column: int, text: str) -> None:
    if column <= MAX_COLUMNS:
        row.cells.extend([""] * (column - len(row.cells)))
        row.cells[column - 1] = text
