"""A user's own materials: a TOML file with a table for each."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gearopt.errors import InputError
from gearopt.files.documents import read_toml
from gearopt.files.text import expand_home
from gearopt.units import normal_key, quoted


def read_materials(source: object, folder: Path | None = None) -> Mapping[str, Any]:
    """Return the fields of each material by name. `source` is a path, sought from `folder`, or that table."""
    if isinstance(source, Mapping):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"--materials: {quoted(source)} is not a file.")
    tables = read_toml((folder or Path()) / expand_home(source), keys_are_names=True)
    # The tables may be written [materials.my-steel], as they are inside a train file.
    nested = next((table for key, table in tables.items() if normal_key(key) in ("materials", "material")), None)
    return nested if len(tables) == 1 and isinstance(nested, Mapping) else tables
