"""`gearopt analyze`."""

from typing import Any

import click

from gearopt.cli.delivery import EXIT_STATUS, deliver
from gearopt.cli.given_trains import analysis_options, typed_options
from gearopt.cli.options import Command

_EXAMPLES = """
    gearopt analyze 16:100,20:96 --module 2 --power 1kW --input-speed 900
    gearopt analyze 40:70:50 --power 50W --input-speed 625 --mesh-angles 0,-90
    gearopt analyze 20/30/80x4 --input-speed 100 --rotation cw
    gearopt analyze "bevel 20:60, worm 2:30" --module 3,4
    gearopt analyze result.json --rating iso --explain
"""


@click.command("analyze", cls=Command, examples=_EXAMPLES)
@click.argument("words", metavar="TRAIN", nargs=-1, required=True)
@analysis_options
def command(words: tuple[str, ...], **values: Any) -> None:
    """Geometry, speeds, forces and ratings of a given train.

    TRAIN is a train file, a saved result (FILE#2 for its second design), or teeth: a colon is a mesh, driver
    first, and a comma a shared shaft. 20:50:30 has an idler, 20:80i a ring, 20:rack a rack, and 20/30/80 is a
    planetary set. The exit status is 1 if a check fails.
    """
    from gearopt.api.analysis import analyze

    result = analyze(" ".join(words), **typed_options(values))

    def print_text() -> None:
        from gearopt.report.console import make_console, say
        from gearopt.report.terminal import print_details, print_headline
        from gearopt.report.words import periods_in_words

        console, design = make_console(), result.designs[0]
        print_headline(console, design)
        if design.periods_s:
            say(console, periods_in_words(design))
        print_details(console, design, values["explain"], full=True)
        for note in result.notes:
            say(console, note, "dim", hang=2)

    deliver(result, values, print_text)
    click.get_current_context().exit(EXIT_STATUS[result.status])
