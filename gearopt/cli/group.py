"""The table of commands, each loaded only when it is run, and the errors that they share."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from shutil import get_terminal_size
from typing import Any

import click

from gearopt.cli.shell import BAD_INPUT, BROKEN_PIPE, INTERRUPTED
from gearopt.errors import InputError, suggestion
from gearopt.files.guard import guarding_files

_COMMANDS = {
    "solve": "Find the smallest gearbox for a ratio, with ranked alternatives.",
    "design": "Find the lightest whole gearbox for a load, with shafts, bearings and housing.",
    "speeds": "Find the smallest gearbox of several speeds, or check one.",
    "analyze": "Geometry, speeds, forces and ratings of a given train.",
    "compare": "Set trains or saved results side by side.",
    "pair": "Work out what is missing from what you know of one pair.",
    "thread": "Print a lathe's change-gear chart.",
    "export": "Write gear outlines for cutting or printing.",
    "materials": "List the materials.",
    "presets": "List the presets, as the options that they set.",
    "serve": "Open a page to work in, on this machine.",
    "bench": "Run scenarios against their expected answers.",
}
_EXAMPLES = """\
gearopt solve 30 --exact --inline
gearopt design 20 --power 3kW --input-speed 1450rpm
gearopt analyze 16:100,20:96 --module 2 --power 1kW --input-speed 900
gearopt thread 1mm 27tpi --leadscrew 16tpi --stock 20,30,45,50,55,60,65,80"""


class BadInput(click.ClickException):
    exit_code = BAD_INPUT

    def format_message(self) -> str:
        """Wrap for a terminal, which would break words; a script gets one line."""
        if not sys.stderr.isatty():
            return self.message
        return click.wrap_text(self.message, get_terminal_size().columns - len("Error: "), subsequent_indent="  ")


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        name = cmd_name.replace("analyse", "analyze")
        if name not in _COMMANDS:
            raise BadInput(f"'{name}' is not a command. {suggestion(name, _COMMANDS)}")
        return import_module(f"gearopt.cli.{name}").command

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from gearopt.cli.options import write_examples

        write_examples(_EXAMPLES, formatter)
        super().format_help_text(ctx, formatter)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _exiting_as_documented():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _exiting_as_documented(), guarding_files():
            return super().invoke(ctx)


@contextmanager
def _exiting_as_documented() -> Iterator[None]:
    """Click would give Ctrl-C and a closed pipe the status 1, which here means a failed check."""
    try:
        yield
    except InputError as error:
        raise BadInput(str(error)) from None
    except KeyboardInterrupt:
        raise click.exceptions.Exit(INTERRUPTED) from None
    except BrokenPipeError:
        raise click.exceptions.Exit(BROKEN_PIPE) from None
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        raise BadInput("the output cannot be written, because the disk is full.") from None


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="gearopt")
def cli() -> None:
    """Find the smallest gearbox that does the job, prove it, and verify its forces.

    Exit status: 0 done, 1 a check failed, 2 bad input, 3 no design exists, 4 out of time,
    70 a fault in gearopt, 130 interrupted, 141 the pipe was closed.
    """
