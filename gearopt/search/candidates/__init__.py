"""The stage types that the search can use. Each is a subclass of `Candidates` in a file of its own."""

from importlib import import_module

from gearopt.search.candidates.base import Candidates

_KINDS = {
    "spur": "cylindrical.SpurCandidates",
    "helical": "cylindrical.HelicalCandidates",
    "herringbone": "cylindrical.HerringboneCandidates",
    "planetary": "planetary.SimpleCandidates",
    "stepped": "planetary.SteppedCandidates",
    "wolfrom": "planetary.WolfromCandidates",
    "bevel": "bevel.BevelCandidates",
    "worm": "worm.WormCandidates",
    "stock": "stock.StockCandidates",
    "onto idler": "stock.OntoIdlerCandidates",
    "off idler": "stock.OffIdlerCandidates",
}


def kind(name: str) -> type[Candidates]:
    """Return a type's class, loading its formulas only now."""
    module, _, class_name = _KINDS[name].partition(".")
    return getattr(import_module(f"{__name__}.{module}"), class_name)
