"""Decoding, normalization, lines and sentences."""
