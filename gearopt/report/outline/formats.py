"""A part as the content of an SVG, DXF or STL file, at true size in millimetres."""

import io
from collections.abc import Callable
from html import escape
from importlib.util import find_spec
from math import ceil, sqrt, tan

import numpy as np

from gearopt.arrays import Array
from gearopt.errors import InputError
from gearopt.report.outline.parts import Part
from gearopt.report.outline.profile import CUTTING_TOLERANCE, circle

_SVG_MARGIN_MM = 1.0
# Between two layers of a helical gear. More would let the flat facets cut visibly into the twisted flank.
_MOST_TWIST_RAD = 0.02
_MOST_FACETS = 5_000_000
_LIBRARIES = {"dxf": ("ezdxf",), "stl": ("trimesh", "mapbox_earcut")}


def writer(file_format: str) -> Callable[[Part], str | bytes]:
    """Return the function that writes "svg", "dxf" or "stl", once sure that its libraries are there."""
    if missing := [name for name in _LIBRARIES.get(file_format, ()) if find_spec(name) is None]:
        raise InputError(
            f"--format {file_format} needs {' and '.join(missing)}. Install gearopt with its export extra "
            '(in its folder: pip install ".[export]"), or use --format svg, which needs nothing more.'
        )
    writers: dict[str, Callable[[Part], str | bytes]] = {"svg": as_svg, "dxf": as_dxf, "stl": as_stl}
    return writers[file_format]


def as_svg(part: Part) -> str:
    """Return unfilled lines, as laser cutters take them. One unit is a millimetre."""
    edge, radius = part.edge_mm.conj(), part.circle_mm  # SVG's y points down
    reach = np.append(edge, radius * np.array([1 + 1j, -1 - 1j]))
    left, top = reach.real.min() - _SVG_MARGIN_MM, reach.imag.min() - _SVG_MARGIN_MM
    width, height = np.ptp(reach.real) + 2 * _SVG_MARGIN_MM, np.ptp(reach.imag) + 2 * _SVG_MARGIN_MM
    corners = " ".join(f"{point.real:.5f},{point.imag:.5f}" for point in edge)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.4f}mm" height="{height:.4f}mm" '
        f'viewBox="{left:.4f} {top:.4f} {width:.4f} {height:.4f}">',
        f"<title>{escape(f'{part.name}: {part}')}</title>",
        f'<g fill="none" stroke="black" stroke-width="{min(0.1, part.module_mm / 20):.3g}">',
        f'<path d="M{corners}Z"/>',
        *([f'<circle cx="0" cy="0" r="{radius:.5f}"/>'] if radius else []),
        "</g>",
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def as_dxf(part: Part) -> str:
    """Return one closed polyline for the teeth, and a true circle for a bore or a rim."""
    from ezdxf.filemanagement import new
    from ezdxf.units import MM

    drawing = new("R2010", units=MM)
    space = drawing.modelspace()
    teeth = {"layer": drawing.layers.add("TEETH").dxf.name}
    polyline = space.add_lwpolyline([], close=True, dxfattribs=teeth)
    # All at once: adding points one by one takes quadratic time.
    polyline.lwpoints.extend([(point.real, point.imag, 0, 0, 0) for point in part.edge_mm])
    if part.circle_mm:
        layer = drawing.layers.add("RIM" if part.profile.internal else "BORE")
        space.add_circle((0, 0), part.circle_mm, dxfattribs={"layer": layer.dxf.name})
    drawing.set_modelspace_vport(height=2.2 * max(np.abs(part.edge_mm).max(), part.circle_mm))
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue()


def as_stl(part: Part) -> bytes:
    """Return a closed solid that stands on z = 0: the outline swept along the helix."""
    from mapbox_earcut import triangulate_float64
    from trimesh import Trimesh
    from trimesh.exchange.stl import export_stl

    loops = _loops(part)
    section = np.concatenate(loops)
    ends = np.cumsum([len(loop) for loop in loops])
    heights_mm = _layer_heights_mm(part)
    layers = _swept(part, section, heights_mm)
    vertices = np.stack(np.broadcast_arrays(layers.real, layers.imag, heights_mm[:, None]), axis=-1)
    cap = triangulate_float64(vertices[0, :, :2].copy(), ends.astype(np.uint32)).reshape(-1, 3).astype(int)
    faces = [cap[:, ::-1], _walls(ends, len(heights_mm)), cap + layers.size - len(section)]
    return export_stl(Trimesh(vertices.reshape(-1, 3), np.concatenate(faces), process=False))


def _loops(part: Part) -> list[Array]:
    """Return the outer edge counter-clockwise, then any hole clockwise."""
    if not part.circle_mm:
        return [part.edge_mm]
    round_edge = circle(part.circle_mm / part.module_mm) * part.module_mm
    outer, hole = (round_edge, part.edge_mm) if part.profile.internal else (part.edge_mm, round_edge)
    return [outer, hole[::-1]]


def _layer_heights_mm(part: Part) -> Array:
    profile, halves = part.profile, 2 if part.herringbone else 1
    twist_rad = part.face_width_mm / part.module_mm * tan(profile.helix_rad) / profile.pitch_radius
    step_rad = min(_MOST_TWIST_RAD, sqrt(8 * CUTTING_TOLERANCE / profile.pitch_radius))
    steps = halves * (1 if part.is_rack else max(1, ceil(twist_rad / step_rad / halves)))
    if 2 * steps * len(part.edge_mm) > _MOST_FACETS:
        raise InputError(f"{part.name} is too wide for its module: its STL would pass {_MOST_FACETS:,} facets.")
    return np.linspace(0.0, part.face_width_mm, steps + 1)


def _swept(part: Part, section: Array, heights_mm: Array) -> Array:
    """Return the section at each height. A right-hand helix turns counter-clockwise as it rises."""
    rise_mm = np.minimum(heights_mm, part.face_width_mm - heights_mm) if part.herringbone else heights_mm
    advance_mm = rise_mm[:, None] * tan(part.profile.helix_rad) * (-1 if part.hand == "left" else 1)
    if part.is_rack:
        return section - advance_mm
    return section * np.exp(1j * advance_mm / (part.profile.pitch_radius * part.module_mm))


def _walls(loop_ends: Array, layer_count: int) -> Array:
    """Return two triangles for each side of each loop, between each layer and the next."""
    size = loop_ends[-1]
    here = np.arange(size)
    ahead = here + 1
    ahead[loop_ends - 1] = np.append(0, loop_ends[:-1])
    band = np.concatenate([[here, ahead, ahead + size], [here, ahead + size, here + size]], axis=1).T
    return (band + size * np.arange(layer_count - 1)[:, None, None]).reshape(-1, 3)
