"""The Python API. The command line adds nothing to it but parsing and printing."""
