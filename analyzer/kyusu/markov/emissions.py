"""P(word | class), for the words of the corpus and those that only the lexicon has."""

from dataclasses import dataclass

import numpy as np

from kyusu.markov.events import Events, Floats
from kyusu.markov.options import MarkovOptions
from kyusu.markov.vocabulary import Ints, Vocabulary

# How many once-seen words the estimate for a wider group of unseen words is worth.
_PRIOR_WORDS = 1.0


@dataclass
class Emissions:
    counts: Floats  # by entry: the count it is credited with
    totals: Floats  # by class


def estimate_emissions(
    vocabulary: Vocabulary, events: Events, classes: Ints, n_classes: int, options: MarkovOptions
) -> Emissions:
    """`classes` gives each entry's class."""
    counts = events.counts.astype(np.float64)
    is_seen = counts > 0
    if options.emission == "lidstone":
        counts += options.lidstone * (is_seen | vocabulary.in_lexicon)
    else:
        unseen = _unseen_counts(vocabulary, events, classes, options.emission == "good-turing")
        counts += unseen * vocabulary.in_lexicon - options.discount * is_seen
    totals = np.bincount(classes, counts, n_classes).astype(np.float64)
    if options.emission != "lidstone":
        totals += options.discount * np.bincount(classes, events.is_rare, n_classes)
    return Emissions(counts, np.maximum(totals, 1))


def _unseen_counts(vocabulary: Vocabulary, events: Events, classes: Ints, refine: bool) -> Floats:
    """Let the unseen words of a group share the count of its once-seen words.

    The group is the class; refined, it is also whether the corpus has the word's lemma or surface
    elsewhere, and then its length and script.
    """
    counts = events.counts
    once, never = (counts == 1) & vocabulary.in_lexicon, (counts == 0) & vocabulary.in_lexicon
    groupings = [classes]
    if refine and never.any():
        lemmas = vocabulary.lemma_ids
        has_kin = np.bincount(lemmas, counts)[lemmas] > counts
        has_twin = events.surface_counts > counts
        looks = vocabulary.look_ids
        groupings.append(4 * classes + 2 * has_kin + has_twin)
        groupings.append(
            np.unique(groupings[-1] * (looks.max() + 1) + looks, return_inverse=True)[1]
        )
    rate: Floats = np.full(len(counts), (once.sum() + 1) / (never.sum() + once.sum() + 1))
    for groups in groupings:
        n_once, n_never = np.bincount(groups, once)[groups], np.bincount(groups, never)[groups]
        rate = (n_once + _PRIOR_WORDS) / (n_never + n_once + _PRIOR_WORDS / rate)
    return rate
