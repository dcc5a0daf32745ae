"""The Markov models, their unknown words and the character model."""
