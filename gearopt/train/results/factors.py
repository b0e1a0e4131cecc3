"""A stage's whole calculation as JSON, for `--explain`."""

from collections import Counter

from gearopt.train.results.findings import Strength
from gearopt.train.results.record import Record, plain


def with_factors(stage: Record, strength: Strength | None) -> Record:
    """Return a stage's record with every rating factor under its symbol, in SI units.

    Any factors that the user stated move to `factor`, and only they count when the file is reopened.
    """
    if strength is None:
        return stage
    uses = Counter(figure.key for figure in strength.factors)
    # In a stage of several meshes a symbol recurs, and its label names the mesh.
    factors = {
        figure.key if uses[figure.key] == 1 else f"{figure.key} ({figure.label})": figure.value
        for figure in strength.factors
    }
    stated = {"factor": stage["factors"]} if "factors" in stage else {}
    return stage | stated | {"derived": [*stage["derived"], "factors"], "factors": plain(factors)}
