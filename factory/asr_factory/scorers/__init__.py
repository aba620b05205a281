"""Scoring a stretch of frames against words that were learned from examples."""
