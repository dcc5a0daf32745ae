"""The sign test between two systems, over the gold words that just one of them has right."""

import math
from collections import Counter
from itertools import compress

from kyusu.evaluate.measures import SignTest
from kyusu.evaluate.scores import Scores


def sign_test(wins: int, losses: int) -> SignTest:
    """The exact two-sided test: how often a fair coin would be at least this lopsided."""
    n = wins + losses
    log_whole = math.lgamma(n + 1) - n * math.log(2)
    tail = math.fsum(
        math.exp(log_whole - math.lgamma(k + 1) - math.lgamma(n - k + 1))
        for k in range(min(wins, losses) + 1)
    )
    return SignTest(wins, losses, min(2 * tail, 1.0))


def sign_tests(first: Scores, second: Scores) -> dict[str, SignTest]:
    """Test each level that both have, and as "ambiguous" the whole tag of ambiguous words.

    Both must be scores against one gold corpus.
    """
    theirs = second.details.right
    pairs = {
        level: list(zip(flags, theirs[level], strict=True))
        for level, flags in first.details.right.items()
        if level in theirs
    }
    if "all" in pairs and first.details.n_tags:
        pairs["ambiguous"] = list(compress(pairs["all"], (n > 1 for n in first.details.n_tags)))
    counts = {level: Counter(outcomes) for level, outcomes in pairs.items()}
    return {level: sign_test(n[True, False], n[False, True]) for level, n in counts.items()}
