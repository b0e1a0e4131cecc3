"""The search for a gearbox of several speeds."""
