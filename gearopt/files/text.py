"""Reading a file: its bytes, or its text in whatever encoding it was saved."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from gearopt.errors import InputError
from gearopt.files.encodings import guess_code_page, unicode_encoding
from gearopt.files.guard import note_input

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 20 * MEGABYTE
# What gearopt saves can be far larger than what people write: a thousand designs, or a lathe with a catalogue.
MAX_SAVED_BYTES = 200 * MEGABYTE
LATHE_MARK = "# A lathe."
_SAVED_START = re.compile(rb'(?:\xef\xbb\xbf)?(?:\{\s*"format": ?\d|' + re.escape(LATHE_MARK).encode() + b")")

FilePath = str | os.PathLike[str]


_only_files: ContextVar[Mapping[str, bytes] | None] = ContextVar("only_files", default=None)


@contextmanager
def only_files(contents: Mapping[str, bytes]) -> Iterator[None]:
    """Let these uploads stand in for the disk. Inside, no name reaches a real file, wherever it is written."""
    token = _only_files.set(contents)
    try:
        yield
    finally:
        _only_files.reset(token)


def is_file(text: str) -> bool:
    """Tell whether typed text names a file. Unlike `Path.is_file`, it takes text of any length."""
    if (uploads := _only_files.get()) is not None:
        return text in uploads
    return os.path.isfile(text)  # noqa: PTH113


def expand_home(path: FilePath) -> str:
    """Expand a leading `~`. Unlike `Path.expanduser`, it leaves an unknown user as typed."""
    if _only_files.get() is not None:
        return os.fspath(path)
    return os.path.expanduser(path)  # noqa: PTH111


def sought_from(folder: Path | None, path: FilePath) -> Path:
    """Return the path of a file that another file names, in `folder`. That one may have been written on Windows."""
    if folder is None:
        return Path(expand_home(path))
    return folder / expand_home(os.fspath(path).replace("\\", "/"))


def read_bytes(path: FilePath, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's content, reading no more of it than the limit."""
    if (uploads := _only_files.get()) is not None:
        if os.fspath(path) not in uploads:
            raise InputError(f"{path}: no file of that name is uploaded. Upload it, or paste what it holds.")
        check_size(path, uploads[os.fspath(path)], max_bytes)
        return uploads[os.fspath(path)]
    note_input(os.fspath(path))
    try:
        with Path(path).expanduser().open("rb") as file:
            data = file.read(max_bytes + 1)
            if len(data) > max_bytes and _SAVED_START.match(data):
                data += file.read(MAX_SAVED_BYTES + 1 - len(data))
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{path}: cannot be read ({cause_of(error)}).") from None
    check_size(path, data, max_bytes)
    return data


def check_size(path: FilePath, data: bytes, max_bytes: int) -> None:
    """Refuse a file past the limit. One that gearopt saved has a larger limit."""
    limit = MAX_SAVED_BYTES if _SAVED_START.match(data) else max_bytes
    if len(data) > limit:
        raise InputError(f"{path}: the file is too large; the limit is {limit / MEGABYTE:g} MB.")


def read_text(path: FilePath, max_bytes: int = MAX_FILE_BYTES) -> str:
    """Return a text file's content with plain line ends and no byte-order mark."""
    return decode(read_bytes(path, max_bytes), path)


def decode(data: bytes, path: FilePath, code_page: str | None = None) -> str:
    """Return the text in the bytes of the file `path`: UTF-8, -16 or -32, or a Windows code page."""
    guess = None if code_page else guess_code_page(data)
    if guess and b"\0" in data:
        raise _not_text(path)
    try:
        text = data.decode(code_page or guess or unicode_encoding(data), errors="replace" if guess else "strict")
    except (UnicodeError, LookupError):
        raise InputError(f"{path}: it is not text in {code_page}. Name an encoding such as cp1250 or gbk.") from None
    text = re.sub('\ufeff|\0+(?![^,;\t\r\n"])', "", text).rstrip("\x1a")  # Old exports pad fields with zeros.
    if re.search("[\0-\x08\x0e-\x1a]", text):
        raise _not_text(path)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _not_text(path: FilePath) -> InputError:
    return InputError(f"{path}: this is not a text file, or it is damaged. Save it as UTF-8 text.")


def cause_of(error: Exception) -> str:
    """Return why the system refused a path, without its error number."""
    return (getattr(error, "strerror", None) or str(error)).lower()
