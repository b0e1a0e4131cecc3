"""The choice of parts for one train: what it states is kept, and where nothing serves, what comes nearest."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from gearopt.arrays import Array, Bools, Floats, take
from gearopt.errors import InputError, concerning, suggestion
from gearopt.parts.bearings import Bearings
from gearopt.parts.sizes import SHAFT_BODIES_MM, place_among
from gearopt.request.housing import find_steel
from gearopt.train.gearbox.sizing.basis import Basis
from gearopt.train.gearbox.sizing.carriers import CarrierSize, size_carriers
from gearopt.train.gearbox.sizing.gearing import Gearing
from gearopt.train.gearbox.sizing.shaft_choice import ShaftSize, size_shafts
from gearopt.train.gearbox.sizing.shaft_duty import End, Seat, ShaftDuty, gear_end
from gearopt.train.gearbox.sizing.shaft_trial import Journals, ShaftTrial
from gearopt.train.gearbox.sizing.shafts import SizedShaft
from gearopt.train.stages import Mounting, StatedShaft
from gearopt.units.words import listed

AS_STATED = "as stated"
_RATINGS = ("life", "static safety", "thrust", "speed")
# Where no choice meets every rule, these are given up in turn. The review then says what fails.
_SHAFT_WAIVERS = ((), ("room",), ("roots",), ("room", "roots"), ("room", "roots", "stiffness", *_RATINGS))
_STATED_WAIVERS = ("room", "roots", "type", "the shaft's end", "the journal", "stiffness", *_RATINGS)
_PLANET_RULES = ("life", "static safety", "the pin", "speed")
_PLANET_WAIVERS = ((), ("life",), _PLANET_RULES, (*_PLANET_RULES, "room"))


@dataclass(frozen=True)
class ShaftChoice:
    """`duty` is the one that the shaft was sized for, which a stated mounting changes."""

    duty: ShaftDuty
    bearings: tuple[Bearings, Bearings]  # the near one and the far one
    body_mm: float
    body_limit: str
    bearing_limit: str


@dataclass
class Choices:
    """Stands in for the sizers of the search. Shafts are numbered from the fast end, and stated places run that way."""

    stated: Mapping[int, StatedShaft]
    mountings: Mapping[int, Mounting]
    shafts: dict[int, ShaftChoice] = field(default_factory=dict)

    def shaft(self, shaft: int, usual: ShaftDuty, basis: Basis) -> SizedShaft:
        stated = self.stated.get(shaft, StatedShaft(shaft))
        with concerning(f"shaft {(self.mountings.get(shaft) or stated).shaft + 1}"):
            duty = replace(usual, steel=find_steel(stated.material, {})) if stated.material else usual
            duty = _as_mounted(duty, self.mountings[shaft], basis) if shaft in self.mountings else duty
            named = [_row_of(basis.shaft_bearings, name) for name in stated.bearing]
            _refuse_other_bores(basis.shaft_bearings.bore_mm[named], stated)
            size = _with_bearing(duty, basis, named[0]) if named else _nearest(duty, basis, stated)
        near, far = (
            take(basis.shaft_bearings, row) for row in (named or [int(size.bearing[0])]) * (2 // len(named or [0]))
        )
        body_mm = stated.diameter_mm or float(size.body_mm[0])
        self.shafts[shaft] = ShaftChoice(
            duty,
            (near, far),
            body_mm,
            AS_STATED if stated.diameter_mm or stated.sections else _body_limit(duty, basis, size),
            AS_STATED if named else _bearing_limit(duty, basis, size),
        )
        larger = {name: np.array([max(getattr(near, name), getattr(far, name))]) for name in ("outer_mm", "width_mm")}
        return SizedShaft(usual, replace(size, body_mm=np.array([body_mm]), **larger))

    @staticmethod
    def carrier(gearing: Gearing, wall_mm: Array, gap_mm: Floats, allows_bushes: Bools, basis: Basis) -> CarrierSize:
        sizes = (size_carriers(gearing, wall_mm, gap_mm, allows_bushes, basis, waived) for waived in _PLANET_WAIVERS)
        return next(size for size in sizes if np.isfinite(size.mass_kg[0]))


def planet_bearing_limit(gearing: Gearing, wall_mm: Array, gap_mm: Floats, bushes: Bools, basis: Basis) -> str:
    """Return the rule without which a set would be lightest."""
    masses_kg = {
        rule: size_carriers(gearing, wall_mm, gap_mm, bushes, basis, (rule,)).mass_kg[0]
        for rule in ("the smallest size", *_PLANET_RULES)
    }
    return min(masses_kg, key=masses_kg.__getitem__)


def _nearest(duty: ShaftDuty, basis: Basis, stated: StatedShaft) -> ShaftSize:
    table, rows = basis.shaft_bearings, np.arange(len(basis.shaft_bearings.bore_mm))
    waivers: tuple[tuple[str, ...], ...] = _SHAFT_WAIVERS
    if stated.sections or stated.diameter_mm:
        rows = rows[_suit_the_shaft(table.bore_mm, duty, stated)]
        # The shaft is the user's, so only the bearings' own rules choose among them.
        waivers = tuple((*each, "roots", "the journal", "the shaft's end", "stiffness") for each in waivers)
    for waived in waivers if len(rows) else ():
        size = size_shafts(duty, basis, table=take(table, rows), waived=waived)
        if np.isfinite(size.mass_kg[0]):
            return replace(size, bearing=rows[size.bearing])
    raise InputError("no bearing on offer has a bore that suits it; add one to --bearings, or change the shaft.")


def _suit_the_shaft(bores_mm: Array, duty: ShaftDuty, stated: StatedShaft) -> Bools:
    if stated.sections:
        return bores_mm == stated.journals_mm[0]
    assert stated.diameter_mm is not None
    fitting = bores_mm <= stated.diameter_mm
    thick_enough = fitting & (bores_mm > duty.thickest_end_mm)
    return thick_enough if thick_enough.any() else bores_mm == bores_mm[fitting].max(initial=0)


def _refuse_other_bores(bores_mm: Array, stated: StatedShaft) -> None:
    if stated.sections and len(bores_mm) and set(bores_mm.tolist()) != set(stated.journals_mm):
        bores, journals = (listed(f"{mm:g}" for mm in sorted(set(each))) for each in (bores_mm, stated.journals_mm))
        raise InputError(f"its bearings have a bore of {bores} mm, but sit on sections of {journals} mm; change one.")
    if len(set(stated.journals_mm)) > max(len(bores_mm), 1):
        raise InputError('its two journals differ, so name both bearings, as in bearing = ["6205", "6206"].')
    if stated.diameter_mm and stated.diameter_mm < bores_mm.max(initial=0):
        raise InputError(f"its diameter is less than the {bores_mm.max():g} mm bore of its bearings; raise it.")


def _with_bearing(duty: ShaftDuty, basis: Basis, row: int) -> ShaftSize:
    size = size_shafts(duty, basis, table=take(basis.shaft_bearings, np.array([row])), waived=_STATED_WAIVERS)
    return replace(size, bearing=np.array([row]))


def _row_of(table: Bearings, designation: str) -> int:
    def plain(name: str) -> str:
        return "".join(name.upper().split()).replace("NUP", "NJ").replace("NU", "NJ")

    rows = {plain(name): row for row, name in reversed(list(enumerate(table.designation.tolist())))}
    # What follows a dash, as in 6205-2RS, changes neither the size nor the rating.
    for name in (designation, designation.partition("-")[0]):
        if plain(name) in rows:
            return rows[plain(name)]
    nearest = suggestion(designation, table.designation.tolist())
    raise InputError(f"bearing: there is no '{designation}'; list it in a --bearings file. {nearest}")


def _as_mounted(duty: ShaftDuty, mounting: Mounting, basis: Basis) -> ShaftDuty:
    """Return the duty with the gears where the train states them. The mounting has a place for each side."""
    (near_mm, far_mm), seated = mounting.bearings_mm, iter(duty.seats)
    seats: list[Seat] = []
    ends: list[End | None] = []
    for side, (end, place_mm) in enumerate(zip(duty.ends, mounting.gears_mm, strict=True)):
        gear = end.gear if end else next(seated).gear
        beyond_mm = place_mm - far_mm if side else near_mm - place_mm
        if gear is None:
            ends.append(end)
        elif beyond_mm > 0:
            ends.append(gear_end(gear, duty.torque_nm, max(beyond_mm - gear.length_mm / 2, 0), duty.steel, basis))
        elif near_mm <= place_mm <= far_mm:
            ends.append(None)
            seats.append(Seat(gear, place_mm - near_mm))
        else:
            raise InputError(
                "with a housing, two gears cannot both lie beyond one bearing; move one, or drop --housing."
            )
    bare_mm = far_mm - near_mm - sum(seat.gear.length_mm for seat in seats)
    return replace(
        duty,
        seats=tuple(seats),
        ends=(ends[0], ends[1]),
        inside_mm=far_mm - near_mm,
        bare_mm=bare_mm,
        spans_centers=True,
    )


def _body_limit(duty: ShaftDuty, basis: Basis, size: ShaftSize) -> str:
    needs_mm = ShaftTrial(
        duty, Journals.of(take(basis.shaft_bearings, size.bearing), duty, basis), basis
    ).body_needs_mm()
    sizes = {rule: int(np.max(place_among(SHAFT_BODIES_MM, mm))) for rule, mm in needs_mm.items()}
    rule = max(sizes, key=sizes.__getitem__)
    return "strength" if SHAFT_BODIES_MM[sizes[rule]] < size.body_mm[0] else rule


def _bearing_limit(duty: ShaftDuty, basis: Basis, size: ShaftSize) -> str:
    """Return the rule without which the shaft would be lightest; or the two, where neither alone is to blame."""
    groups = [*((rule,) for rule in (*_RATINGS, "the shaft's end", "the journal", "room")), ("life", "the shaft's end")]
    groups += [("life", "static safety"), ("the shaft's end", "the journal"), ("life", "the journal")]
    for some in ([each for each in groups if len(each) == count] for count in (1, 2)):
        masses_kg = [size_shafts(duty, basis, waived=waived).mass_kg[0] for waived in some]
        if reduce(min, masses_kg) < size.mass_kg[0]:
            return " and ".join(some[int(np.argmin(masses_kg))])
    return "the size of the shaft"
