"""Why a path won: a table for the terminal, and a picture of the lattice."""
