"""The checks of a whole train: of itself, and against a request."""
