"""Equation 4 of Nakagawa (2004): POS unigram, bigram and trigram, and word bigram, interpolated."""

from dataclasses import dataclass

import numpy as np

from kyusu.lattice._pairs import pack_pairs, word_keys
from kyusu.lexicon.dictionary import Connections, check_matrix_size
from kyusu.markov.events import Events, Floats, count_pairs, share, to_costs
from kyusu.markov.grouped import Automaton
from kyusu.markov.vocabulary import BOUNDARY, N_RESERVED_TAGS, Ints, Vocabulary
from kyusu.model.file import Sections

_UNSEEN_COUNT = 0.5


@dataclass
class Interpolated:
    automaton: Automaton
    weights: Floats  # the four lambdas
    sections: Sections


def train_interpolated(vocabulary: Vocabulary, events: Events, word_bigrams: bool) -> Interpolated:
    n_tags = len(vocabulary.tags)
    tag_of_symbol = np.append(vocabulary.tag_ids, np.arange(N_RESERVED_TAGS))
    tags = tag_of_symbol[events.symbols]
    # A word is an entry, or a character with its POC tag.
    _, examples, words = np.unique(events.symbols << 21 | events.chars, True, True)
    at = events.counted
    second, before, now = tags[at - 2], tags[at - 1], tags[at]
    weights = deleted_interpolation(second, before, now, words[at - 1], words[at], word_bigrams)

    unigrams = np.maximum(np.bincount(now, minlength=n_tags), _UNSEEN_COUNT) / len(now)
    bigrams = count_pairs(before, now, (n_tags, n_tags))
    # The first states know only the last tag. The rest are the pairs of tags that the corpus has.
    is_pair = (bigrams > 0) & (np.arange(n_tags) != BOUNDARY)
    check_matrix_size(n_tags + int(is_pair.sum()), n_tags)
    states = np.where(
        is_pair, n_tags - 1 + is_pair.cumsum().reshape(is_pair.shape), np.arange(n_tags)
    )
    last_tags = np.append(np.arange(n_tags), np.nonzero(is_pair)[1])
    trigrams = count_pairs(states[second, before], now, (len(last_tags), n_tags))
    mixed = weights[0] * unigrams + weights[1] * _normalized(bigrams)[last_tags]
    mixed += weights[2] * _normalized(trigrams)
    branches = {
        tag: states[last_tags, tag].astype(np.uint16)
        for tag in range(1, n_tags)
        if is_pair[:, tag].any()
    }
    ids = np.arange(n_tags)
    connections = Connections(to_costs(mixed).astype(np.int16), branches)
    model = Interpolated(Automaton(connections, vocabulary.tag_ids, ids, ids, ids), weights, {})

    if word_bigrams:
        surfaces = [
            vocabulary.surfaces[symbol]
            if symbol < len(vocabulary)
            else chr(char) * (tag != BOUNDARY)
            for symbol, char, tag in zip(
                *(column[examples].tolist() for column in (events.symbols, events.chars, tags)),
                strict=True,
            )
        ]
        keys = np.asarray(word_keys(surfaces, tags[examples]))
        pairs, counts = np.unique(words[at - 1] * len(keys) + words[at], return_counts=True)
        firsts, seconds = np.divmod(pairs, len(keys))
        costs = to_costs(weights[3] * counts / np.bincount(words[at - 1])[firsts])
        model.sections["pairs"] = pack_pairs(keys[firsts], keys[seconds], costs)
    return model


def _normalized(counts: Floats) -> Floats:
    return share(counts, counts.sum(axis=1, keepdims=True))


def deleted_interpolation(
    second: Ints, before: Ints, now: Ints, word_before: Ints, word_now: Ints, word_bigrams: bool
) -> Floats:
    """Each token votes for the term that predicts it best when it is left out (Brants 2000)."""

    def others(*columns: Ints) -> Floats:
        key = np.zeros(len(now), np.int64)
        for column in columns:
            key = key * (column.max() + 1) + column
        _, inverse, counts = np.unique(key, return_inverse=True, return_counts=True)
        return (counts[inverse] - 1).astype(np.float64)

    terms = np.array(
        [
            share(others(now), others()),
            share(others(before, now), others(before)),
            share(others(second, before, now), others(second, before)),
        ]
    )
    if word_bigrams:
        emissions = share(np.maximum(others(word_now), _UNSEEN_COUNT), others(now))
        pairs = share(others(word_before, word_now), others(word_before))
        terms = np.vstack([terms * emissions, pairs])
    votes = np.bincount(terms.argmax(axis=0), minlength=4).astype(np.float64)
    votes[0] = max(votes[0], 1)  # No tag may be impossible.
    weights: Floats = votes / votes.sum()
    return weights
