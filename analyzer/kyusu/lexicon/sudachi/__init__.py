"""Read Sudachi's compiled system dictionaries."""
