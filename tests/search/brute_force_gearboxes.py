"""Every whole gearbox of a small request, each with its parts. It uses none of the floors or walks."""

from dataclasses import replace
from itertools import product
from math import inf

import numpy as np

from gearopt.arrays import expand_ranges, first_of_each, take
from gearopt.request.presets import with_preset
from gearopt.request.reading import read_request
from gearopt.search.clock import Clock
from gearopt.search.sizing.folding import best_folds
from gearopt.search.sizing.rules import obeying
from gearopt.search.sizing.sized import Sized
from gearopt.search.sizing.sizer import sizing_order
from gearopt.search.sizing.stage import is_sound
from gearopt.search.sizing.trains import SizedTrains
from gearopt.search.sizing.widths import narrowest_allowed, widest_allowed
from gearopt.search.strategy.architectures import Tables, architectures


def problems_of(options):
    request, _ = read_request(with_preset(options))
    tables, counts = Tables(Clock(inf)), range(request.stages.low, request.stages.high + 1)
    every = (tables.problem(request, each, 1e30) for count in counts for each in architectures(request, count))
    return [problem for problem in every if problem and all(map(len, problem.tables))]


def every_gearbox(problem, widened=()):
    """Return the sound trains: with every face at the `widened` positions, and elsewhere with the narrowest."""
    selections = np.array(list(product(*(range(len(table)) for table in problem.tables))))
    window, ratios = problem.request.target.window, problem.ratios(selections)
    selections = selections[(ratios >= float(window.low) - 1e-12) & (ratios <= float(window.high) + 1e-12)]
    trains = SizedTrains.unsized(problem, selections[problem.shares_every_key(selections)])
    for position in sizing_order(problem):
        trains = _with_every_size(trains, position, position in widened) if len(trains) else trains
    return best_folds(obeying(trains), inf) if len(trains) else trains


def _with_every_size(trains, position, every_face):
    problem, table = trains.problem, trains.problem.tables[position]
    first = np.zeros(len(trains), int) if table.own_module is None else table.own_module[trains.selections[:, position]]
    train, module = expand_ranges(first, first + (len(table.modules) if table.own_module is None else 1))
    rows = trains.selections[train, position]
    spans = tuple(table.width_spans(rows, table.modules_mm[module]))
    low, high = np.broadcast_arrays(narrowest_allowed(spans), widest_allowed(spans), rows)[:2]
    size, step = expand_ranges(0 * rows, np.nan_to_num(np.rint(high - low) + 1).astype(int))
    trains = take(trains, train[size])
    duty = problem.duty(
        problem.ratios(trains.selections[:, :position]), problem.ratios(trains.selections), trains.power_share
    )
    sized = Sized(table, rows[size], module[size], low[size] + step, duty)
    sound = np.flatnonzero(is_sound(sized)) if len(size) else size
    kept = sound if every_face else sound[first_of_each(size[sound])]
    trains, sized = take((trains, sized), kept)
    if not len(kept):
        return trains
    return replace(
        trains.with_stage(position, sized), cost=problem.objective.combine(trains.cost, problem.objective.cost(sized))
    )
