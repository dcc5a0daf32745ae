"""The stages put together: from a model's name to tokens or output bytes."""
