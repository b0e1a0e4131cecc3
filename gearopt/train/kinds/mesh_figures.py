"""The dimensions of involute teeth, as lines for a report."""

from collections.abc import Callable
from math import degrees, pi

from gearopt.arrays import Pair
from gearopt.gears import limits
from gearopt.gears.cylindrical import Mesh
from gearopt.train.results.findings import Figure
from gearopt.units.customary import INCH_MM

# Picks the values of a stage's gears, in their order, from those of a mesh.
Members = Callable[[Pair], tuple[float, ...]]


def length_figure(key: str, label: str, value_mm: float | tuple[float, ...]) -> Figure:
    return Figure(f"{key}_mm", label, value_mm if isinstance(value_mm, tuple) else float(value_mm), "length")


def angle_figure(key: str, label: str, angle_rad: float | tuple[float, ...]) -> Figure:
    value = tuple(map(degrees, angle_rad)) if isinstance(angle_rad, tuple) else degrees(angle_rad)
    return Figure(f"{key}_deg", label, value, "angle")


def pitch_figures(mesh: Mesh, module_mm: float, width_mm: float) -> list[Figure]:
    """Return what both gears of a mesh have in common."""
    normal = "normal " if mesh.helix_rad else ""
    figures = [
        Figure("diametral_pitch", f"{normal}diametral pitch, 1/in", INCH_MM / module_mm),
        length_figure("circular_pitch", f"{normal}circular pitch", pi * module_mm),
        length_figure("base_pitch", f"{normal}base pitch", mesh.normal_base_pitch * module_mm),
    ]
    if not mesh.helix_rad:
        return figures
    transverse_mm = float(mesh.transverse_module) * module_mm
    return [
        *figures,
        length_figure("transverse_module", "transverse module", transverse_mm),
        Figure("transverse_diametral_pitch", "transverse diametral pitch, 1/in", INCH_MM / transverse_mm),
        length_figure("transverse_pitch", "transverse pitch", mesh.transverse_pitch * module_mm),
        length_figure("axial_pitch", "axial pitch", mesh.axial_pitch * module_mm),
        angle_figure("transverse_pressure_angle", "transverse pressure angle", mesh.transverse_pressure_angle_rad),
        angle_figure("base_helix", "base helix angle", mesh.base_helix_rad),
        Figure("overlap_ratio", "overlap ratio", float(mesh.overlap_ratio(width_mm / module_mm))),
    ]


def tooth_figures(mesh: Mesh, module_mm: float, members: Members, backlash_mm: float = 0.0) -> list[Figure]:
    """Return the dimensions of each gear's teeth."""

    def lengths(values: Pair, less_mm: float = 0.0) -> tuple[float, ...]:
        return tuple(float(value) * module_mm - less_mm for value in members(values))

    def diameters(values: Pair) -> tuple[float, ...]:
        return tuple(map(abs, lengths(values)))

    def heights(outer: Pair, inner: Pair) -> tuple[float, ...]:
        return lengths(((outer[0] - inner[0]) / 2, (outer[1] - inner[1]) / 2))

    figures = [
        length_figure("base_diameters", "base diameter", diameters(mesh.base_diameters)),
        length_figure("addenda", "addendum", heights(mesh.outside_diameters, mesh.pitch_diameters)),
        length_figure("dedenda", "dedendum", heights(mesh.pitch_diameters, mesh.root_diameters)),
        length_figure("tooth_thicknesses", "tooth thickness", lengths(mesh.tooth_thicknesses, backlash_mm / 2)),
        length_figure("tip_thicknesses", "tip thickness", lengths(limits.tip_thickness(mesh), backlash_mm / 2)),
        Figure(
            "specific_sliding", "specific sliding at root", tuple(map(float, members(limits.specific_sliding(mesh))))
        ),
        length_figure("path_of_contact", "path of contact", mesh.path_of_contact * module_mm),
    ]
    if mesh.shifted and not mesh.internal and not any(limits.is_undercut(mesh)):
        figures += [
            length_figure("root_form_diameters", "root form diameter", diameters(limits.root_form_diameters(mesh))),
            length_figure("active_root_diameters", "lowest contact at", diameters(limits.active_root_diameters(mesh))),
        ]
    return figures
