"""Geometry, limits and forces of one mesh, on numbers or arrays. Each gear type has a file."""
