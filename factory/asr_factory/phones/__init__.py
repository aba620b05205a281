"""Phone sets and pronunciations as plain data."""
