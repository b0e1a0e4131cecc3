"""The user's rules, as far as they bear on the sizing of one stage."""

from dataclasses import replace

import numpy as np

from gearopt.arrays import Array, take
from gearopt.request.rules.intervals import may_hold
from gearopt.request.rules.names import name_of
from gearopt.request.rules.syntax import names_in
from gearopt.search.rules.quantities import interval_of, intervals_at
from gearopt.search.sizing.sized import Sized


def at_widths_that_may_obey(sized: Sized) -> tuple[Array, Sized]:
    """Widen each stage until the rules on its width may hold, and return (which could be, those stages).

    That gives a floor under its cost. Whether the wider face is sound is left to `widening`.
    """
    table, rules = sized.table, sized.table.rules
    if rules is None or rules.on_width is None:
        return np.arange(len(sized.rows)), sized
    name = name_of("width", rules.position)
    own = intervals_at(table, rules.position, names_in(rules.on_width) - {name}, sized.rows, sized.module)
    widest_mm = interval_of(table, "width", sized.rows, sized.module)[1]
    width_mm, stride = sized.width_mm.astype(float), np.ones(len(sized.rows), dtype=int)
    active = np.arange(len(sized.rows))
    # The stride doubles over widths that cannot obey, and halves to close in on the first that may.
    while len(active):
        tried = {each: take(interval, active) for each, interval in own.items()}
        tried[name] = width_mm[active], width_mm[active] + stride[active] - 1
        possible = may_hold(rules.on_width, {**rules.intervals, **tried})
        width_mm[active] += np.where(possible, 0, stride[active])
        stride[active] = np.where(possible, stride[active] // 2, stride[active] * 2)
        active = active[(stride[active] > 0) & (width_mm[active] < widest_mm[active] + 0.5)]
    which = np.flatnonzero(width_mm < widest_mm + 0.5)
    return which, take(replace(sized, width_mm=width_mm), which)
