"""Fitting a model to a speaker."""
