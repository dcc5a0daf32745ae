"""Classifier taggers: a decision list, maximum entropy or SVMs choose each word's tag."""
