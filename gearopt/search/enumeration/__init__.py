"""The ways to go through every train that the bounds leave, without a solver."""
