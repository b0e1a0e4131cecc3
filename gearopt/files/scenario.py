"""Requests as files: a scenario in TOML, or the request inside a saved result."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gearopt.errors import InputError, concerning
from gearopt.files.documents import check_keys, read_json, read_toml
from gearopt.files.materials import read_materials
from gearopt.files.text import FilePath
from gearopt.request.options import OPTIONS, canonical_name
from gearopt.request.stock import Stock
from gearopt.train.result import FORMAT

_ABOUT = ("format", "name", "description", "expected", "published")
_LOOKS_LIKE_A_PATH = re.compile(r"(?i)\.(toml|json|txt)$|^[~\\/]|^\.\.?[\\/]|^[a-z]:[/\\]")


@dataclass(frozen=True)
class Scenario:
    """A request, with what `gearopt bench` needs to judge the answer."""

    options: Mapping[str, object]
    name: str
    expected: Mapping[str, Any] = field(default_factory=dict)
    published: Mapping[str, Any] = field(default_factory=dict)


def names_a_file(given: object) -> bool:
    """Tell a file from a ratio."""
    if isinstance(given, str):
        return bool(_LOOKS_LIKE_A_PATH.search(given)) or (
            bool(re.search("[a-zA-Z]", given)) and os.path.isfile(given)
        )  # noqa: PTH113 (Path raises on long text)
    return isinstance(given, os.PathLike)


def read_scenario(path: FilePath) -> Scenario:
    """Read a scenario and the files that it names, which are sought beside it."""
    path = Path(path)
    data = _saved_request(path) if path.suffix.lower() == ".json" else read_toml(path)
    with concerning(str(path)):
        options = _by_canonical_name(data)
        check_keys(options, [*OPTIONS, *_ABOUT])
        about = {key: options.pop(key) for key in _ABOUT if key in options}
        if about.get("format", FORMAT) != FORMAT:
            raise InputError(f"it is not in format {FORMAT}, the one that this version of gearopt reads.")
        expected, published = (_table(about, key) for key in ("expected", "published"))
        return Scenario(
            with_files_read(options, path.parent), str(about.get("name", path.stem)), expected, published
        )


def with_files_read(options: Mapping[str, object], folder: Path | None = None) -> dict[str, object]:
    """Return the options with stock and materials in place of the names of their files."""
    read = dict(options)
    for name in ("stock", "catalog"):
        if name in read and not isinstance(read[name], Stock):
            with concerning(f"--{name}"):
                read[name] = _stock(read[name], folder, unlimited=name == "catalog")
    if "materials" in read:
        read["materials"] = read_materials(read["materials"], folder)
    return read


def _stock(source: object, folder: Path | None, unlimited: bool) -> Stock:
    from gearopt.files.stock import is_typed_list, read_stock

    if folder is not None and isinstance(source, str) and not is_typed_list(source):
        source = folder / Path(source.replace("\\", "/")).expanduser()
    return read_stock(source, unlimited)


def _saved_request(path: Path) -> dict[str, Any]:
    data = read_json(path)
    with concerning(str(path)):
        if not isinstance(data, dict):
            raise InputError("it is neither a saved result nor a table of options.")
        if "designs" not in data:
            return data
        if not data.get("objective") or not isinstance(data.get("request"), dict):
            raise InputError("it was not saved by 'gearopt solve', so it holds no request to solve again.")
        saved = {"format": data.get("format", FORMAT), **data["request"]}
        stocks = {name: saved[name] for name in ("stock", "catalog") if isinstance(saved.get(name), list)}
        return saved | {name: Stock.from_json(rows) for name, rows in stocks.items()}


def _by_canonical_name(data: Mapping[str, object]) -> dict[str, object]:
    named = {canonical_name(key): value for key, value in data.items()}
    if len(named) < len(data):
        twice = next(key for key in data if canonical_name(key) != key and canonical_name(key) in data)
        raise InputError(f"'{twice}' and '{canonical_name(twice)}' are the same option; keep one.")
    return named


def _table(about: Mapping[str, object], key: str) -> Mapping[str, Any]:
    table = about.get(key, {})
    if not isinstance(table, Mapping):
        raise InputError(f"'{key}' must be a table; write [{key}] on a line of its own, with its keys below.")
    return table
