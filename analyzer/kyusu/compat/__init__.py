"""Kyusu in the place of MeCab and ChaSen: their programs, and the Python modules around MeCab."""
