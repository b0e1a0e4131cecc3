"""Reading the user's own bearings, from a file or from rows of data. `docs/bearings.md` gives the format."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from gearopt.errors import concerning
from gearopt.files.bearings.columns import find_header, heading_score
from gearopt.files.bearings.rows import MOST_BEARINGS, bearings_of
from gearopt.files.documents import parse_json
from gearopt.files.table_file import TableFile, TableKind
from gearopt.files.tables import Row, rows_of_tables
from gearopt.files.text import sought_from
from gearopt.request.housing import BearingTable
from gearopt.units.words import counted

_KIND = TableKind("bearings", find_header, heading_score)


@dataclass(frozen=True)
class _NotedTable(BearingTable):
    notes: tuple[str, ...] = field(default=(), compare=False)  # how its file was read


def read_bearings(source: object, folder: Path | None = None) -> BearingTable:
    """Read a CSV, TSV, JSON or xlsx file, or a list of rows, each a table with the columns' headings as keys.

    >>> bearing, = read_bearings([{"designation": "6205", "d": 25, "D": 52, "B": 15, "C": "14 kN"}]).rows
    >>> bearing.type, bearing.outer_mm, bearing.rating_n
    ('deep_groove', 52.0, 14000.0)
    """
    if isinstance(source, BearingTable):
        return source
    with concerning("--bearings"):
        if isinstance(source, str | os.PathLike):
            return _read_file(str(sought_from(folder, source)))
        bearings, (_, *assumptions) = bearings_of(_data_rows(source))
        return _NotedTable(tuple(bearings), tuple(f"--bearings: {each}" for each in assumptions))


def _read_file(name: str) -> BearingTable:
    file = TableFile(name)
    with concerning(name):
        bearings, notes = bearings_of(_data_rows(parse_json(file.json_text)) if file.json_text else file.rows(_KIND))
    return _NotedTable(
        tuple(bearings), (f"{file.label}: {counted(len(bearings), 'bearing')}. {' '.join(notes)}", *file.notes)
    )


def _data_rows(data: object) -> list[Row]:
    return rows_of_tables(data, "{name = '6205', bore = 25, outer = 52, width = 15}", MOST_BEARINGS)
