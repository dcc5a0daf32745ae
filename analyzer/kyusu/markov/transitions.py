"""P(class | context) in the grouped model: word level over POS level, and trigrams over bigrams."""

from dataclasses import dataclass

import numpy as np

from kyusu.markov.events import Floats, share
from kyusu.markov.vocabulary import Ints


@dataclass
class Estimate:
    """A row for each context, and a column for each class at the current position."""

    joint: Floats  # P(class | context)
    within: Floats  # P(class | its POS, context)

    def rows(self, contexts: Ints) -> "Estimate":
        return Estimate(self.joint[contexts], self.within[contexts])


class Smoother:
    """Mixes counts with a coarser estimate, by section 3.3 of Asahara and Matsumoto (2000).

    A rate is the weight of the finer estimate. Where it is NaN it is set as Witten and Bell set it:
    count / (count + backoff * number of distinct outcomes).
    """

    def __init__(self, parents: Ints, class_rates: Floats, backoff: float) -> None:
        self._parents = parents
        self._rates = class_rates
        self._backoff = backoff
        self._order = np.argsort(parents, kind="stable")
        self._firsts = np.flatnonzero(np.diff(parents[self._order], prepend=-1))

    def _over_pos(self, values: Floats) -> Floats:
        """Put in each class's column the sum over all classes of its POS."""
        return np.add.reduceat(values[:, self._order], self._firsts, axis=1)[:, self._parents]

    def unigram(self, counts: Floats, floor: float) -> Estimate:
        joint = (counts + floor)[None] / (counts + floor).sum()
        self._unigram_within = share(joint, self._over_pos(joint))
        return Estimate(joint, self._unigram_within)

    def refine(
        self, counts: Floats, coarser: Estimate, context_rates: Floats | None = None
    ) -> Estimate:
        of_pos = self._over_pos(counts)
        is_fixed = ~np.isnan(self._rates)
        n_outcomes = self._over_pos((counts > 0).astype(np.float64))
        automatic = share(of_pos, of_pos + self._backoff * n_outcomes)
        rates = np.where(is_fixed, self._rates * (of_pos > 0), automatic)
        fallback = np.where(is_fixed, self._unigram_within, coarser.within)
        within = rates * share(counts, of_pos) + (1 - rates) * fallback

        totals = counts.sum(axis=1)
        weights = share(totals, totals + self._backoff * (counts > 0).sum(axis=1))
        if context_rates is not None:
            weights = np.where(np.isnan(context_rates) | (totals == 0), weights, context_rates)
        joint = (share(weights, totals)[:, None] * of_pos) * within
        joint += (1 - weights)[:, None] * coarser.joint
        return Estimate(joint, within)


def sum_rows(counts: Floats, groups: Ints) -> Floats:
    sums = np.zeros((groups.max() + 1, counts.shape[1]))
    for row, group in zip(counts, groups.tolist(), strict=True):
        sums[group] += row
    return sums
