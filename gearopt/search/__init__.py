"""The search: candidates, bounds, the CP-SAT model and the enumerations, and the explanation of "no design"."""
