"""Candidates, the best path and the other ways through a lattice."""
