"""The constraint model, and its solution by CP-SAT.

Read `options` (what a stage may be), `variables`, `constraints` and `objective`, which state the model;
then `solve`, which puts them together, and `solver`, which runs CP-SAT on any model.
"""
