"""Whether a stock holds the parts of a train. Like the other checks, it shares nothing with the search."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from gearopt.request.bores import bore_key
from gearopt.request.request import Request
from gearopt.request.stock import Part, Stock
from gearopt.train.stages import CylindricalStage


class _Wanted(NamedTuple):
    """A gear of the train."""

    teeth: int
    stage: CylindricalStage
    bore: str  # empty: any


def can_supply(request: Request, stages: Sequence[CylindricalStage]) -> bool:
    """Tell whether every shaft can have its gears, with no part used too often and no cluster split."""
    assert request.stock is not None
    ways = [list(_ways_to_fit(request.stock, shaft, request.match_bores)) for shaft in _shafts(request, stages)]
    return _can_choose(ways, Counter(), request.stock)


def _shafts(request: Request, stages: Sequence[CylindricalStage]) -> list[list[_Wanted]]:
    """Return the gears that each shaft needs from the stock."""
    shafts: list[list[_Wanted]] = [[]]
    number = -1
    for place, stage in enumerate(stages):
        number += not stage.on_idler
        limits = request.limits[number]
        if not (stage.on_idler or limits.on_spindle):
            shafts[-1].append(_Wanted(stage.driver, stage, limits.bores[0]))
        drives_idler = any(after.on_idler for after in stages[place + 1 : place + 2])
        shafts.append([_Wanted(stage.driven, stage, "" if drives_idler else limits.bores[1])])
    return shafts


def _ways_to_fit(stock: Stock, shaft: list[_Wanted], match_bores: bool) -> Iterator[tuple[int, ...]]:
    """Yield the places in the stock of parts that make up the shaft: loose gears, or one cluster."""
    parts = stock.parts
    suiting = ([place for place, part in enumerate(parts) if _suits(part, gear)] for gear in shaft)
    for places in product(*suiting):
        clusters = {parts[place].cluster for place in places} - {None}
        whole = tuple(place for place, part in enumerate(parts) if part.cluster in clusters) if clusters else ()
        if not clusters:
            if not match_bores or len({bore_key(parts[place].bore) for place in places}) <= 1:
                yield places
        elif len(clusters) == 1 and len(set(places) & set(whole)) == len(places):
            yield whole


def _suits(part: Part, gear: _Wanted) -> bool:
    return (
        part.teeth == gear.teeth
        and part.module_mm in (None, gear.stage.module_mm)
        and part.pressure_angle_deg in (None, gear.stage.system.pressure_angle_deg)
        and (not gear.bore or bore_key(part.bore) == bore_key(gear.bore))
    )


def _can_choose(ways: Sequence[list[tuple[int, ...]]], used: Counter[int], stock: Stock) -> bool:
    if any(count > (stock.parts[place].quantity or count) for place, count in used.items()):
        return False
    return not ways or any(_can_choose(ways[1:], used + Counter(way), stock) for way in ways[0])
