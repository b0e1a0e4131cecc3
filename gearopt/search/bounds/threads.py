"""Spreads work on long arrays over two cores. NumPy lets go of the interpreter while it computes."""

import os
from collections.abc import Callable, Iterator
from math import ceil
from typing import TypeVar

import numpy as np

from gearopt.arrays import Array, keep_freed_memory

_THREADS = 2  # more would only queue for the interpreter
_WORTH_A_THREAD = 4096  # items

Result = TypeVar("Result")


def in_blocks(work: Callable[[Array], Result], items: Array, most: int) -> Iterator[tuple[Array, Result]]:
    """Yield blocks of at most `most` items in their order, each with its result.

    >>> [result.tolist() for _, result in in_blocks(np.negative, np.arange(3), 2)]
    [[0, -1], [-2]]
    """
    keep_freed_memory()
    threads = min(_THREADS, os.cpu_count() or 1) if len(items) >= _THREADS * _WORTH_A_THREAD else 1
    count = ceil(len(items) / most / threads) * threads
    blocks = np.array_split(items, count) if count else []
    if threads == 1:
        yield from zip(blocks, map(work, blocks), strict=True)
        return
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads)
    try:
        yield from zip(blocks, pool.map(work, blocks), strict=True)
    finally:
        pool.shutdown(cancel_futures=True)
