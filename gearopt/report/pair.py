"""The answer of `gearopt pair`, as plain text."""

from collections.abc import Iterator
from itertools import groupby
from textwrap import fill

from gearopt.train.pair import PairAnswer
from gearopt.train.pair.quantities import in_words, written
from gearopt.units import show_number

_WIDTH = 80
_LABEL_WIDTH, _COLUMN_WIDTH = 28, 18
_EACH_GEAR = {
    "teeth": ("driver_teeth", "driven_teeth"),
    "pitch diameter": ("driver_diameter", "driven_diameter"),
    "outside diameter": ("driver_outside_diameter", "driven_outside_diameter"),
    "root diameter": ("driver_root_diameter", "driven_root_diameter"),
    "base diameter": ("driver_base_diameter", "driven_base_diameter"),
    "speed": ("input_speed", "output_speed"),
    "torque": ("torque", "output_torque"),
}
_NORMAL_PLANE = ("module", "diametral_pitch", "circular_pitch", "pressure_angle", "base_pitch", "tooth_thickness")


def pair_text(answer: PairAnswer) -> str:
    """Return the headline and notes, then a table of each gear's values and one of the pair's."""
    remarks = [*answer.notes, *(f"Warning: {warning}" for warning in answer.warnings)]
    blocks = [
        [_wrapped(sentence) for sentence in (*_headline(answer), *remarks)],
        list(_fit_rows(answer)),
        list(_gear_rows(answer)),
        list(_pair_rows(answer)),
        [_wrapped(sentence) for sentence in ("* given", *answer.hints)],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _wrapped(sentence: str) -> str:
    return fill(sentence, _WIDTH, break_on_hyphens=False)


def _headline(answer: PairAnswer) -> Iterator[str]:
    if answer.ratio is None:
        return
    values = answer.values
    subject = f"{values['driver_teeth']}:{values['driven_teeth']}" if "driver_teeth" in values else "The pair"
    times = show_number(max(answer.ratio, 1 / answer.ratio), 5)
    if answer.ratio == 1:
        yield f"{subject} keeps the speed, 1:1."
    elif answer.ratio > 1:
        yield f"{subject} reduces {times}:1, the output turns {times} times slower."
    else:
        yield f"{subject} increases 1:{times}, the output turns {times} times faster."


def _fit_rows(answer: PairAnswer) -> Iterator[str]:
    for gear, fits in groupby(answer.fits, key=lambda fit: fit.gear):
        yield f"What fits the {gear} gear's teeth and outside diameter:"
        yield from (f"  {fit}" for fit in fits)


def _cell(answer: PairAnswer, name: str) -> str:
    if name not in answer.values:
        return "?"
    text = written(name, answer[name], answer.question.units)
    given = answer.question.given.get(name)
    stands = given is not None and written(name, given, answer.question.units) == text
    rotation = {"input_speed": answer.question.rotation, "output_speed": answer.output_rotation}.get(name)
    return " ".join(filter(None, (text, rotation, "*" if stands else "")))


def _row(label: str, *cells: str) -> str:
    return (f"{label:{_LABEL_WIDTH}}" + "".join(f"{cell:{_COLUMN_WIDTH}} " for cell in cells)).rstrip()


def _gear_rows(answer: PairAnswer) -> Iterator[str]:
    rows = {label: names for label, names in _EACH_GEAR.items() if set(names) & set(answer.values)}
    if rows:
        yield _row("", "driver", "driven (ring)" if answer.question.internal else "driven")
    for label, names in rows.items():
        shown = label.replace("outside", "tip") if answer.question.internal else label
        yield _row(shown, *(_cell(answer, name) for name in names))


def _pair_rows(answer: PairAnswer) -> Iterator[str]:
    of_one_gear = {name for names in _EACH_GEAR.values() for name in names}
    for name in sorted(answer.values, key=lambda name: name.endswith(("power", "force"))):
        if name not in of_one_gear:
            plane = "normal " if answer.question.helix_deg and name in _NORMAL_PLANE else ""
            yield _row(plane + in_words(name), _cell(answer, name))
