"""What the methods of the search raise to each other. None of it reaches the user."""


class GaveUp(Exception):
    """A method has met its own limit on memory or effort, so another must finish the problem."""
