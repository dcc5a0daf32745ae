"""SVMs, maximum entropy and decision lists over hashed features, on one table of weights."""
