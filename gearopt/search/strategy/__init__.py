"""The order of the work: which stage counts and types are searched, and by which method."""
