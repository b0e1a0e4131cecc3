"""A train as someone described it, and the train that this makes once the options are applied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from gearopt.errors import InputError, concerning
from gearopt.files.documents import check_keys
from gearopt.files.train.keys import Table, position, two
from gearopt.files.train.sharing import concerns, share_out, without
from gearopt.files.train.stages import build_stages
from gearopt.request.train_options import STAGE_OPTION_NAMES
from gearopt.request.values import list_of
from gearopt.train.stages import Mounting, Train, is_on_idler
from gearopt.units import parse_count

MOST_MESHES = 16


@dataclass(frozen=True)
class TrainSource:
    """Stage and shaft tables, with the options that came with them."""

    stages: Sequence[Table]
    shafts: Sequence[Table] = ()
    options: Mapping[str, object] = field(default_factory=dict)
    name: str = ""
    label: str = ""  # how it was named on the command line, unless that was notation
    error: float | None = None  # of its ratio, as saved

    def __post_init__(self) -> None:
        if not 1 <= len(self.stages) <= MOST_MESHES:
            raise InputError(f"the train has {len(self.stages)} stages; it may have 1 to {MOST_MESHES}.")

    def build(self, overrides: Mapping[str, object], own_materials: object) -> Train:
        """Return the train. `overrides` beat a file's own values, but not those written in notation."""
        train = Train(build_stages(self._tables(overrides), own_materials), name=self.name)
        return replace(train, mountings=_mountings(self.shafts, train))

    def unused(self, overrides: Mapping[str, object]) -> list[str]:
        """Return the options for stages that concern none of these."""
        tables = self._tables(overrides)
        return [key for key in stage_options(overrides) if not any(concerns(table, key) for table in tables)]

    def _tables(self, overrides: Mapping[str, object]) -> Sequence[Table]:
        tables = self.stages
        if self.label and "face_width" in overrides:
            tables = [without(table, "face_width") for table in tables]
        tables = share_out(tables, stage_options(self.options), override=False)
        return share_out(tables, stage_options(overrides), override=bool(self.label))


def stage_options(options: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in options.items() if key in (*STAGE_OPTION_NAMES, "material")}


def _mountings(tables: Sequence[Table], train: Train) -> tuple[Mounting, ...]:
    """Read shaft tables. One without a number follows the one before; an empty one is skipped."""
    stages = train.stages
    mountings: dict[int, Mounting] = {}
    number = 0
    for table in tables:
        with concerning("shaft number"):
            number = parse_count(table.get("number", number + 1), 1, train.shaft_count)
        with concerning(f"shaft {number}"):
            check_keys(table, ("number", "bearings", "gears", "thrust_bearing"))
            if number in mountings:
                raise InputError("it is described twice; keep one table.")
            if set(table) - {"number"}:
                has_two_gears = 1 < number <= len(stages) and not is_on_idler(stages[number - 1])
                mountings[number] = _mounting(table, number - 1, 2 if has_two_gears else 1)
    return tuple(mountings.values())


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
