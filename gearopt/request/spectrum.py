"""A load spectrum as the user stated it, and the load and the cases that follow from it."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from gearopt.errors import InputError
from gearopt.rating.service import LoadCase

# What the loads of the rows are. The last two are for rows that lean on a stated speed, or on a stated load.
LoadKind: TypeAlias = Literal["torque_nm", "output_torque_nm", "power_w", "torque_factor"]


class DutyRow(NamedTuple):
    load: float  # negative where the other flanks carry it
    speed: float  # of the input, as a magnitude
    time: float


@dataclass(frozen=True)
class Spectrum:
    """Each of the three kinds is also the heading of its column, so that a saved spectrum reads like a file."""

    rows: tuple[DutyRow, ...]
    load_kind: LoadKind = "torque_nm"
    speed_kind: Literal["speed_rpm", "speed_factor"] = "speed_rpm"
    time_kind: Literal["hours", "share"] = "hours"
    notes: tuple[str, ...] = field(default=(), compare=False)  # what was assumed or ignored in reading it

    @property
    def total_time(self) -> float:
        return sum(row.time for row in self.rows)

    @property
    def heaviest(self) -> DutyRow:
        """The row that stands for the whole as its stated load: of those that turn, that of most torque."""
        return max((row for row in self.rows if row.speed), key=lambda row: (abs(row.load), row.speed))

    def cases(self) -> tuple[LoadCase, ...]:
        """Return the rows relative to the heaviest, whose flanks count as the forward ones."""
        load, speed, _ = self.heaviest
        total = self.total_time
        return tuple(LoadCase(row.load / load, row.speed / speed, row.time / total) for row in self.rows)

    def speed_rpm(self, stated_rpm: float | None) -> float:
        """Return the speed of the heaviest row."""
        if self.speed_kind == "speed_rpm":
            return self.heaviest.speed
        if stated_rpm is None:
            raise InputError("--duty: the rows have no speeds in rpm; add --input-speed, or a column 'speed (rpm)'.")
        return self.heaviest.speed * stated_rpm

    def torque_nm(self, stated_nm: float | None, stated_rad_s: float) -> float:
        """Return the torque of the heaviest row. Rows of power have no speeds in rpm, so a speed is then stated."""
        load = abs(self.heaviest.load)
        if self.load_kind == "power_w":
            return load / stated_rad_s
        if self.load_kind != "torque_factor":
            return load
        if stated_nm is None:
            raise InputError("--duty: the rows are shares of a load; state that with --torque or --power.")
        return load * stated_nm

    def to_json(self) -> list[dict[str, float]]:
        return [dict(zip((self.load_kind, self.speed_kind, self.time_kind), row, strict=True)) for row in self.rows]
