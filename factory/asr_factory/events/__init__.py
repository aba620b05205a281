"""Telling other programs what was heard, through an outbox that outlives the process."""
