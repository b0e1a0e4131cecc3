"""Train files: stages, shafts and options in TOML, or the same data in a Python mapping."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from gearopt.errors import InputError
from gearopt.files.documents import check_keys
from gearopt.files.options import with_files_read
from gearopt.files.train.keys import Table, stage_key
from gearopt.files.train.notation import read_notation
from gearopt.files.train.source import TrainSource
from gearopt.request.options import canonical_name
from gearopt.request.train_options import ANALYSIS_OPTIONS

_OWN_KEYS = ("name", "description", "train", "stage", "shaft")
_LONGEST_NAME = 200
_PLURALS = {"stages": "stage", "shafts": "shaft"}


def read_document(data: Mapping[str, Any], label: str, folder: Path) -> TrainSource:
    """Return the train that a file describes. `folder` is where the files that it names are sought."""
    document = _renamed(data, lambda key: _PLURALS.get(canonical_name(key), canonical_name(key)))
    if "train" not in document and "stage" not in document:
        raise InputError('it describes no train. Add a line such as train = "16:100,20:96", or [[stage]] tables.')
    check_keys(document, (*_OWN_KEYS, *ANALYSIS_OPTIONS))
    options = with_files_read({key: value for key, value in document.items() if key not in _OWN_KEYS}, folder)
    name = str(document.get("name", "")).strip()[:_LONGEST_NAME]
    return TrainSource(_stage_tables(document), _tables(document, "shaft"), options, name, label)


def with_stage_keys(table: Table) -> dict[str, Any]:
    return _renamed(table, stage_key)


def _stage_tables(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Stage tables stand alone, or add detail to the stages of the notation."""
    details = _tables(document, "stage")
    if "train" not in document:
        return details
    if not isinstance(document["train"], str):
        raise InputError('train: write it as text, such as train = "16:100,20:96".')
    stages = [with_stage_keys(table) for table in read_notation(document["train"])]
    if details and len(details) != len(stages):
        raise InputError(f"the train has {len(stages)} stages but there are {len(details)} [[stage]] tables.")
    return [stage | detail for stage, detail in zip(stages, details or [{}] * len(stages), strict=True)]


def _tables(document: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    found = document.get(key, [])
    tables = found if isinstance(found, list | tuple) else [found]
    if not all(isinstance(table, Mapping) for table in tables):
        raise InputError(f"{key}: write each one as a table under its own [[{key}]] line.")
    return [with_stage_keys(table) for table in tables]


def _renamed(table: Table, rename: Callable[[str], str]) -> dict[str, Any]:
    renamed: dict[str, Any] = {}
    for key, value in table.items():
        if rename(key) in renamed:
            raise InputError(f"{rename(key)} is given twice, once as '{key}'; keep one.")
        if value is not None:
            renamed[rename(key)] = value
    return renamed
