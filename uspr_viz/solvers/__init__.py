"""Solvers: they drive the kernels within a budget and return results."""
