"""The errors that gearopt raises on purpose."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_MOST_LISTED = 40


class InputError(ValueError):
    """The request, a value or a file cannot be used. The message gives the cause and the fix."""


class VerificationError(AssertionError):
    """The search returned a design that fails the independent check: a bug in gearopt."""


@contextmanager
def concerning(subject: str) -> Iterator[None]:
    """Put the name of the option, file or row in front of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known word, or lists them when none is near.

    >>> suggestion("tolerence", ["teeth", "tolerance"])
    "Did you mean 'tolerance'?"
    """
    from difflib import get_close_matches

    names = list(known)
    nearest = get_close_matches(word, names, n=1)
    if not nearest and len(names) > _MOST_LISTED:
        return f"The nearest are: {', '.join(get_close_matches(word, names, n=5, cutoff=0))}."
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(names)}."
