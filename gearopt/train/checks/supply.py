"""Whether a stock holds the parts of a train. Like the other checks, it shares nothing with the search."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from gearopt.request.stock import Part, Stock
from gearopt.train.stages import CylindricalStage

_Shaft = list[tuple[int, CylindricalStage]]
"""The teeth of each gear on one shaft, with the stage that it runs in."""


def can_supply(stock: Stock, stages: Sequence[CylindricalStage], has_spindle_gear: bool) -> bool:
    """Tell whether every shaft can have its gears, with no part used too often and no cluster split."""
    shafts: list[_Shaft] = [[]]
    for number, stage in enumerate(stages):
        if not (stage.on_idler or (has_spindle_gear and number == 0)):
            shafts[-1].append((stage.driver, stage))
        shafts.append([(stage.driven, stage)])
    return _can_choose([list(_ways_to_fit(stock, shaft)) for shaft in shafts], Counter(), stock)


def _ways_to_fit(stock: Stock, shaft: _Shaft) -> Iterator[tuple[int, ...]]:
    """Yield the places in the stock of parts that make up the shaft: loose gears, or one cluster."""
    parts = stock.parts
    suiting = ([place for place, part in enumerate(parts) if _suits(part, *gear)] for gear in shaft)
    for places in product(*suiting):
        clusters = {parts[place].cluster for place in places} - {None}
        whole = tuple(place for place, part in enumerate(parts) if part.cluster in clusters) if clusters else ()
        if not clusters:
            yield places
        elif len(clusters) == 1 and len(set(places) & set(whole)) == len(places):
            yield whole


def _suits(part: Part, teeth: int, stage: CylindricalStage) -> bool:
    return (
        part.teeth == teeth
        and part.module_mm in (None, stage.module_mm)
        and part.pressure_angle_deg in (None, stage.system.pressure_angle_deg)
    )


def _can_choose(ways: Sequence[list[tuple[int, ...]]], used: Counter[int], stock: Stock) -> bool:
    if any(count > (stock.parts[place].quantity or count) for place, count in used.items()):
        return False
    return not ways or any(_can_choose(ways[1:], used + Counter(way), stock) for way in ways[0])
