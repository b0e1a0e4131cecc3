"""The options that `analyze` and `compare` have in common."""

from typing import Any

from gearopt.cli.delivery import result_options
from gearopt.cli.options import Function, given, with_options
from gearopt.request.train_options import ANALYSIS_GROUPS, ANALYSIS_OPTIONS


def analysis_options(function: Function) -> Function:
    return with_options(ANALYSIS_GROUPS)(result_options(function))


def typed_options(values: dict[str, Any]) -> dict[str, Any]:
    """Return those of a command's values that the Python API takes."""
    return given({name: values[name] for name in ANALYSIS_OPTIONS})
