"""A sweep: one option, and the values that it takes in turn."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from gearopt.errors import InputError, concerning
from gearopt.request.options import OPTIONS, canonical_name, check_name, merge_options
from gearopt.request.values import as_given
from gearopt.units.words import counted, flag, normal_key, quoted

MOST_VALUES = 50
_NOT_SWEPT = ("sweep", "pareto", "top", "units")
_HOW = "write it like material=4140,carburized-1"


@dataclass(frozen=True)
class Sweep:
    """`values` are as typed. Where they name files, `contents` has what each held."""

    name: str
    values: tuple[object, ...]
    contents: tuple[object, ...] = ()

    def __str__(self) -> str:
        texts = [typed_text(value) for value in self.values]
        return f"{self.name.replace('_', '-')}={(';' if any(',' in text for text in texts) else ',').join(texts)}"

    def to_json(self) -> dict[str, list[object]]:
        """Files are written out, so that a saved result stands without them."""
        if not self.contents:
            return {self.name: list(self.values)}
        named = zip(self.values, self.contents, strict=True)
        return {self.name: [{"label": value, self.name: content} for value, content in named]}

    def requests(self, typed: Mapping[str, object]) -> list[dict[str, object]]:
        """Return the options for each value, as if it were typed last: it replaces its namesake, or adds a rule."""
        option = OPTIONS[self.name]
        others = {name: value for name, value in typed.items() if name != "sweep"}
        settings = list(self.contents or self.values)
        if not option.metavar:
            with concerning(f"--sweep {self}"):
                settings = [option.parse(value) for value in settings]
        if option.repeatable:
            given = others.get(self.name, [])
            kept = given if isinstance(given, list | tuple) else [given]
            settings = [[*kept, value] for value in settings]
        return [merge_options(others, {self.name: value}) for value in settings]


def typed_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ",".join(map(typed_text, value)) if isinstance(value, list | tuple) else str(value)


def parse_sweep(given: object) -> Sweep:
    """Read `NAME=A,B,C`, or a table of one option and its list. Semicolons part values that hold commas.

    >>> parse_sweep("input-speed=900, 1450").values, parse_sweep("type=spur; spur,planetary").values
    (('900', '1450'), ('spur', 'spur,planetary'))
    """
    key, listed = _name_and_list(given)
    name = canonical_name(normal_key(key))
    check_name(name, OPTIONS)
    if name in _NOT_SWEPT:
        raise InputError(f"{flag(name)} cannot be swept; choose an option that changes the one best design.")
    if isinstance(listed, str):
        listed = [item.strip() for item in listed.split(";" if ";" in listed else ",") if item.strip()]
        if OPTIONS[name].parse is not as_given:  # Names such as 4140 have no unit.
            listed = _sharing_unit(listed)
    values = tuple(listed[: MOST_VALUES + 1]) if isinstance(listed, list | tuple | range) else (listed,)
    if len(values) > MOST_VALUES:
        raise InputError(f"too many values are given; the limit is {MOST_VALUES}.")
    if len(values) < 2:
        raise InputError(f"{key} is given {counted(len(values), 'value')}; list two or more, with commas between.")
    for place, value in enumerate(values):
        if value is None:
            raise InputError("one of the values is missing; give each as it would be typed.")
        if value in values[:place]:
            raise InputError(f"{quoted(value)} is listed twice; keep one. For a decimal, write a point.")
    return Sweep(name, values)


def _sharing_unit(texts: list[str]) -> list[str]:
    """A unit on the last number alone serves all.

    >>> _sharing_unit(["1", "2.5", "4 kW"]), _sharing_unit(["100", "2in", "3in"])
    (['1 kW', '2.5 kW', '4 kW'], ['100', '2in', '3in'])
    """
    last = re.fullmatch(r"[\d.]+( ?[^\d.\s][^\d]*)", texts[-1]) if texts else None
    if not last or not all(re.fullmatch(r"[\d.]+", text) for text in texts[:-1]):
        return texts
    return [*(text + last[1] for text in texts[:-1]), texts[-1]]


def _name_and_list(given: object) -> tuple[str, object]:
    if isinstance(given, Mapping):
        if len(given) != 1:
            raise InputError(f"{counted(len(given), 'option')} are named, and a sweep varies one; {_HOW}.")
        [(key, listed)] = given.items()
        return str(key), listed
    if not isinstance(given, str) or "=" not in given:
        raise InputError(f"{quoted(given)} is not an option with its values; {_HOW}.")
    key, _, text = given.partition("=")
    return key.strip(), text
