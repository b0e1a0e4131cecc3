"""A gearbox as data, and its analysis."""
