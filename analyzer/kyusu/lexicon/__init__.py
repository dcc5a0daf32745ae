"""Dictionaries: their readers, their compiled tables, user words and export."""
