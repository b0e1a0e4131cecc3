"""The search: candidates, bounds, the CP-SAT model and the joins, and the explanation of "no design"."""
