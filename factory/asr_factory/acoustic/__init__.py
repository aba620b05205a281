"""Acoustic models as plain data, and the kernels that score them."""
