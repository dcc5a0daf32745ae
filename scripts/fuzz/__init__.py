"""Seeded fuzzing of the readers. `make fuzz` runs it on a build with checks."""
