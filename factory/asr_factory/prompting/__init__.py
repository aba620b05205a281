"""Choosing what a person reads aloud: sentences that cover the phones, and the main commands."""
