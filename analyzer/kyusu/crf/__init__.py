"""Costs learned as the weights of a conditional random field over the lattice."""
