"""A result in words: what was asked, and how far the answer is proven."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from gearopt.report.verdict import verdict, wanted
from gearopt.request.request import read_request
from gearopt.train.measures import MEASURES
from gearopt.train.result import Result

_TONES = {
    "optimal": "good",
    "passed": "good",
    "feasible": "fair",
    "unknown": "fair",
    "infeasible": "bad",
    "failed": "bad",
}
# The options that the opening sentence takes in, in its order.
_PHRASES = {
    "power": "carrying {}",
    "torque": "carrying {} at the input",
    "output_torque": "delivering {}",
    "input_speed": "input speed {}",
    "input_period": "one input turn in {}",
    "output_speed": "output speed {}",
    "output_period": "one output turn in {}",
}
_IN_A_SEARCH = (
    "ratio",
    "increase",
    "exact",
    "tolerance",
    "closest",
    "pareto",
    "minimize",
    "inline",
    "layout",
)
_MOST_LISTED = 30


class Status(NamedTuple):
    """`tone` is "good", "fair" or "bad". `lead` and `rest` make up the text."""

    tone: str
    lead: str
    rest: str


def is_search(result: Result) -> bool:
    return result.status not in ("passed", "failed")


def request_in_words(result: Result) -> str:
    """Return one sentence that says what was asked."""
    typed = result.request
    phrases = [
        phrase.format(_as_typed(typed[name]) + " rpm" * ("speed" in name and _is_bare(typed[name])))
        for name, phrase in _PHRASES.items()
        if typed.get(name) is not None
    ]
    if not is_search(result):
        task = "Analyse this train" if len(result.designs) == 1 else f"Compare {len(result.designs)} trains"
        return ", ".join([task, *(phrases or ["without a load"])]) + "."
    request, _ = read_request(typed)
    size = MEASURES[request.objective].noun
    aim = f"Trade {size} against ratio error" if request.pareto else f"Minimise {size}"
    aim = "Minimise ratio error" if request.closest and not request.pareto else aim
    return f"Wanted: {', '.join([wanted(request), *phrases])}. {aim}."


def other_options(result: Result) -> dict[str, str]:
    """Return the options that `request_in_words` leaves out, as they were typed."""
    said = (*_PHRASES, *(_IN_A_SEARCH if is_search(result) else ()))
    return {
        name.replace("_", " "): _as_typed(value)
        for name, value in result.request.items()
        if name not in said and value is not None
    }


def status_of(result: Result) -> Status:
    """Say what a search proved, or how given trains fared in their checks."""
    text = verdict(result, read_request(result.request)[0]) if is_search(result) else _checks_in_words(result)
    lead, rest = re.split(r"(?<=[.:]) |$", text, maxsplit=1)
    return Status(_TONES[result.status], lead, rest)


def _checks_in_words(result: Result) -> str:
    failed = [design for design in result.designs if not design.passed]
    if not failed:
        count = sum(len(set(design.analysis.warnings)) for design in result.designs)
        return f"Checks passed: {count or 'no'} warning{'s' * (count != 1)}."
    rules = ", ".join({check.rule: None for design in failed for check in design.analysis.failures})
    which = f" in {len(failed)} of {len(result.designs)} trains" if len(result.designs) > 1 else ""
    return f"Checks failed{which}: {rules}."


def _is_bare(value: object) -> bool:
    return _as_typed(value)[-1:].isdigit()


def _as_typed(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        return ", ".join(
            str(key) if isinstance(each, Mapping) else f"{key}={_as_typed(each)}"
            for key, each in value.items()
        )
    if not isinstance(value, list | tuple):
        return str(value)
    if len(value) > _MOST_LISTED or any(isinstance(each, Mapping) and "teeth" in each for each in value):
        return f"{len(value)} entries"
    return ("; " if any(isinstance(each, Mapping) or "=" in str(each) for each in value) else ", ").join(
        map(_as_typed, value)
    )
