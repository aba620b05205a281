"""Graphs, alignment and decoding. The decoder sees only a log-likelihood per state."""
