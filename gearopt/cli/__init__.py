"""The command line: `shell` runs the `group` of commands, and each command has a file of its own."""

from typing import Any

from gearopt.cli.shell import run


def main() -> None:
    """Run the `gearopt` program."""
    run(_run_commands)


def _run_commands() -> None:
    # Loaded only now, so that Ctrl-C during the imports is handled too.
    from gearopt.cli.group import cli

    cli(prog_name="gearopt")


def __getattr__(name: str) -> Any:
    if name != "cli":
        raise AttributeError(f"module 'gearopt.cli' has no attribute '{name}'")
    from gearopt.cli.group import cli

    return cli
