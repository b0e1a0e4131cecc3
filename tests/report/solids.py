"""STEP files read back, and their solids as meshes that an independent library intersects."""

import os
from importlib.util import find_spec
from itertools import combinations

import numpy as np
import pytest
import trimesh
from manifold3d import Manifold, Mesh64

needs_cad = pytest.mark.skipif(
    not find_spec("build123d") and not os.environ.get("GEAROPT_NO_SKIPS"), reason="the cad extra is not installed"
)


def read_parts(path):
    """Return (name, solid in place) for each part of an assembly."""
    from build123d import import_step

    return [(child.label, child) for child in import_step(path).children]


def manifold_of(vertices, faces):
    mesh = trimesh.Trimesh(vertices, faces)
    mesh.merge_vertices(digits_vertex=5)
    solid = Manifold(Mesh64(np.array(mesh.vertices), np.array(mesh.faces, dtype=np.uint64)))
    assert solid.volume() > 0, solid.status()
    return solid


def meshed(solid, tolerance_mm, closely=False):
    """Unless `closely`, which is slow, the tolerance holds only along the edges of twisted faces."""
    from OCP.BRep import BRep_Tool
    from OCP.BRepMesh import BRepMesh_IncrementalMesh
    from OCP.IMeshTools import IMeshTools_Parameters
    from OCP.TopAbs import TopAbs_REVERSED
    from OCP.TopLoc import TopLoc_Location

    fineness = IMeshTools_Parameters()
    fineness.Deflection, fineness.Angle, fineness.ControlSurfaceDeflection = tolerance_mm, 1.5, closely
    BRepMesh_IncrementalMesh(solid.wrapped, fineness)
    vertices, faces = [], []
    for face in solid.faces():
        place = TopLoc_Location()
        facets, move, before = BRep_Tool.Triangulation_s(face.wrapped, place), place.Transformation(), len(vertices) - 1
        vertices += [facets.Node(each + 1).Transformed(move).Coord() for each in range(facets.NbNodes())]
        own = np.array([facets.Triangle(each + 1).Get() for each in range(facets.NbTriangles())]) + before
        faces.append(own[:, ::-1] if face.wrapped.Orientation() == TopAbs_REVERSED else own)
    return manifold_of(np.array(vertices), np.concatenate(faces))


def overlap_mm(one, other):
    """Return the mean thickness of the thickest piece that two meshes share."""
    pieces = [piece for piece in (one ^ other).decompose() if piece.surface_area() > 1e-6]
    return max((2 * piece.volume() / piece.surface_area() for piece in pieces), default=0.0)


def overlaps(named, least_mm):
    pairs = ((a, b, overlap_mm(one, other)) for (a, one), (b, other) in combinations(named, 2))
    return [(a, b, round(mm, 4)) for a, b, mm in pairs if mm > least_mm]
