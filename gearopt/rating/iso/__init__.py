"""ISO 6336:2019 method B, a second opinion on one mesh. `rating.rate_iso` is the entry point."""
