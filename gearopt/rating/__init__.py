"""Strength and friction of one mesh, on numbers or arrays, and the materials."""
