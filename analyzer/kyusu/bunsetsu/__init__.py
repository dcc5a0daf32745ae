"""Bunsetsu, and the dependencies between them."""
