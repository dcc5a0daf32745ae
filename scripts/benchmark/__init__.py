"""The rows of `scripts/bench.py`, and how they are measured."""
