"""The shaft tables of a train: where bearings and gears sit, and the parts that the user has already chosen."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from gearopt.errors import InputError, concerning
from gearopt.files.documents import check_keys
from gearopt.files.train.keys import Table, position, two
from gearopt.request.options.option import length
from gearopt.request.values import list_of
from gearopt.train.stages import Mounting, StatedShaft, Train, is_on_idler
from gearopt.units import parse_count
from gearopt.units.words import as_text

MOST_SECTIONS = 50
_PLACES, _PARTS = ("bearings", "gears", "thrust_bearing"), ("bearing", "diameter", "sections", "material")


def with_shafts(train: Train, tables: Sequence[Table]) -> Train:
    """Read shaft tables. One without a number follows the one before; an empty one is skipped."""
    mountings: dict[int, Mounting] = {}
    stated: dict[int, StatedShaft] = {}
    number = 0
    for table in tables:
        with concerning("shaft number"):
            number = parse_count(table.get("number", number + 1), 1, train.shaft_count)
        with concerning(f"shaft {number}"):
            check_keys(table, ("number", *_PLACES, *_PARTS))
            if number in mountings or number in stated:
                raise InputError("it is described twice; keep one table.")
            if table.keys() & {*_PLACES, "sections"}:
                has_two_gears = 1 < number <= len(train.stages) and not is_on_idler(train.stages[number - 1])
                mountings[number] = _mounting(table, number - 1, 2 if has_two_gears else 1)
            if table.keys() & set(_PARTS):
                stated[number] = _parts(table, number - 1, mountings.get(number))
    return replace(train, mountings=tuple(mountings.values()), stated_shafts=tuple(stated.values()))


def _mounting(table: Table, shaft: int, gear_count: int) -> Mounting:
    if "bearings" not in table or "gears" not in table:
        raise InputError("give the places of its bearings and gears: bearings = [0, 250] and gears = [100].")
    with concerning("bearings"):
        first_mm, second_mm = map(float, two(position)(table["bearings"]))
        if abs(first_mm - second_mm) < 0.01:
            raise InputError("the two are in one place; set them apart.")
    with concerning("gears"):
        gears_mm = tuple(map(float, list_of(position)(table["gears"])))
        if len(gears_mm) != gear_count:
            wanted = "one place" if gear_count == 1 else "two places, the driven gear's and then the driver's"
            raise InputError(f"give {wanted}, not {len(gears_mm)}.")
    with concerning("thrust_bearing"):
        thrust_bearing = parse_count(table.get("thrust_bearing", 1), 1, 2) - 1
    return Mounting(shaft, (first_mm, second_mm), gears_mm, thrust_bearing)


def _parts(table: Table, shaft: int, mounting: Mounting | None) -> StatedShaft:
    stated = StatedShaft(shaft)
    if "diameter" in table and "sections" in table:
        raise InputError("its sections already give its diameter; keep one of the two.")
    if "bearing" in table:
        with concerning("bearing"):
            stated = replace(stated, bearing=_designations(table["bearing"]))
    if "diameter" in table:
        with concerning("diameter"):
            stated = replace(stated, diameter_mm=float(length(table["diameter"])))
    if "material" in table:
        with concerning("material"):
            stated = replace(stated, material=as_text(table["material"], "a steel"))
    if mounting and "sections" in table:
        with concerning("sections"):
            stated = _with_sections(stated, table["sections"], mounting)
    return stated


def _designations(value: object) -> tuple[str, ...]:
    names = value if isinstance(value, list | tuple) else [value]
    if len(names) not in (1, 2):
        raise InputError('name one for both ends, or one for each: "6205" or ["6205", "6305"].')
    return tuple(as_text(name, "a designation") for name in names)


def _with_sections(stated: StatedShaft, value: object, mounting: Mounting) -> StatedShaft:
    rows = value if isinstance(value, list | tuple) else ()
    if not 0 < len(rows) <= MOST_SECTIONS or not all(isinstance(row, list | tuple) and len(row) == 3 for row in rows):
        raise InputError(f"give up to {MOST_SECTIONS} of [from, to, diameter], as in [[0, 20, 25], [20, 90, 32]].")
    sections = sorted((float(position(start)), float(position(stop)), float(length(d))) for start, stop, d in rows)
    if any(start >= stop for start, stop, _ in sections) or any(abs(a[1] - b[0]) > 1e-6 for a, b in pairwise(sections)):
        raise InputError("each must have a length, and start where the one before ends.")
    if not all(sections[0][0] <= mm <= sections[-1][1] for mm in (*mounting.bearings_mm, *mounting.gears_mm)):
        raise InputError("they do not reach all the bearings and gears; lengthen them.")
    journals_mm = tuple(min(d for start, stop, d in sections if start <= mm <= stop) for mm in mounting.bearings_mm)
    return replace(stated, sections=tuple(sections), journals_mm=journals_mm)
