"""Whole corpora: many files in, one output each, on threads or on a Dask cluster."""
