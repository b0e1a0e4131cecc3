"""The quantities of a pair: their units, and how they are written."""

from typing import SupportsFloat

from gearopt.units import show, show_number

TEETH = ("driver_teeth", "driven_teeth")
TOOTH_SIZES = ("module", "diametral_pitch", "circular_pitch", "transverse_module", "transverse_diametral_pitch")
MEASURED = ("driver_outside_diameter", "driven_outside_diameter", "driver_root_diameter", "driven_root_diameter")

# What may be given, and its kind of unit. Where values disagree slightly, the earlier one stands.
GIVEN_KINDS: dict[str, str | None] = {
    "driver_teeth": None,
    "driven_teeth": None,
    "module": "length",
    "diametral_pitch": None,
    "transverse_module": "length",
    "transverse_diametral_pitch": None,
    "circular_pitch": "length",
    "ratio": None,
    "input_speed": "speed",
    "output_speed": "speed",
    "center_distance": "length",
    "driver_diameter": "length",
    "driven_diameter": "length",
    "driver_outside_diameter": "length",
    "driven_outside_diameter": "length",
    "driver_root_diameter": "length",
    "driven_root_diameter": "length",
    "pitch_line_velocity": "velocity",
    "power": "power",
    "torque": "torque",
    "output_torque": "torque",
    "tangential_force": "force",
}
KINDS = GIVEN_KINDS | {
    "pressure_angle": "angle",
    "helix_angle": "angle",
    "transverse_pressure_angle": "angle",
    "transverse_pitch": "length",
    "axial_pitch": "length",
    "base_pitch": "length",
    "addendum": "length",
    "dedendum": "length",
    "whole_depth": "length",
    "tooth_thickness": "length",
    "driver_base_diameter": "length",
    "driven_base_diameter": "length",
    "path_of_contact": "length",
    "contact_ratio": None,
    "radial_force": "force",
    "axial_force": "force",
    "total_force": "force",
}
_KEY_UNITS = {
    "length": "_mm", "speed": "_rpm", "velocity": "_m_s", "power": "_w", "torque": "_nm", "force": "_n",
    "angle": "_deg", None: "",
}  # fmt: skip


def json_key(name: str) -> str:
    """Return a quantity's name with its unit. Forces are named as in a stage: `tangential_n`."""
    return name.removesuffix("_force") + _KEY_UNITS[KINDS[name]]


def written(name: str, value: SupportsFloat, units: str) -> str:
    """Return a value with its unit. A module is in mm in any system."""
    kind = KINDS[name]
    if name.endswith("module"):
        return f"{show_number(value, 5)} mm"
    return show(value, kind, units) if kind else show_number(value, 5 if name == "ratio" else 4)


def in_words(name: str) -> str:
    return name.replace("_", " ").replace("center", "centre").replace("pitch line", "pitch-line")
