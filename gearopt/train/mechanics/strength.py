"""What the ratings of a stage say: its safety factors, and the checks on them."""

from collections.abc import Iterator, Sequence
from math import inf, isnan

from gearopt.arrays import Floats
from gearopt.rating.result import Rating, swap_where
from gearopt.rating.service import Service
from gearopt.train.kinds.base import Duty, StageModel
from gearopt.train.mechanics.widths import Width
from gearopt.train.results.findings import FULL_LOAD, Check, Figure, Gear, Strength
from gearopt.train.stages import Stage
from gearopt.units import show


def assess(
    model: StageModel[Stage], duty: Duty, width: Width, gears: Sequence[Gear]
) -> tuple[Strength | None, list[Check]]:
    """Rate a loaded stage."""
    ratings, method = _ratings(model, duty, width.mm)
    caveats = list(_caveats(ratings))
    if model.service.method == "iso" and method != "iso":
        message = f"ISO 6336 covers only spur and helical gears of steel or iron; this is by {method.upper()}"
        caveats.append(Check("rating_note", False, message, "warning"))
    if any(isnan(rating.utilisation) for rating in ratings):
        message = "these teeth cannot be rated: their geometry is outside what the formulas allow"
        return None, [Check("rating", False, message, width.severity), *caveats]
    members = model.gear_indices()
    limits = dict.fromkeys(name for rating in ratings for name in rating.limits)
    strength = Strength(
        method=method,
        bending_safety=_least_by_gear([rating.bending_safety for rating in ratings], members, len(gears)),
        pitting_safety=_least_by_gear([rating.pitting_safety for rating in ratings], members, len(gears)),
        limits={name: max(float(rating.limits.get(name, 0)) for rating in ratings) for name in limits},
        factors=tuple(_calculation(ratings, members, gears)),
        low_confidence=tuple(dict.fromkeys(each.name for each in model.materials if each.low_confidence)),
    )
    face = show(width.mm, "length", model.load.units)
    remark = "" if width.stated else f", at an assumed face width of {face}"
    checks = [
        Check(rule, passed, found + ("" if passed else remark), width.severity)
        for rule, passed, found in _verdicts(strength, gears, model.service)
    ]
    return strength, checks + caveats


def _ratings(model: StageModel[Stage], duty: Duty, width_mm: float) -> tuple[Sequence[Rating], str]:
    """Return the ratings and the name of their method, which is ISO where that is asked for and applies."""
    if model.service.method == "iso":
        from gearopt.rating.iso.rating import covers_materials

        if covers_materials(model.service) and (ratings := model.iso_ratings(duty, width_mm)):
            return ratings, "iso"
    return model.ratings(duty, width_mm), model.method


def _least_by_gear(
    safeties: Sequence[tuple[Floats, Floats]], members: Sequence[tuple[int, int]], gear_count: int
) -> tuple[float, ...]:
    least = [inf] * gear_count
    for pair, gears in zip(safeties, members, strict=True):
        for safety, gear in zip(pair, gears, strict=True):
            # A rack is no gear of its stage, so its safety counts as its pinion's.
            gear = min(gear, gear_count - 1)
            least[gear] = min(least[gear], float(safety))
    return tuple(least)


def _calculation(
    ratings: Sequence[Rating], members: Sequence[tuple[int, int]], gears: Sequence[Gear]
) -> Iterator[Figure]:
    """Yield every factor, with pairs in the order of the gears. Where there are several meshes, name each."""
    for rating, (first, second) in zip(ratings, members, strict=True):
        mesh = f"{gears[first].name}, {gears[second].name}: " if len(ratings) > 1 else ""
        is_reversed = first > second and not mesh
        for name, symbol, value, kind in rating.factors:
            number = tuple(map(float, swap_where(is_reversed, value))) if isinstance(value, tuple) else float(value)
            yield Figure(symbol, mesh + name, number, kind or "")


def _verdicts(strength: Strength, gears: Sequence[Gear], service: Service) -> Iterator[tuple[str, bool, str]]:
    """Yield the rule, whether it holds, and what was found, for each limit that is rated."""
    safeties = {
        "bending": (strength.bending_safety, service.bending_safety),
        "pitting": (strength.pitting_safety, service.pitting_safety),
    }
    for limit, utilisation in strength.limits.items():
        passed = utilisation <= FULL_LOAD
        if limit not in safeties:
            yield (limit, passed, f"the load is {100 * utilisation:.0f} % of the {limit.replace('_', ' ')} limit")
        elif utilisation:
            by_gear, required = safeties[limit]
            least, gear = min(zip(by_gear, gears, strict=True), key=lambda found: found[0])
            found = f"the {limit} safety of the {gear.teeth}-tooth gear is {least:.3g}"
            yield f"{limit}_safety", passed, found + ("" if passed else f", below {required:g}")


def _caveats(ratings: Sequence[Rating]) -> Iterator[Check]:
    outside = [sentence for rating in ratings for sentence, holds in rating.validity.items() if not holds]
    for sentence in dict.fromkeys(outside):
        yield Check("rating_range", False, f"the rating is outside its range: {sentence}", "warning")
    if not outside:
        yield Check("rating_range", True, "every formula is within its range", "warning")
    for note in dict.fromkeys(note for rating in ratings for note in rating.notes):
        yield Check("rating_note", False, note, "warning")
