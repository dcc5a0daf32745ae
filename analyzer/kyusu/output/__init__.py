"""Output formats and templates."""
