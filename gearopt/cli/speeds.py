"""`gearopt speeds`."""

from typing import Any

import click

from gearopt.cli.delivery import EXIT_STATUS, hand_over, json_options, output_option
from gearopt.cli.options import Command, given, with_options
from gearopt.cli.progress import progress_line
from gearopt.files.guard import allow_update
from gearopt.request.speeds.options import SPEEDS_GROUPS, SPEEDS_OPTIONS

_EXAMPLES = """
    gearopt speeds 31.5..1400 --steps 12 --input-speed 710
    gearopt speeds 125,180,250,355,500,710 --input-speed 710 --power 4kW --html box.html
    gearopt speeds --ratios 4,2.24,1.38,1 --layout layshaft --reverse 4.2
    gearopt speeds --ratios 2.6..1 --steps 6 --progression 1.07 --sum-slack 1
    gearopt speeds 125..710 --steps 6 --input-speed 710 --check "18:37 22:33 27:28 | 18:48 34:32"
"""


@click.command("speeds", cls=Command, examples=_EXAMPLES)
@click.argument("words", metavar="[SPEEDS|FILE]", nargs=-1)
@with_options(SPEEDS_GROUPS)
@output_option("--html", help="Write a report with the ray diagram and the layout, as one page.")
@output_option("--svg", help="Write the ray diagram and the layout.")
@output_option("--csv", help="Write each speed with its error and its pairs.")
@json_options
def command(words: tuple[str, ...], **values: Any) -> None:
    """Find the smallest gearbox of several speeds, or check a given one.

    SPEEDS are those of the output: a list, or a range with --steps. Vehicle boxes take --ratios instead.
    FILE is a scenario or a saved result, whose options these override. Defaults are in [brackets].
    To see one speed in full, save the result and run: gearopt analyze FILE#3
    """
    from gearopt.api.speeds import speeds
    from gearopt.files.options import is_saved_result

    wanted = " ".join(words) or None
    allow_update("--output", wanted, is_saved_result)
    with progress_line() as on_progress:
        result = speeds(wanted, on_progress=on_progress, **given({name: values[name] for name in SPEEDS_OPTIONS}))

    def print_text() -> None:
        from gearopt.report.speeds.terminal import print_speeds

        print_speeds(result)

    def page() -> str:
        from gearopt.report.speeds.page import speeds_page

        return speeds_page(result)

    def drawing() -> str:
        from gearopt.report.speeds.page import speeds_svg

        return speeds_svg(result)

    def table() -> str:
        from gearopt.report.speeds.spreadsheet import speeds_csv

        return speeds_csv(result)

    hand_over(values, print_text, result.to_json, {"html": page, "svg": drawing, "csv": table})
    click.get_current_context().exit(EXIT_STATUS[result.status])
