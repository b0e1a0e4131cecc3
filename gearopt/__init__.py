"""Find the smallest gearbox for a ratio and a load, prove it, and verify its forces."""
