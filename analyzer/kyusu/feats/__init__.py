"""The FEATS of each word."""
