"""The drawing of a result, as a file of its own."""

from gearopt.report.drawing.sheet import drawing_document
from gearopt.report.summary import request_in_words, status_of
from gearopt.report.words import motion_in_words
from gearopt.train.results.result import Result


def result_svg(result: Result) -> str:
    """Return SVG of the first design. With none, it says why, so that no older drawing is left standing."""
    _, lead, rest = status_of(result)
    if result.best is None:
        return drawing_document(None, lead.rstrip(".:"), request_in_words(result), rest)
    analysis = result.best.analysis
    heading = ": ".join(filter(None, (analysis.train.name, str(analysis.train).replace(",", ", "))))
    return drawing_document(
        analysis, heading, f"It {motion_in_words(analysis, result.best.ratio_digits)}.", f"{lead} {rest}"
    )
