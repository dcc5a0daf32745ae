"""Where sentences end, as learned from a corpus."""
