"""A lemma for each word that the lexicon gives none."""
