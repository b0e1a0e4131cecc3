"""Writing files whole or not at all."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gearopt.errors import InputError
from gearopt.files.text import FilePath, cause_of

_OPEN_STREAM = re.compile(r"/dev/std(?:out|err)|/(?:dev|proc/self)/fd/\d+")


def check_writable(path: FilePath) -> None:
    """Refuse a path that plainly cannot be written."""
    if not os.fspath(path):
        raise InputError("the file's name is empty.")
    with _writing(path):
        target = Path(path).expanduser()
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep, "/.")):
            raise InputError(f"{path}: cannot be written, because it is a folder. Add a file name.")
        if _is_stream(target):
            return
        target = target.resolve()
        if not stat.S_ISDIR(target.parent.stat().st_mode):
            raise FileNotFoundError
        if not all(os.access(each, os.W_OK) for each in (target.parent, target) if each.exists()):
            raise InputError(f"{path}: cannot be written (permission denied).")


def write_atomically(path: FilePath, data: str | bytes) -> None:
    """Write a file so that a failure leaves the old one as it was. Text is saved as UTF-8."""
    content = data.encode(errors="replace") if isinstance(data, str) else data
    with _writing(path):
        target = Path(path).expanduser()
        if _is_stream(target):
            with target.open("ab") as stream:
                stream.write(content)
        else:
            _replace(target.resolve(), content)


def _is_stream(target: Path) -> bool:
    """A pipe or a device must not be replaced, nor a log that the shell has opened as /dev/stderr."""
    return bool(_OPEN_STREAM.fullmatch(str(target))) or (target.exists() and not target.is_file())


@contextmanager
def _writing(path: FilePath) -> Iterator[None]:
    try:
        yield
    except (InputError, BrokenPipeError):
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: cannot be written, because its folder does not exist.") from None
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{path}: cannot be written ({cause_of(error)}).") from None


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".gearopt-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
