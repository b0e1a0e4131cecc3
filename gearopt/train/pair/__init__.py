"""The missing quantities of one pair of gears, from any that are known."""

from gearopt.train.pair.answer import PairAnswer
from gearopt.train.pair.completion import complete_pair

__all__ = ["PairAnswer", "complete_pair"]
