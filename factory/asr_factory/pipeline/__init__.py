"""Spec in, bundle out: the stages of a build, their cache and their reports."""
