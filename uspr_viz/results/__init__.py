"""Immutable forests, moves, paths and traces, with their checks."""
