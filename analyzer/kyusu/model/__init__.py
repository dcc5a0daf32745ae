"""The model file and the cache of compiled dictionaries."""
