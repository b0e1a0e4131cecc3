"""Gear materials: the standards' grades, steels by their trade names, the user's own, and their look-up."""

from gearopt.rating.materials.lookup import MATERIALS, find_material
from gearopt.rating.materials.own import material_from_fields
from gearopt.rating.materials.table import DEFAULT_MATERIAL

__all__ = ["DEFAULT_MATERIAL", "MATERIALS", "find_material", "material_from_fields"]
