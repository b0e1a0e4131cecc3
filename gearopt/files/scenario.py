"""Scenarios: finding their files, and reading a request together with the answer that is expected."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gearopt.errors import InputError, concerning, suggestion
from gearopt.files.options import by_canonical_name, read_options
from gearopt.files.text import FilePath, expand_home, is_file
from gearopt.request.options import OPTIONS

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


def read_scenario(path: FilePath, known: Iterable[str] = OPTIONS) -> Scenario:
    """Read a scenario and the files that it names, which are sought beside it."""
    path = Path(path)
    options = read_options(path, [*known, *_ABOUT])
    about = {key: options.pop(key) for key in _ABOUT if key in options}
    with concerning(str(path)):
        expected, published = (_table(about, key) for key in ("expected", "published"))
    return Scenario(options, str(about.get("name", path.stem)), expected, published)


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


def _table(about: Mapping[str, object], key: str) -> Mapping[str, Any]:
    table = about.get(key, {})
    if not isinstance(table, Mapping):
        raise InputError(f"'{key}' must be a table; write [{key}] on a line of its own, with its keys below.")
    return by_canonical_name(table)
