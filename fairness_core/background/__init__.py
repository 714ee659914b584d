"""Solving for many visitors at once, without making any of them wait for the others' sweeps."""
