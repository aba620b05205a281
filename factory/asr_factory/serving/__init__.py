"""Bundles as a service, over the protocols that other software already speaks."""
