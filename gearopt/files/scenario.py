"""Requests as files: a scenario in TOML, or the request inside a saved result."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gearopt.errors import InputError, concerning, suggestion
from gearopt.files.documents import check_keys, read_json, read_toml
from gearopt.files.materials import read_materials
from gearopt.files.text import FilePath, expand_home, is_file
from gearopt.request.options import OPTIONS, canonical_name
from gearopt.request.stock import Stock
from gearopt.train.results.result import FORMAT

_ABOUT = ("name", "description", "expected", "published")
_LOOKS_LIKE_A_PATH = re.compile(r"(?i)\.(toml|json|txt)$|^[~\\/]|^\.\.?[\\/]|^[a-z]:[/\\]")


@dataclass(frozen=True)
class Scenario:
    """A request, with what `gearopt bench` needs to judge the answer."""

    options: Mapping[str, object]
    name: str
    expected: Mapping[str, Any] = field(default_factory=dict)
    published: Mapping[str, Any] = field(default_factory=dict)


def names_a_file(given: object) -> bool:
    """Tell a file from a ratio or a thread."""
    if not isinstance(given, str):
        return isinstance(given, os.PathLike)
    exists = is_file(given)
    return bool(_LOOKS_LIKE_A_PATH.search(given) or (exists and re.search("[a-zA-Z]", given)))


def read_scenario(path: FilePath) -> Scenario:
    """Read a scenario and the files that it names, which are sought beside it."""
    path = Path(path)
    options = read_options(path, [*OPTIONS, *_ABOUT])
    about = {key: options.pop(key) for key in _ABOUT if key in options}
    with concerning(str(path)):
        expected, published = (_table(about, key) for key in ("expected", "published"))
    return Scenario(options, str(about.get("name", path.stem)), expected, published)


def read_options(path: Path, known: Iterable[str]) -> dict[str, object]:
    """Return the options of a TOML file or a saved result, with the files that they name read."""
    data = _saved_request(path) if path.suffix.lower() == ".json" else read_toml(path)
    with concerning(str(path)):
        options = by_canonical_name(data)
        if options.pop("format", FORMAT) != FORMAT:
            raise InputError(f"it is not in format {FORMAT}, the one that this version of gearopt reads.")
        check_keys(options, known)
        return with_files_read(options, path.parent)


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


def find_scenarios(given: Iterable[FilePath]) -> list[Path]:
    """Expand folders and names of bundled scenarios into files. With nothing given, return all bundled."""
    bundled = {path.stem: path for path in _scenarios_in(_bundled_folder())}
    found: list[Path] = []
    for each in given:
        text = expand_home(each)
        if os.path.isdir(text):  # noqa: PTH112 (Path raises on long text)
            found += _scenarios_in(Path(text))
        elif names_a_file(each) or is_file(text):
            found.append(Path(text))
        elif text in bundled:
            found.append(bundled[text])
        else:
            raise InputError(f"{text}: there is no such file, folder or scenario. {suggestion(text, bundled)}")
    return list(dict.fromkeys(found or bundled.values()))


def _bundled_folder() -> Path:
    """A wheel has the scenarios inside the package, and a checkout beside it."""
    package = Path(__file__).resolve().parents[1]
    inside = package / "scenarios"
    return inside if inside.is_dir() else package.parent / "scenarios"


def _scenarios_in(folder: Path) -> list[Path]:
    # Editors and macOS leave hidden files of the same ending.
    found = sorted(path for path in folder.glob("[!.]*") if path.suffix.lower() == ".toml")
    if not found:
        raise InputError(f"{folder}: the folder holds no .toml file.")
    return found


def _stock(source: object, folder: Path | None, unlimited: bool) -> Stock:
    from gearopt.files.stock import is_typed_list, read_stock

    if folder is not None and isinstance(source, str) and not is_typed_list(source):
        source = folder / expand_home(source.replace("\\", "/"))
    return read_stock(source, unlimited)


def _saved_request(path: Path) -> dict[str, Any]:
    data = read_json(path)
    with concerning(str(path)):
        if not isinstance(data, dict):
            raise InputError("it is neither a saved result nor a table of options.")
        if "designs" not in data:
            return data
        if not data.get("objective") or not isinstance(data.get("request"), dict):
            raise InputError("it was not saved by a search, so it holds no request to solve again.")
        saved = {"format": data.get("format", FORMAT), **data["request"]}
        stocks = {name: saved[name] for name in ("stock", "catalog") if isinstance(saved.get(name), list)}
        return saved | {name: Stock.from_json(rows) for name, rows in stocks.items()}


def by_canonical_name(data: Mapping[str, object]) -> dict[str, object]:
    """Return a table with one spelling for each option."""
    spellings: dict[str, str] = {}
    for key in data:
        if (first := spellings.setdefault(canonical_name(key), key)) != key:
            raise InputError(f"'{first}' and '{key}' are the same option; keep one.")
    return {name: data[key] for name, key in spellings.items()}


def _table(about: Mapping[str, object], key: str) -> Mapping[str, Any]:
    table = about.get(key, {})
    if not isinstance(table, Mapping):
        raise InputError(f"'{key}' must be a table; write [{key}] on a line of its own, with its keys below.")
    return by_canonical_name(table)
