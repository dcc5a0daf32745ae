"""MeCab's dictionaries: compiled ones and sources in, sources out."""
