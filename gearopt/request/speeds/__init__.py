"""The request for a gearbox of several speeds: its options, the speeds wanted and the rules."""
