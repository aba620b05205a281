"""Adapting a model to one person, and proving that it helped (Caon, chapters 4.1 and 6.2.2)."""
