"""From an entry of the ranking to a design. The search is never trusted: every design is checked afresh."""

from dataclasses import replace

from gearopt.errors import VerificationError
from gearopt.gears.limits import ROUNDING
from gearopt.request.request import Request
from gearopt.search.arrangement import best_arranged
from gearopt.search.ranking import Entry
from gearopt.train.analysis import analyze_train
from gearopt.train.conformance import broken_rules
from gearopt.train.measures import MEASURES
from gearopt.train.result import Design
from gearopt.train.stages import Train
from gearopt.units.quantities import SECONDS_PER_DAY

_SAME_COST = 1e-7


def design_of(entry: Entry, request: Request, label: str = "") -> Design:
    """Return the analysed design, once it has met every rule of the request."""
    entry = best_arranged(entry)
    analysis = analyze_train(_train_of(entry), replace(request.load, mesh_angles_deg=None))
    broken, measure = broken_rules(analysis, request), MEASURES.get(request.objective)
    size = measure and measure.of(analysis)
    if size is not None and not _is_costed_right(entry, size):
        broken.append(f"minimize ({entry.cost} in the search, {size} in fact)")
    if broken:
        raise VerificationError(f"the search returned {analysis.train}, which breaks: {', '.join(broken)}")
    error = request.target.error(analysis.ratio)
    drift_s_per_day = float(-error / (1 + error) * SECONDS_PER_DAY) if request.target.keeps_time else None
    value = abs(float(error)) if request.closest else size
    return Design(analysis, float(error), value, label, drift_s_per_day)


def _train_of(entry: Entry) -> Train:
    line = entry.line
    sizes = zip(line.tables, entry.rows, entry.modules, entry.widths_mm, strict=True)
    stages = [
        table.stage(row, table.modules[module], width_mm if line.request.width_matters else None)
        for table, row, module, width_mm in sizes
    ]
    if line.request.stock is not None:
        from gearopt.search.kinds.stock_use import with_parts

        stages = with_parts(line, entry.rows, stages)
    return Train(tuple(stages), entry.mesh_angles_deg)


def _is_costed_right(entry: Entry, value: float) -> bool:
    """A proof about the wrong numbers is no proof, so the search's cost must be the analysis's too."""
    modules = zip(entry.line.tables, entry.modules, strict=True)
    margin = entry.line.request.module_margin * any(table.is_next_choice[module] for table, module in modules)
    return value * (1 - _SAME_COST) - ROUNDING <= entry.cost <= value * (1 + margin + _SAME_COST) + ROUNDING
