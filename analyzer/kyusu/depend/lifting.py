"""Make trees projective, since moves between neighbours can build no others."""

from collections.abc import Sequence


def lift(heads: Sequence[int]) -> list[int]:
    """Reattach the shortest non-projective arc to its grandparent until none is left.

    This is the lifting of Nivre and Nilsson (2005). `heads` count from 1, and form one tree.
    """
    lifted = [0, *heads]
    while crossing := _non_projective_words(lifted):
        word = min(crossing, key=lambda word: abs(lifted[word] - word))
        lifted[word] = lifted[lifted[word]]
    return lifted[1:]


def _non_projective_words(heads: list[int]) -> list[int]:
    """Return the words whose arc spans a word that is not below their head."""
    children: list[list[int]] = [[] for _ in heads]
    for word in range(1, len(heads)):
        children[heads[word]].append(word)
    order, stack = [], [0]
    while stack:
        order.append(stack.pop())
        stack += children[order[-1]]
    # In preorder, the words below a head are the next ones after it.
    rank, size = [0] * len(heads), [1] * len(heads)
    for index in range(len(order) - 1, 0, -1):
        rank[order[index]] = index
        size[heads[order[index]]] += size[order[index]]
    found = []
    for word, head in enumerate(heads):
        between = rank[min(word, head) + 1 : max(word, head)]
        if between and not rank[head] < min(between) <= max(between) < rank[head] + size[head]:
            found.append(word)
    return found
