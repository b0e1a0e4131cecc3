"""The constraint model, and its solution by CP-SAT."""
