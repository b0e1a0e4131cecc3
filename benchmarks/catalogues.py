"""Made-up vendor lists of any length, for timing."""

import csv
from pathlib import Path
from random import Random

ROWS_OF_A_VENDOR = 276
_PITCHES = (20, 32, 24, 16, 48, 12, 10, 64, 8, 40)


def write_catalogue(path: Path, times: int) -> Path:
    """Write `times` a robotics vendor's list: as in a real one, most gears come with several bores.

    A longer list has more pitches and larger gears, so that it holds more distinct gears and not just more rows.
    """
    random, most_teeth = Random(times), 84 if times == 1 else 150
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["sku", "teeth", "dp", "price"])
        for number in range(ROWS_OF_A_VENDOR * times):
            pitch = random.choices((20, 32), (30, 1))[0] if times == 1 else random.choice(_PITCHES)
            teeth = random.randint(8, most_teeth)
            writer.writerow([f"G{number}", teeth, pitch, round(8 + teeth * random.uniform(0.2, 0.3), 2)])
    return path
