"""`gearopt serve`."""

import sys

import click

from gearopt.cli.options import Command

USUAL_PORT = 8642
_EXAMPLES = """
    gearopt serve
    gearopt serve --port 8080 --no-browser
"""


@click.command("serve", cls=Command, examples=_EXAMPLES)
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", help=f"0 takes any. [{USUAL_PORT}, if it is free]")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(port: int | None, no_browser: bool) -> None:
    """Open a page to work in: a form for each task, and its answer as a report.

    Only this machine can reach the page. It runs until Ctrl-C.
    """
    from gearopt.page.server import serve

    def announce(address: str) -> None:
        click.echo(address)
        click.echo("The page is ready at this address. Ctrl-C ends it.", err=True)
        if not no_browser and sys.stdout.isatty():
            click.launch(address)

    serve(USUAL_PORT if port is None else port, or_any_other=port is None, on_ready=announce)
