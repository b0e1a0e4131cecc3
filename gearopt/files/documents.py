"""TOML and JSON files, read into plain data with one spelling for every key."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from typing import Any

from gearopt.errors import InputError, concerning, suggestion
from gearopt.files.text import LATHE_MARK, MEGABYTE, FilePath, check_size, decode, read_bytes, read_text
from gearopt.units import normal_key, quoted

MAX_TOML_BYTES = MEGABYTE
MAX_DEPTH = 20
_TABLES_OF_NAMES = ("materials", "material", "factors")  # their keys are names and symbols, kept as they are
_TOO_DEEP = f"the data is nested too deeply; the limit is {MAX_DEPTH} levels."
_TOO_LONG = "a number in the file has too many digits or too large an exponent."
_normal_key = lru_cache(maxsize=1024)(normal_key)  # a large result repeats a few keys a million times


def read_toml(path: FilePath, keys_are_names: bool = False) -> dict[str, Any]:
    """Return a TOML file's tables. Floats come as `Decimal`, exact as typed; so do top keys that are names."""
    text = read_text(path, MAX_TOML_BYTES)
    with concerning(str(path)):
        return _with_normal_keys(_parse_toml(text), keys_are_names=keys_are_names)


def read_toml_or_json(path: FilePath) -> Any:
    """Return a file's data. Its content says which it is, since a user may save either under any name."""
    data = read_bytes(path)
    text = decode(data, path)
    named_json = str(path).lower().endswith(".json") and not text.startswith(LATHE_MARK)
    if named_json or text.lstrip().startswith("{"):
        parse = parse_json
    else:
        check_size(path, data, MAX_TOML_BYTES)
        parse = _parse_toml
    with concerning(str(path)):
        return _with_normal_keys(parse(text))


def _parse_toml(text: str) -> dict[str, Any]:
    # The parser takes quadratic time over a long dotted key, so those are refused first.
    if re.search(rf"(?m)^(?:[^.=#\n]*+\.){{{5 * MAX_DEPTH}}}", text):
        raise InputError(_TOO_DEEP)
    text = text.replace("\xa0", " ")  # Text pasted from a web page is indented with these.
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain_toml(str(error), text)) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except (ValueError, InvalidOperation):
        raise InputError(_TOO_LONG) from None


def _explain_toml(complaint: str, text: str) -> str:
    """Turn the parser's complaint into the line, the likely cause and the fix."""
    lines = text.split("\n")
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", complaint)
    number = int(place[1]) if place and place[1] else len(lines)
    line = lines[number - 1].strip()
    cause = complaint[: place.start()] if place else complaint
    if re.match("Cannot (overwrite|declare)|Duplicate", cause):
        return f"line {number}: {quoted(line)} sets a key or table a second time. Keep one of them."
    return f"line {number}: {_advice(line) or f'{quoted(line)} is not valid TOML ({cause[:80].lower()}).'}"


def _advice(line: str) -> str | None:
    if re.search("[“”„‘’]", line):
        return f'{quoted(line)} has curly quotes. Use straight ones: "like this".'
    found = re.fullmatch(r"([\w .-]{1,60}?) *([=:]) *([^#]{0,80}?) *(?:#.*)?", line)
    if not found:
        return None
    key, sign, value = found.groups()
    if sign == ":" or " " in key:
        return f"{quoted(line)} is not a setting. Write {normal_key(key)} = {value}"
    if not value:
        return f"{key} has no value. Give it one, or remove the line."
    if re.fullmatch(r"[-+]?\d+,\d+", value):
        return (
            f"{quoted(value)} has a comma. For a decimal comma write {key} = {value.replace(',', '.')}, "
            f"for thousands {value.replace(',', '')}, and for a list [{value.replace(',', ', ')}]."
        )
    if value.lower() in ("true", "false"):
        return f"TOML spells {value.lower()} in lower case: {key} = {value.lower()}"
    if value.startswith('"') and "\\" in value:
        bare = value.strip('"')
        return f"a backslash is special inside double quotes. Write {key} = '{bare}'"
    if value[0] not in "\"'[{":
        return f'{quoted(value)} needs quotes. Write {key} = "{value}"'
    return None


def parse_json(text: str) -> Any:
    """Return the data in JSON text, with its keys as they were written."""
    if not text.strip():
        raise InputError("the file is empty.")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        near = quoted(text[max(0, error.pos - 15) : error.pos + 15].strip())
        raise InputError(f"line {error.lineno}: not valid JSON near {near} ({error.msg.lower()}).") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(_TOO_LONG) from None


def _without_repeats(items: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in items:
        if key in table:
            raise InputError(f"the key {quoted(key)} is given twice. Keep one of them.")
        table[key] = value
    return table


def _with_normal_keys(data: Any, depth: int = 0, keys_are_names: bool = False) -> Any:
    if depth > MAX_DEPTH:
        raise InputError(_TOO_DEEP)
    if isinstance(data, dict):
        items = []
        for key, value in data.items():
            normal = _normal_key(key)
            inner = _with_normal_keys(value, depth + 1, keys_are_names=normal in _TABLES_OF_NAMES)
            items.append((key if keys_are_names else normal, inner))
        return _without_repeats(items)
    if isinstance(data, list):
        return [_with_normal_keys(item, depth + 1) for item in data]
    return data


def check_keys(mapping: Mapping[str, object], known: Iterable[str]) -> None:
    """Refuse the first unknown key, and suggest the one that was meant."""
    names = list(known)
    for key in mapping:
        if key not in names:
            raise InputError(f"unknown key {quoted(key)}. {suggestion(str(key)[:80], names)}")
