"""A file that holds one table, as people save it: finding its encoding, its delimiter or its sheet."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from gearopt.errors import InputError, suggestion
from gearopt.files.encodings import guess_code_page
from gearopt.files.tables import DELIMITERS, MAX_ROWS, MAX_TITLE_ROWS, Row, delimited_rows, is_workbook
from gearopt.files.text import decode, is_file, read_bytes
from gearopt.units import quoted

MAX_FAULTS_SHOWN = 10
_MOST_IGNORED_SHOWN = 20
# JSON under a comment is still JSON, so that the comment is named as the fault.
_JSON_START = re.compile(r"""(?:\s*+(?://|#|```).*+)*+\s*+(?:\{|\[\s*(?:[-\d"'{\[\]]|$))""")
_MISTAKEN_FOR = {"cp1252": "cp1250", "cp949": "gbk", "gbk": "cp949", "cp932": "gbk"}


@dataclass(frozen=True)
class TableKind:
    """How to know a table of one kind by its headings."""

    lists: str
    """What its rows are, such as "gears"."""
    find_header: Callable[[Sequence[Row]], int | None]
    heading_score: Callable[[Sequence[str]], int]
    most_rows: int = MAX_ROWS


class TableFile:
    """After a #, the name may give a workbook's sheet or a text file's encoding."""

    def __init__(self, name: str) -> None:
        with_choice = re.fullmatch(r"(?i)(.*\.[a-z]{3,5})#(.+)", name)
        path, self._choice = with_choice.groups() if with_choice and not is_file(name) else (name, "")
        self.label = Path(name).name
        self._data = read_bytes(path)
        self._text = None if is_workbook(self._data) else decode(self._data, path, self._choice)

    @property
    def json_text(self) -> str | None:
        """The file's text, if it is JSON."""
        return self._text if self._text and _JSON_START.match(self._text) else None

    @property
    def notes(self) -> list[str]:
        """What was guessed."""
        guess = None if self._text is None or self._choice else guess_code_page(self._data)
        if guess is None:
            return []
        return [
            f"{self.label}: its encoding was guessed to be {guess}. If names look wrong, state it, "
            f"as in {self.label}#{_MISTAKEN_FOR.get(guess, 'cp1252')}, or save the file as UTF-8."
        ]

    def rows(self, kind: TableKind) -> list[Row]:
        """Return the rows of delimited text or of a workbook, with any titles above the headings."""
        text = self._text
        if text is None:
            return self._sheet_rows(kind)
        # The delimiter is the one that makes most sense of the headings.
        delimiter = max(DELIMITERS, key=lambda each: _fit(text, each, kind))
        return list(delimited_rows(text, delimiter, kind.most_rows))

    def _sheet_rows(self, kind: TableKind) -> list[Row]:
        """Return the named sheet, or the only one that holds such a table."""
        from gearopt.files.workbook import workbook_sheets

        sheets = workbook_sheets(self._data, kind.most_rows)
        if self._choice:
            if self._choice not in sheets:
                raise InputError(f"there is no sheet {quoted(self._choice)}. {suggestion(self._choice, sheets)}")
            return sheets[self._choice]
        names = [name for name, rows in sheets.items() if kind.find_header(rows) is not None]
        if len(names) > 1:
            raise InputError(
                f"several sheets list {kind.lists}: {', '.join(map(quoted, names))}. "
                f"Choose one by adding #{names[0]} to the file's name."
            )
        return sheets[names[0]] if names else max(sheets.values(), key=len, default=[])


def _fit(text: str, delimiter: str, kind: TableKind) -> tuple[int, int]:
    top: list[Row] = []
    with suppress(InputError):  # Quotes make no sense under the wrong delimiter.
        top.extend(islice(delimited_rows(text[:100_000], delimiter), MAX_TITLE_ROWS))
    at = kind.find_header(top)
    if delimiter == " ":
        # Titles and headings hold spaces too, so these part columns only if every row agrees.
        below = [] if at is None else [row for row in top[at + 1 :] if not row.cells[0].startswith("#")]
        aligned = at is not None and {len(row.cells) for row in below} == {len(top[at].cells)}
        if not aligned or any(other in row.cells[0] for row in top for other in ";|"):
            return 0, -1
    if at is None:
        return 0, sum(len(row.cells) for row in top[:2])
    return kind.heading_score(top[at].cells), len(top[at].cells)


def columns_in_words(columns: Iterable[tuple[str, str | None]]) -> str:
    """Say what each heading was taken for, and which were left out.

    >>> columns_in_words([("Teeth", "teeth"), ("qty", "quantity"), ("colour", None)])
    "Columns used: 'Teeth', 'qty' as quantity; ignored: 'colour'."
    """
    used, ignored = [], []
    for heading, field in columns:
        if field:
            name = field.replace("_", " ")
            used.append(quoted(heading) + ("" if heading.lower() == name else f" as {name}"))
        elif heading:
            ignored.append(quoted(heading))
    if len(ignored) > _MOST_IGNORED_SHOWN:
        ignored[_MOST_IGNORED_SHOWN:] = [f"and {len(ignored) - _MOST_IGNORED_SHOWN} more"]
    return f"Columns used: {', '.join(used)}; ignored: {', '.join(ignored) or 'none'}."


def unreadable_rows(faults: list[str]) -> InputError:
    """Return one error for all the rows that have a fault."""
    if len(faults) == 1:
        return InputError(faults[0])
    lines = faults[:MAX_FAULTS_SHOWN]
    if unlisted := len(faults) - len(lines):
        lines.append(f"and {unlisted:,} more.")
    return InputError("\n  ".join([f"{len(faults):,} rows cannot be read.", *lines]))
