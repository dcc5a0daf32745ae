"""Multiword tokens: `du` is `de le`."""
