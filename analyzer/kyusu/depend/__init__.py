"""Deterministic bottom-up dependency parsing with SVMs (Yamada and Matsumoto 2003)."""
