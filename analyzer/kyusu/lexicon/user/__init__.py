"""User words: lists in many formats, made into entries of the model and packed beside it."""

from kyusu.lexicon.user.words import UserWords

__all__ = ["UserWords"]
