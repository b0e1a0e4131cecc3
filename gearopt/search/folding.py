"""Lays sized trains out, straight or folded, so that they fit the box."""

from dataclasses import replace

import numpy as np

from gearopt.arrays import take
from gearopt.search.builds import Builds
from gearopt.search.line import Line
from gearopt.train.layout import box_mm, fits, fold_clears, folds


def layouts(line: Line) -> list[tuple[float, ...]]:
    """Return the mesh angles to try: the user's, or else the straight layout and, if room matters, folds."""
    request = line.request
    if (stated := request.load.mesh_angles_deg) is not None:
        return [(*stated, *[0.0] * len(line))[: len(line)]]
    every = folds([table.shape for table in line.tables], request.inline)
    return every if request.load.max_box_mm is not None or request.objective == "envelope" else every[:1]


def has_room_to_meet(line: Line) -> bool:
    """Tell whether the layout can rule a train out, or change its cost."""
    request = line.request
    return request.load.max_box_mm is not None or request.objective == "envelope" or _must_clear(line)


def _must_clear(line: Line) -> bool:
    """Only the straight layout is sure to keep gears clear of the shafts beyond their neighbours."""
    return line.request.shaft_clearance is not None and line.request.load.mesh_angles_deg is not None


def best_folds(builds: Builds) -> Builds:
    """Return the trains that can be laid out: each straight if that fits, or else in its smallest box."""
    request, options = builds.line.request, layouts(builds.line)
    limit_mm, wants_envelope = request.load.max_box_mm, request.objective == "envelope"
    if not len(builds) or not has_room_to_meet(builds.line):
        return replace(builds, mesh_angles_deg=np.tile(options[0], (len(builds), 1)))

    stages = builds.stages()
    bodies = [stage.body for stage in stages]
    shafts_mm = [stages[0].shafts_mm[0], *(stage.shafts_mm[1] for stage in stages)]
    envelopes = np.empty((len(options), len(builds)))
    for index, angles_deg in enumerate(options):
        x, y, z = box = box_mm(bodies, angles_deg)
        usable = np.True_ if limit_mm is None else fits(box, limit_mm)
        if index or _must_clear(builds.line):
            usable = usable & fold_clears(bodies, shafts_mm, angles_deg, request.shaft_clearance or 0.0)
        envelopes[index] = np.where(usable, x * y * z, np.inf)
    chosen, least = envelopes.argmin(axis=0), envelopes.min(axis=0)
    if wants_envelope:
        builds = replace(builds, cost=least * _margin(builds))
    else:
        chosen[np.isfinite(envelopes[0])] = 0
    return take(replace(builds, mesh_angles_deg=np.array(options)[chosen]), np.isfinite(least))


def _margin(builds: Builds) -> np.ndarray:
    """A box has no stages to share the margin out among, so any next-choice module raises all of it."""
    tables = zip(builds.line.tables, builds.modules.T, strict=True)
    uses_one = np.any([table.is_next_choice[modules] for table, modules in tables], axis=0)
    return 1 + builds.line.request.module_margin * uses_one
