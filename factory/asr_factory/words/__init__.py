"""Learning words from a few spoken examples."""
