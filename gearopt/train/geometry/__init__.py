"""The room that stages take, and where they stand."""
