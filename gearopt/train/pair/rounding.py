"""From what the given values imply to gears that can be bought: whole teeth, standard sizes."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction

from gearopt.errors import InputError
from gearopt.gears.limits import ROUNDING
from gearopt.gears.standards import (
    DIAMETRAL_PITCHES,
    STANDARD_MODULES_MM,
)
from gearopt.request.pair import MOST_PAIR_TEETH
from gearopt.train.pair.quantities import GIVEN_KINDS, MEASURED, TEETH, TOOTH_SIZES, in_words
from gearopt.train.pair.relations import ImpossibleError, Relations, Values
from gearopt.units import MM_PER_INCH, show_number

# How near a standard size the module must come to be taken for it: loosely when it rests on a tip, a root
# or a velocity, which are hard to measure, and for a circular pitch only to the digits that people write.
TOLERANCE, MEASURED_TOLERANCE, CIRCULAR_PITCH_TOLERANCE = 0.01, 0.025, 0.0005
# Old machines also use these pitches, though new designs avoid them.
_OLD_PITCHES = tuple(map(Fraction, (1, 5, 7, 9, 14, 18)))
STANDARD_SIZES = {
    MM_PER_INCH / pitch: f"diametral pitch {show_number(pitch)}" for pitch in DIAMETRAL_PITCHES + _OLD_PITCHES
} | {module: f"module {show_number(module)}" for module in STANDARD_MODULES_MM}


def miss(value: Fraction, wanted: Fraction) -> float:
    """Return the relative difference."""
    return abs(float(value / wanted) - 1)


class Rounding:
    """Settles teeth and module one at a time, working the rest out again after each."""

    def __init__(self, relations: Relations, given: Mapping[str, Fraction]) -> None:
        self.relations = relations
        self.given = dict(given)
        self.settled: Values = {name: given[name] for name in TEETH if name in given}
        self.notes: list[str] = []

    def run(self) -> Values:
        """Return every quantity that is fixed, after rounding."""
        # Teeth that follow from a ratio come first, as they help to fix the module. Those that follow
        # from a length come last, as a slight error in the module can be a whole tooth on a large gear.
        self._round_teeth({name: value for name, value in self.given.items() if GIVEN_KINDS[name] != "length"})
        self._round_module()
        self._round_teeth(self.given)
        return self._follow(self.given)

    def _follow(self, facts: Values, **trial: Fraction) -> Values:
        first = self.settled | trial
        return self.relations.follow(first | {name: facts[name] for name in facts if name not in first})

    def _round_module(self) -> None:
        module = self._follow(self.given).get("module")
        stated = [name for name in TOOTH_SIZES if name in self.given]
        if module is None or stated not in ([], ["circular_pitch"]):
            return
        measured = any(name in self.given for name in (*MEASURED, "pitch_line_velocity"))
        tolerance = MEASURED_TOLERANCE if measured else TOLERANCE
        if stated:
            tolerance = CIRCULAR_PITCH_TOLERANCE
        first, second = sorted(STANDARD_SIZES, key=lambda size: miss(module, size))[:2]
        nearest, runner_up = STANDARD_SIZES[first], STANDARD_SIZES[second]
        found = f"The module works out at {show_number(module, 7 if stated else 5)} mm"
        self.settled["module"] = first if miss(module, first) <= tolerance else module
        if self.settled["module"] != module:
            self.notes.append(f"{found}, rounded to the standard {nearest}.")
            if miss(module, second) <= tolerance:
                self.notes.append(f"It could also be {runner_up}: measure closely.")
        elif module != first and not stated:
            self.notes.append(
                f"{found}, which is not standard; the nearest are {nearest} and {runner_up}. "
                "Real gears of this size may be profile-shifted, stub or helical."
            )

    def _round_teeth(self, facts: Values) -> None:
        exact = self._follow(facts)
        names = sorted((name for name in TEETH if name in exact), key=exact.__getitem__)
        for name in names:
            if not 1 <= exact[name] <= MOST_PAIR_TEETH:
                raise InputError(
                    f"the {in_words(name)} work out at {show_number(exact[name])}, and must be from 1 "
                    f"to {MOST_PAIR_TEETH:,}. Check the values and their units."
                )
        names = [name for name in names if name not in self.settled]
        best = min(self._whole_teeth(facts, names, {}), key=self._distance_from_given)
        self.settled |= best
        for name in names:
            if miss(exact[name], best[name]) > ROUNDING:
                figure = show_number(exact[name], 6)
                self.notes.append(f"The {in_words(name)} work out at {figure}, rounded to {best[name]}.")

    def _whole_teeth(self, facts: Values, names: list[str], chosen: Values) -> Iterator[Values]:
        """Yield each way to round the counts up or down, the second both before and after the first."""
        if not names:
            yield chosen
            return
        counts = [self._follow(facts)[names[0]]]
        with suppress(ImpossibleError):
            counts.append(self._follow(facts, **chosen)[names[0]])
        for teeth in sorted({way(count) for count in counts for way in (math.floor, math.ceil)}, reverse=True):
            yield from self._whole_teeth(facts, names[1:], chosen | {names[0]: Fraction(teeth)})

    def _distance_from_given(self, teeth: Values) -> float:
        try:
            values = self._follow(self.given, **teeth)
        except ImpossibleError:
            return math.inf
        return sum(miss(values[name], wanted) ** 2 for name, wanted in self.given.items())
