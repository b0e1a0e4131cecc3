"""Trains as users give them: notation, a TOML file or a saved result."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gearopt.errors import InputError, concerning
from gearopt.files.documents import read_toml_or_json
from gearopt.files.text import is_file
from gearopt.files.train.document import read_document, with_stage_keys
from gearopt.files.train.notation import read_notation
from gearopt.files.train.saved import read_saved, saved_designs
from gearopt.files.train.source import TrainSource
from gearopt.files.train.speeds import is_speeds_result, read_speeds
from gearopt.units import quoted

__all__ = ["TrainSource", "read_sources"]

_LOOKS_LIKE_A_PATH = r"(?i)\.[a-z]{2,5}(#(\d+|r))?$|^[./~\\]|^[a-z]:[/\\]"


def read_sources(given: object) -> list[TrainSource]:
    """Return the train that is given. A saved result gives all its designs, or the one picked by `FILE#2`."""
    if isinstance(given, Mapping):
        return _from_data(given, "train", Path())
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{quoted(given)} is not a train. Give notation such as '16:100,20:96', or a file.")
    text = os.fspath(given)
    if isinstance(given, str) and not is_file(text) and not re.search(_LOOKS_LIKE_A_PATH, text):
        return [TrainSource([with_stage_keys(table) for table in read_notation(text)])]
    picked = re.fullmatch(r"(.+)#(\d{1,4}|[rR])", text)
    path = Path(picked[1] if picked else text)
    data = read_toml_or_json(path)
    with concerning(str(path)):
        if is_speeds_result(data):
            return read_speeds(data, path.name, picked[2] if picked else None)
        sources = _from_data(data, path.name, path.parent)
        if picked and not (picked[2].isdigit() and 1 <= int(picked[2]) <= len(sources)):
            raise InputError(f"there is no design {picked[2]}; it holds {len(sources)}.")
    return [sources[int(picked[2]) - 1]] if picked else sources


def _from_data(data: Any, label: str, folder: Path) -> list[TrainSource]:
    if is_speeds_result(data):
        return read_speeds(data, label)
    if isinstance(data, Mapping) and "designs" not in data and "status" not in data:
        return [read_document(data, label, folder)]
    return [
        read_saved(design, data, label if rank == 1 else f"{label}#{rank}")
        for rank, design in enumerate(saved_designs(data), start=1)
    ]
