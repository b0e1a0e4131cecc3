"""A lathe as a TOML file: the options of `gearopt thread`, one to a line."""

import json
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

from gearopt.errors import InputError, concerning
from gearopt.files.options import read_options
from gearopt.files.tables import MAX_ROWS
from gearopt.files.text import LATHE_MARK, FilePath
from gearopt.request.lathe import LATHE_KEYS, parse_lathe_options
from gearopt.request.stock import Part, Stock

_HEADING = f"{LATHE_MARK} Print its chart with: gearopt thread metric --lathe THIS_FILE\n"
_MOST_REPEATS = 10


def read_lathe_file(path: FilePath) -> dict[str, object]:
    """Return the options of a lathe file or a saved chart. A stock file that it names is sought beside it."""
    options = read_options(Path(path), LATHE_KEYS)
    with concerning(str(path)):
        parse_lathe_options(options)
    return options


def lathe_file_text(options: Mapping[str, object]) -> str:
    """Return the file for options as typed. The gears are written out, so that the file stands alone."""
    lines = [f"{key} = {_toml(options[key])}\n" for key in LATHE_KEYS if key in options]
    return "".join([_HEADING, *lines])


def _toml(value: object) -> str:
    match value:
        case Stock():
            return _stock_toml(value)
        case Mapping():
            return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
        case list() | tuple():
            return "[" + ", ".join(map(_toml, value)) + "]"
        case bool() | int() | float() | Decimal():
            return str(value).lower()
    # JSON's strings are TOML's, but for this one character.
    return json.dumps(str(value), ensure_ascii=False).replace("\x7f", "\\u007f")


def _stock_toml(stock: Stock) -> str:
    if len(stock.parts) > MAX_ROWS:
        raise InputError(f"there are {len(stock.parts):,} kinds of gear, and a lathe file holds {MAX_ROWS:,}.")
    if len(stock.parts) * _MOST_REPEATS <= MAX_ROWS and all(map(_is_plain, stock.parts)):
        return _toml([part.teeth for part in stock.parts for _ in range(part.quantity or 1)])
    return "[\n" + "".join(f"  {_toml(row)},\n" for row in stock.to_json()) + "]"


def _is_plain(part: Part) -> bool:
    """Whether repeating its teeth in a list says all that is known of a part."""
    return part == Part(part.teeth, part.quantity) and 1 <= (part.quantity or 0) <= _MOST_REPEATS
