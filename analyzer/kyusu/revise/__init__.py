"""Revision learning: an SVM that goes over the Markov model's ranking."""
