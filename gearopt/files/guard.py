"""Keeps the outputs of a command off its inputs, and off each other.

Outputs are claimed as the command line is parsed, and every file is noted as it is read, wherever it was named.
So a clash shows before the search, and a new option needs no check of its own.
"""

import os
import stat
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from gearopt.errors import InputError


@dataclass
class _Files:
    """Both are keyed by `_identity`, and hold names as the user gave them."""

    inputs: dict[Hashable, str] = field(default_factory=dict)
    outputs: dict[Hashable, tuple[str, str]] = field(default_factory=dict)  # the option and its path


_guarded: ContextVar[_Files | None] = ContextVar("guarded", default=None)


@contextmanager
def guarding_files() -> Iterator[None]:
    """Watch the files of one command. Outside this, the functions below do nothing."""
    token = _guarded.set(_Files())
    try:
        yield
    finally:
        _guarded.reset(token)


def claim_output(option: str, path: str) -> None:
    """Refuse an output that is an input, or another output."""
    files, identity = _guarded.get(), _identity(path)
    if files is None or identity is None:
        return
    if identity in files.inputs:
        raise _overwrites(option, path, files.inputs[identity])
    if identity in files.outputs:
        other_option, other_path = files.outputs[identity]
        raise InputError(f"{other_option} {other_path} and {option} {path} are one file; give each its own.")
    files.outputs[identity] = option, path


def note_input(path: str) -> None:
    """Refuse an input that an output would replace."""
    files, identity = _guarded.get(), _identity(path)
    if files is None or identity is None:
        return
    if identity in files.outputs:
        raise _overwrites(*files.outputs[identity], path)
    files.inputs[identity] = path


def allow_update(option: str, source: str | None, is_same_kind: Callable[[str], bool]) -> None:
    """Let an option replace the file that the command starts from, if it writes that kind of file."""
    files = _guarded.get()
    if files is None or source is None:
        return
    identity = _identity(source)
    claimed_by, path = files.outputs.get(identity, ("", ""))
    if claimed_by == option:
        del files.outputs[identity]
        if not is_same_kind(source):
            raise _overwrites(option, path, source)


def _overwrites(option: str, output: str, source: str) -> InputError:
    which = "an input of this command" if Path(output) == Path(source) else f"the input {source}"
    return InputError(f"{option} would overwrite {output}, which is {which}; give it another name.")


def _identity(path: str) -> Hashable | None:
    """Return what all names of one file share, links included. A device or a pipe holds nothing to lose."""
    try:
        target = Path(path).expanduser().resolve()
        if not target.exists():
            return os.path.normcase(target)
        status = target.stat()
    except (OSError, ValueError, RuntimeError):
        return None  # Reading or writing it will say why.
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
