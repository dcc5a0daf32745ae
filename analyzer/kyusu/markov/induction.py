"""States for a corpus without tags, by the Baum-Welch algorithm."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from kyusu.corpus.types import Corpus
from kyusu.lexicon.settings import Fields
from kyusu.markov._rows import add_rows
from kyusu.markov.vocabulary import Ints, number
from kyusu.progress import track

Table = NDArray[np.float32]

# Sentences are cut to this many words, so that all the pieces advance together in a few steps.
_PIECE_WORDS = 64
_BATCH_PIECES = 2048
_FLOOR = 1e-6


class HiddenModel:
    """A first-order hidden Markov model over numbered words."""

    def __init__(self, counts: Ints, n_states: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        # Each word leans to one random state; a flat start would take many passes to leave.
        emissions = random.uniform(0.2, 0.4, (len(counts), n_states)) / n_states
        emissions[np.arange(len(counts)), random.integers(n_states, size=len(counts))] += 0.7
        self.maximize(np.ones(n_states), np.ones((n_states, n_states)), emissions * counts[:, None])

    def maximize(
        self,
        opening: NDArray[np.floating],
        moves: NDArray[np.floating],
        emissions: NDArray[np.floating],
    ) -> None:
        self.opening: Table = _normalized(opening, 0)
        self.moves: Table = _normalized(moves, 1)
        self.emissions: Table = _normalized(emissions, 0)  # [word, state]

    def expect(self, steps: list[Ints]) -> tuple[list[Table], Table, float]:
        """Return each word's posterior over states, the expected moves, and the log likelihood.

        `steps[t]` has word t of every piece that is so long, the longest pieces first.
        """
        forward: list[Table] = []
        scaled: list[Table] = []
        log_likelihood = 0.0
        for words in steps:
            emitted = self.emissions[words]
            joint = (forward[-1][: len(words)] @ self.moves if forward else self.opening) * emitted
            totals = joint.sum(axis=1, keepdims=True)
            forward.append(joint / totals)
            scaled.append(emitted / totals)
            log_likelihood += float(np.log(totals).sum())
        moves = np.zeros_like(self.moves)
        backward = np.ones_like(forward[-1])
        for t in range(len(steps) - 1, 0, -1):
            ahead = backward * scaled[t]
            moves += forward[t - 1][: len(ahead)].T @ ahead
            forward[t] *= backward
            backward = np.ones_like(forward[t - 1])
            backward[: len(ahead)] = ahead @ self.moves.T
        forward[0] *= backward
        return forward, moves * self.moves, log_likelihood

    def reestimate(self, tokens: Ints, batches: list[list[Ints]]) -> float:
        """Make one pass over batches of places in `tokens`; return the log likelihood before it."""
        opening, moves = np.zeros_like(self.opening), np.zeros_like(self.moves)
        emissions = np.zeros_like(self.emissions)
        total = 0.0
        for batch in batches:
            posteriors, batch_moves, log_likelihood = self.expect([tokens[at] for at in batch])
            opening += posteriors[0].sum(axis=0)
            moves += batch_moves
            add_rows(emissions, tokens[np.concatenate(batch)], np.concatenate(posteriors))
            total += log_likelihood
        self.maximize(opening, moves, emissions)
        return total


def _normalized(counts: NDArray[np.floating], axis: int) -> Table:
    counts = counts + _FLOOR
    return np.asarray(counts / counts.sum(axis=axis, keepdims=True), np.float32)


def make_batches(lengths: list[int]) -> list[list[Ints]]:
    """Return, for each batch and step in it, the places in the corpus that it reads."""
    ends = np.cumsum(lengths).tolist()
    pieces = [
        (min(end - start, _PIECE_WORDS), start)
        for end, length in zip(ends, lengths, strict=True)
        for start in range(end - length, end, _PIECE_WORDS)
    ]
    table = np.array(sorted(pieces, reverse=True))
    batches = np.split(table, range(_BATCH_PIECES, len(table), _BATCH_PIECES))
    return [[part[part[:, 0] > t, 1] + t for t in range(part[0, 0])] for part in batches]


def induce_states(corpus: Corpus, n_states: int, n_iterations: int, seed: int) -> Corpus:
    """Return the corpus with each word tagged by its likeliest state."""
    tokens = number(word.surface for sentence in corpus.sentences for word in sentence.words)
    batches = make_batches([len(sentence.words) for sentence in corpus.sentences])
    model = HiddenModel(np.bincount(tokens), n_states, seed)
    for _ in track(range(n_iterations), "Baum-Welch"):
        model.reestimate(tokens, batches)
    states = np.zeros(len(tokens), np.int64)
    for batch in batches:
        posteriors = model.expect([tokens[at] for at in batch])[0]
        states[np.concatenate(batch)] = np.concatenate(posteriors).argmax(axis=1)
    names = [(f"state{state}",) for state in range(n_states)]
    tags = map(names.__getitem__, states.tolist())
    sentences = [
        replace(s, words=[replace(word, features=next(tags), feats="") for word in s.words])
        for s in corpus.sentences
    ]
    return Corpus(sentences, Fields(pos=[0]), corpus.format)
