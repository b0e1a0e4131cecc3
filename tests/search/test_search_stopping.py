"""A search that is cut short gives what it has, and claims no more than it has proven."""

from itertools import count

import pytest

import gearopt
from gearopt.search import clock

SMALL = {"stages": 3, "teeth": "14..60", "top": 3}
REQUESTS = {
    "teeth": {"ratio": 29.5, "tolerance": "0.01%", **SMALL},
    "volume": {"ratio": 20, "power": "2kW", "input_speed": 1450, "module": "standard", **SMALL},
    "fewest stages": {"ratio": 12, "torque": "5Nm", "input_speed": 900, "teeth": "14..50", "top": 1},
    "closest": {"ratio": 7.3219, "closest": True, "stages": "1..2", "teeth": "14..60"},
    "no design": {"ratio": 7.3219, "tolerance": "1ppb", "stages": 2, "teeth": "14..60"},
}


def interrupted_at(last, options):
    reports = count()

    def on_progress(_):
        if next(reports) == last:
            raise KeyboardInterrupt

    return gearopt.solve(**options, on_progress=on_progress)


@pytest.mark.parametrize("options", REQUESTS.values(), ids=REQUESTS)
def test_ctrl_c_at_any_point_gives_a_true_answer(options):
    reports = []
    whole = gearopt.solve(**options, on_progress=reports.append)
    results = [interrupted_at(last, options) for last in range(0, len(reports), len(reports) // 10 + 1)]
    assert results[0].status == "unknown"
    assert whole.best is None or "feasible" in {result.status for result in results}
    for result in results:
        if result.status == whole.status:
            assert result.designs == () or str(result.best.train) == str(whole.best.train)
        elif result.status == "feasible":
            assert "interrupted" in result.reason
            assert result.bound <= whole.best.objective_value * (1 + 1e-9)
            assert all(design.passed for design in result.designs)
        else:
            assert (result.status, result.designs, result.bound) == ("unknown", (), None)


@pytest.mark.parametrize("no_narrowing", [False, True])
def test_the_time_limit_leaves_the_best_so_far_and_its_bound(monkeypatch, no_narrowing):
    now_s = 0

    def run_out_once_there_is_a_design(progress):
        nonlocal now_s
        now_s = 0 if progress.best is None else 61

    least = gearopt.solve(**REQUESTS["volume"]).best.objective_value
    monkeypatch.setattr(clock, "monotonic", lambda: now_s + started_s)
    started_s = clock.Clock(60)._start
    result = gearopt.solve(**REQUESTS["volume"], no_narrowing=no_narrowing, on_progress=run_out_once_there_is_a_design)
    assert result.status == "feasible"
    assert "Time ran out" in result.reason
    assert result.bound <= least * (1 + 1e-9)


@pytest.mark.parametrize(
    "options", [*REQUESTS.values(), {"ratio": 12, "stages": 2, "teeth": "14..60", "no_narrowing": True, "workers": 2}]
)
def test_every_run_gives_the_same_answer(options):
    assert gearopt.solve(**options).to_json() == gearopt.solve(**options).to_json()


def test_more_candidates_than_fit_in_memory_are_refused():
    with pytest.raises(gearopt.InputError, match="too many to search; lower --teeth"):
        gearopt.solve(20, teeth="5..1000", type="helical", profile_shift=True)


def test_no_design_in_time_says_which_stage_counts_were_ruled_out():
    def stop_at_three_stages(progress):
        if progress.task.count("spur") == 3:
            raise KeyboardInterrupt

    result = gearopt.solve(150, on_progress=stop_at_three_stages)
    assert result.status == "unknown"
    assert result.reason.startswith("It takes over 2 stages")
