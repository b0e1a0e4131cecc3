"""Answering a question about a pair, or saying why its values are too few or do not fit."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from gearopt.errors import InputError
from gearopt.request.pair import PairQuestion
from gearopt.train.pair.answer import PairAnswer, answer_from
from gearopt.train.pair.fits import Fit, fits_of
from gearopt.train.pair.quantities import GIVEN_KINDS, MEASURED, TEETH, TOOTH_SIZES, in_words, written
from gearopt.train.pair.relations import ImpossibleError, Relations, Values
from gearopt.train.pair.rounding import Rounding, miss
from gearopt.units.words import flag, listed

# How far a value may be from what the others imply. Tips and roots wear, and are hard to measure.
AGREEMENT = 0.005
MEASURED_AGREEMENT = 0.015
_WITHIN_REACH_OF_SHIFT = 0.05
# A quotient of primes fixes nothing by coincidence. It is tried at several sizes, the likeliest first.
_TRIAL_VALUES = tuple(Fraction(1009, 701) * Fraction(10) ** power for power in (1, 2, 3, 0, 4, 5, -1))
# For each part of the answer: the quantities that make it up, and the values most likely to be at hand.
_PARTS = {
    "teeth": (TEETH, (*TEETH, "ratio", "module", "center_distance")),
    "sizes": (("module", "center_distance"), ("module", *TEETH, "center_distance", "driver_outside_diameter")),
    "speeds": (("input_speed", "output_speed"), ("input_speed", "output_speed", "ratio")),
    "forces": (("tangential_force",), ("power", "torque", "module", "driver_diameter")),
}


def complete_pair(question: PairQuestion) -> PairAnswer:
    """Work out all that the given values fix. Raise `InputError` if they fix nothing or contradict."""
    given = {name: question.given[name] for name in GIVEN_KINDS if name in question.given}
    return _completed(question, given, tuple(fits_of(question)))


def _completed(question: PairQuestion, given: Values, fits: tuple[Fit, ...]) -> PairAnswer:
    relations = Relations(question)
    rounding = Rounding(relations, given)
    try:
        exact = relations.follow(given)
        values = rounding.run()
    except ImpossibleError:
        raise _impossible(relations, given, question.units) from None
    if question.internal and values.get("ratio", 2) <= 1:
        raise InputError("with --internal the driven gear is a ring, so it must be the larger of the two.")
    for name, wanted in given.items():
        limit = MEASURED_AGREEMENT if name in MEASURED else AGREEMENT
        if min(miss(exact[name], wanted), miss(values[name], wanted)) > limit:
            if name in MEASURED and any(name.startswith(fit.gear) for fit in fits):
                return _without_measurement(question, given, fits, name)
            raise _contradiction(relations, given, name, question.units)
    if set(values) <= {*given, *TOOTH_SIZES}:
        raise _too_few(relations, given)
    notes = (*rounding.notes, *_departures(given, values, question.units))
    return replace(answer_from(question, values, notes, tuple(_hints(relations, given, values))), fits=fits)


def _without_measurement(question: PairQuestion, given: Values, fits: tuple[Fit, ...], name: str) -> PairAnswer:
    """Answer for the standard gear, where the measured one is of another form."""
    answer = _completed(question, {other: value for other, value in given.items() if other != name}, fits)
    measured, standard = (written(name, value, question.units) for value in (given[name], answer[name]))
    warning = f"The figures are those of a standard gear, with a {in_words(name)} of {standard}, not {measured}."
    return replace(answer, warnings=(warning, *answer.warnings))


def _departures(given: Values, values: Values, units: str) -> Iterator[str]:
    for name, wanted in given.items():
        was, now = written(name, wanted, units), written(name, values[name], units)
        if was != now:
            change = float(100 * (values[name] / wanted - 1))
            yield f"The {in_words(name)} is {now}, not the {was} given ({change:+.2g} %)."


def _would_fix(relations: Relations, values: Values, name: str) -> set[str]:
    """Return what one more value would fix. Its size does not matter, so long as a pair can have it."""
    for trial in _TRIAL_VALUES:
        try:
            return set(relations.follow(values | {name: trial}))
        except ImpossibleError:
            continue
    return set()


def _hints(relations: Relations, given: Values, values: Values) -> Iterator[str]:
    """Say which one more value would complete each missing part of the answer."""
    for part, (needed, likely) in _PARTS.items():
        if not set(needed) <= set(values):
            unknown = [name for name in likely if name not in values]
            enough = [name for name in unknown if set(needed) <= _would_fix(relations, given, name)]
            if enough:
                yield f"For the {part}, add {listed(map(flag, enough), 'or')}."


def _too_few(relations: Relations, given: Values) -> InputError:
    if not given:
        return InputError("give what you know of the pair, such as --teeth 20:40 --module 2.")
    likely = dict.fromkeys(name for _, names in _PARTS.values() for name in names if name not in given)
    useful = [name for name in likely if _would_fix(relations, given, name) - {*given, name, *TOOTH_SIZES}]
    advice = f"Add {listed(map(flag, useful), 'or')}." if useful else "Add the teeth and the module."
    return InputError(f"too few values: nothing more follows from {listed(map(flag, given))}. {advice}")


def _fewest(facts: Values, still_holds: Callable[[Values], bool]) -> Values:
    """Drop every fact that plays no part in a fault."""
    for name in reversed(list(facts)):
        fewer = {other: value for other, value in facts.items() if other != name}
        if still_holds(fewer):
            facts = fewer
    return facts


def _followed(relations: Relations, facts: Values) -> Values | None:
    try:
        return relations.follow(facts)
    except ImpossibleError:
        return None


def _stated(facts: Values, units: str) -> str:
    return listed(f"{flag(name)} {written(name, value, units)}" for name, value in facts.items())


def _contradiction(relations: Relations, given: Values, name: str, units: str) -> InputError:
    implied = relations.follow(given)[name]
    others = {other: value for other, value in given.items() if other != name}
    causes = _fewest(others, lambda facts: (_followed(relations, facts) or {}).get(name) == implied)
    is_length = name == "center_distance" or name.endswith("_diameter")
    may_be_shifted = is_length and miss(implied, given[name]) < _WITHIN_REACH_OF_SHIFT
    remark = " Profile-shifted gears differ like this: see gearopt analyze." if may_be_shifted else ""
    return InputError(
        f"the values contradict each other: from {_stated(causes, units)}, the {in_words(name)} is "
        f"{written(name, implied, units)}, not {written(name, given[name], units)}. Correct or remove one.{remark}"
    )


def _impossible(relations: Relations, given: Values, units: str) -> InputError:
    causes = _fewest(given, lambda facts: _followed(relations, facts) is None)
    return InputError(
        f"the values contradict each other: no pair has {_stated(causes, units)}, "
        "as one of its sizes would be zero or less."
    )
