"""The transitions that build a given tree, with as few swaps as the lazy oracle finds."""

from collections import Counter
from collections.abc import Sequence

# As `Transition` in _stacks.pxd.
PUSH, LEFT_ARC, RIGHT_ARC, SWAP = range(4)


def transitions(heads: Sequence[int]) -> list[tuple[int, int]]:
    """Return each transition after the first push, with the child that it attaches, or 0.

    `heads` count from 1, and form one tree. A swap waits until the next word is outside the
    projective part that the top of the stack belongs to (Nivre, Kuhlmann and Hall 2009).
    """
    head_of = [0, *heads]
    steps = _run(head_of, [0] * len(head_of), head_of)
    if len(steps) == 2 * (len(heads) - 1):
        return steps
    part_of = list(range(len(head_of)))
    for _, child in reversed(steps):
        part_of[child] = part_of[head_of[child]]
    return _run(head_of, _projective_order(head_of), part_of)


def _run(head_of: list[int], order: list[int], part_of: list[int]) -> list[tuple[int, int]]:
    """Build every arc that can be built, and swap words that are not in `order`."""
    n_missing = Counter(head_of[1:])
    stack, buffer, steps = [1], list(range(len(head_of) - 1, 1, -1)), []
    while True:
        second, top = [0, *stack[-2:]][-2:]
        if second and head_of[second] == top and not n_missing[second]:
            steps.append((LEFT_ARC, stack.pop(-2)))
            n_missing[top] -= 1
        elif second and head_of[top] == second and not n_missing[top]:
            steps.append((RIGHT_ARC, stack.pop()))
            n_missing[second] -= 1
        elif order[top] < order[second] and not (buffer and part_of[top] == part_of[buffer[-1]]):
            steps.append((SWAP, 0))
            buffer.append(stack.pop(-2))
        elif buffer:
            steps.append((PUSH, 0))
            stack.append(buffer.pop())
        else:
            return steps


def _projective_order(head_of: list[int]) -> list[int]:
    """Return each word's place in the order in which no arcs would cross."""
    below = [[word] for word in range(len(head_of))]
    for word in range(1, len(head_of)):
        below[head_of[word]].append(word)
    order, n_placed = [0] * len(head_of), 0
    waiting = [(0, False)]
    while waiting:
        word, is_opened = waiting.pop()
        if is_opened:
            order[word], n_placed = n_placed, n_placed + 1
        else:
            waiting += [(other, other == word) for other in sorted(below[word], reverse=True)]
    return order
