"""Reading a load spectrum, from a file or from rows of data. `docs/duty.md` gives the format."""

import os
from pathlib import Path

from gearopt.errors import concerning
from gearopt.files.documents import parse_json
from gearopt.files.duty.columns import find_header, heading_score
from gearopt.files.duty.rows import MOST_ROWS, spectrum_of
from gearopt.files.table_file import TableFile, TableKind
from gearopt.files.tables import Row, rows_of_tables
from gearopt.files.text import sought_from
from gearopt.request.spectrum import Spectrum

_KIND = TableKind("loads", find_header, heading_score, MOST_ROWS)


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


def _read_file(name: str) -> Spectrum:
    file = TableFile(name)
    with concerning(name):
        return spectrum_of(_data_rows(parse_json(file.json_text)) if file.json_text else file.rows(_KIND))


def _data_rows(data: object) -> list[Row]:
    return rows_of_tables(data, "{torque = '20Nm', speed = 1450, hours = 100}", MOST_ROWS)
