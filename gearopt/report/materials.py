"""The table of materials."""

from collections.abc import Sequence

from rich.console import Console

from gearopt.rating.material import Material
from gearopt.rating.plastic import allowed_root_stress_mpa
from gearopt.report.console import print_table, say
from gearopt.units import convert, show_number, unit_name

# Where a plastic's strength is quoted.
_CYCLES, _TEMPERATURE_C = 1e6, 20.0


def print_materials(console: Console, materials: Sequence[Material], units: str, describe: bool) -> None:
    """Print strengths and densities. With `describe`, also say what each material is."""
    stress, density = unit_name("stress", units), unit_name("density", units)
    say(console, f"Strengths in {stress}, densities in {density}.")
    rows = (_row(material, units) for material in materials)
    print_table(console, ["material", "family", "bending", "contact", "density"], rows, left=(0, 1))
    console.print()
    say(console, "Metals: AGMA's St and Sc, at 1e7 cycles and 99 % reliability.")
    say(console, "Plastics: the root stress allowed at 1e6 cycles and 20 °C.")
    for note in dict.fromkeys(material.low_confidence for material in materials if material.low_confidence):
        say(console, f"* Low confidence: {note}.", "yellow", hang=2)
    if describe:
        for material in materials:
            say(console, f"{material.name}: {material.description}.", hang=2)
    else:
        say(console, "Also by name: 42CrMo4, '4140 nitrided', '8620 grade 2', 'through-hardened 240 HB'.")


def _row(material: Material, units: str) -> list[str]:
    def number(value: float, kind: str) -> str:
        return show_number(convert(value, kind, units), 3)

    if material.agma:
        strengths = number(material.agma.bending_mpa, "stress"), number(material.agma.contact_mpa, "stress")
    else:
        strengths = number(allowed_root_stress_mpa(material, _CYCLES, _TEMPERATURE_C), "stress"), "-"
    name = material.name + (" *" if material.low_confidence else "")
    return [name, material.family, *strengths, number(material.density_kg_m3, "density")]
