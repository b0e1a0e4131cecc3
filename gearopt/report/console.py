"""Printing to a terminal: styled on a screen, plain when piped, and users' text never read as markup."""

from collections.abc import Iterable, Mapping, Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gearopt.report.spelling import spelt_for
from gearopt.units.words import printable

_GAP = 2


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would exit with status 1, which means a failed check."""
        raise BrokenPipeError


def make_console(stderr: bool = False) -> Console:
    """Return a console for results, or for warnings and progress."""
    return _Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def say(console: Console, text: str = "", style: str = "", hang: int = 0) -> None:
    """Print a paragraph, with lines after the first indented by `hang`."""
    lines = Text(_shown(console, text), style).wrap(console, max(console.width - hang, 20))
    for number, line in enumerate(lines):
        line.rstrip()
        indent = " " * hang if number else ""
        console.print(Text(indent) + line, soft_wrap=True)


def print_table(
    console: Console, headings: Sequence[str], rows: Iterable[Sequence[str | Text]], left: Sequence[int] = (0,)
) -> None:
    """Print a table after a blank line. Columns are set to the right, but for those in `left`."""
    table = Table(box=None, pad_edge=False, padding=(0, _GAP // 2), header_style="bold")
    for index, heading in enumerate(headings):
        table.add_column(_shown(console, heading), justify="left" if index in left else "right", overflow="fold")
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else _shown(console, cell) for cell in row))
    console.print()
    for segments in console.render_lines(table, pad=False):
        line = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
        line.rstrip()
        console.print(line, soft_wrap=True)


def print_columns(console: Console, columns: Sequence[tuple[str, Mapping[str, str | Text]]]) -> None:
    """Print (heading, values by label) side by side, in as many tables as the console's width needs."""
    remaining = list(columns)
    while remaining:
        count = next((count for count in range(len(remaining), 1, -1) if _width(remaining[:count]) <= console.width), 1)
        shown, remaining = remaining[:count], remaining[count:]
        rows = ([label, *(values.get(label, "") for _, values in shown)] for label in _labels(shown))
        print_table(console, ["", *(heading for heading, _ in shown)], rows)


def _shown(console: Console, text: str) -> str:
    """Spell symbols out before the text is measured, so that columns stay in line."""
    return spelt_for(printable(text), console.encoding)


def _labels(columns: Sequence[tuple[str, Mapping[str, object]]]) -> list[str]:
    """Merge the labels of several columns, keeping the order of each."""
    labels: list[str] = []
    for _, values in columns:
        place = 0
        for label in values:
            if label not in labels:
                labels.insert(place, label)
            place = labels.index(label) + 1
    return labels


def _width(columns: Sequence[tuple[str, Mapping[str, str | Text]]]) -> int:
    cells = [_labels(columns), *([heading, *map(str, values.values())] for heading, values in columns)]
    return sum(max(map(cell_len, column)) + _GAP for column in cells) - _GAP
