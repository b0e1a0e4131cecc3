"""The gears that a user owns or can buy."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields
from fractions import Fraction
from typing import Any

from gearopt.errors import InputError, concerning
from gearopt.units import parse_count, parse_number, parse_positive, quoted

MAX_PART_TEETH = 10_000
MAX_QUANTITY = 10**9
UNLIMITED = "unlimited"


@dataclass(frozen=True)
class Part:
    """One kind of gear. Only its teeth need be known."""

    teeth: int
    quantity: int | None = 1
    """How many there are; None for any number."""
    module_mm: Fraction | None = None
    pressure_angle_deg: float | None = None
    name: str = ""
    price: float | None = None
    """Of one gear. The price of a cluster is the sum over its two gears."""
    bore: str = ""
    face_width_mm: float | None = None
    material: str | None = None
    cluster: str | None = None
    """A label shared by the two gears of an inseparable cluster, which have one quantity."""

    def to_json(self) -> dict[str, Any]:
        """Return the known fields, with the module as an exact fraction."""
        known = {key: value for key, value in asdict(self).items() if value not in (None, "")}
        exact = {"module_mm": str(self.module_mm)} if self.module_mm else {}
        return known | exact | {"quantity": self.quantity or UNLIMITED}

    @classmethod
    def from_json(cls, row: object) -> "Part":
        """Rebuild a part from `to_json`, checking every field."""
        if not isinstance(row, Mapping) or "teeth" not in row:
            raise InputError(f"expected a gear with its teeth, got {quoted(row)}.")
        values: dict[str, Any] = {}
        for name in (each.name for each in fields(cls) if each.name in row):
            with concerning(name):
                values[name] = _saved_field(name, row[name])
        return cls(**values)


def _saved_field(name: str, value: object) -> object:
    match name:
        case "teeth":
            return parse_count(value, 1, MAX_PART_TEETH)
        case "quantity":
            return None if value == UNLIMITED else parse_count(value, 1, MAX_QUANTITY)
        case "module_mm":
            return parse_positive(value)
        case "pressure_angle_deg" | "face_width_mm":
            return float(parse_positive(value))
        case "price":
            return float(parse_number(value))
    return str(value)


@dataclass(frozen=True)
class Stock:
    """The gears that a search may use."""

    parts: tuple[Part, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)
    """How its files were read."""

    def __post_init__(self) -> None:
        if not self.parts:
            raise InputError("there are no gears in it.")
        sizes = Counter(part.cluster for part in self.parts if part.cluster)
        for label, size in sizes.items():
            if size != 2:
                raise InputError(f"the cluster {quoted(label)} must have two gears, and it has {size}.")
        for first, second in self.clusters:
            if first.quantity != second.quantity:
                raise InputError(f"the two gears of the cluster {quoted(first.cluster)} differ in quantity.")

    @property
    def has_widths(self) -> bool:
        return all(part.face_width_mm for part in self.parts)

    @property
    def clusters(self) -> list[tuple[Part, Part]]:
        """The inseparable pairs."""
        members: dict[str, list[Part]] = {}
        for part in self.parts:
            if part.cluster:
                members.setdefault(part.cluster, []).append(part)
        return [(first, second) for first, second in members.values()]

    def to_json(self) -> list[dict[str, Any]]:
        """Return a row for each part."""
        return [part.to_json() for part in self.parts]

    @classmethod
    def from_json(cls, rows: Iterable[object]) -> "Stock":
        """Rebuild a stock from `to_json`."""
        parts = []
        for number, row in enumerate(rows, 1):
            with concerning(f"row {number}"):
                parts.append(Part.from_json(row))
        return cls(tuple(parts))
