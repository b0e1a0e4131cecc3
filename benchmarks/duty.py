"""What sizing to ISO 6336, or for a spectrum, costs over the same search by AGMA under a steady load."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.cases import LOAD
from benchmarks.measure import measure

HEADINGS = ("stages", "rated by", "status", "s", "times AGMA's", "budget", "MB")
_RATIOS = {2: 20, 3: 100}
_BUDGET = 3
_ROWS = 20


def duty_rows(repeats: int) -> Iterator[list[str]]:
    with TemporaryDirectory() as folder:
        spectrum = _write_spectrum(Path(folder) / "duty.csv")
        cases = (
            ("ISO", f"{LOAD} --rating iso", _BUDGET),
            (f"AGMA, {_ROWS} rows", f"--duty '{spectrum}'", _BUDGET),
            ("both standards", f"{LOAD} --rating both", None),
            ("AGMA, with a peak", f"{LOAD} --peak-torque 2x", None),
            (f"ISO, {_ROWS} rows", f"--duty '{spectrum}' --rating iso", None),
        )
        for stages, ratio in _RATIOS.items():
            search = f"solve {ratio} --stages {stages}"
            plain = measure(f"{search} {LOAD}", repeats)
            yield [str(stages), "AGMA", plain.status, f"{plain.seconds:.2f}", "1", "", f"{plain.megabytes:.0f}"]
            for name, options, budget in cases:
                found = measure(f"{search} {options}", repeats)
                times = found.floors / plain.floors
                verdict = f"{budget}{' MISSED' * (times > budget)}" if budget else ""
                figures = f"{found.seconds:.2f}", f"{times:.1f}", verdict, f"{found.megabytes:.0f}"
                yield [str(stages), name, found.status, *figures]


def _write_spectrum(path: Path) -> Path:
    """About the steady load: the heavier a row, the rarer, with scattered speeds and every seventh in reverse."""
    rows = (
        f"{(43 - 2 * row) * (-1 if row % 7 == 6 else 1)},{600 + row * 377 % 1500},{20 * 1.3**row:.0f}\n"
        for row in range(_ROWS)
    )
    path.write_text("torque (Nm),speed (rpm),hours\n" + "".join(rows), encoding="utf-8")
    return path
