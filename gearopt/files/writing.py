"""Writing files whole or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gearopt.errors import InputError
from gearopt.files.text import FilePath, cause_of


def check_writable(path: FilePath) -> None:
    """Refuse a path that plainly cannot be written."""
    with _writing(path):
        target = Path(path).expanduser()
        if target.is_dir():
            raise InputError(f"{path}: cannot be written, because it is a folder. Add a file name.")
        target.parent.stat()


def write_atomically(path: FilePath, data: str | bytes) -> None:
    """Write a file so that a failure leaves the old one as it was. Text is saved as UTF-8."""
    content = data.encode(errors="replace") if isinstance(data, str) else data
    with _writing(path):
        target = Path(path).expanduser()
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # A pipe or a device, such as /dev/stdout, must not be replaced.
        else:
            _replace(target.resolve(), content)


@contextmanager
def _writing(path: FilePath) -> Iterator[None]:
    try:
        yield
    except InputError:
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
