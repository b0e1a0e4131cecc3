"""Speeds are named by their numbers from the slowest, and the reverse by R; shafts by Roman numerals."""


def why_no_train(name: str, names: list[str]) -> str:
    """Say why a speed cannot be opened as a train, given the names of those that the box has."""
    if not names:
        return "it holds no design: the search found none."
    if name.upper() in names:
        return f"speed {name} is direct: no gears carry the load, so there is no train to analyse."
    return f"there is no speed {name}; choose from {', '.join(names)}."


def shaft_name(shaft: int) -> str:
    """Return a Roman numeral, from I for the input.

    >>> shaft_name(3)
    'IV'
    """
    return ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")[shaft]
