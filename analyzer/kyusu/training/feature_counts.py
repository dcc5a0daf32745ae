"""Refuse a classifier that would have more features than an example has room for."""

from collections import Counter

from kyusu.errors import OptionError

# The sizes of `Features`, in classify/_features.pxd.
MAX_FEATURES = 256
MAX_PAIRED = 96
# The children on each side of a node that give features, as in depend/_context.pyx.
_MAX_CHILDREN = 4


def check_room(name: str, paired: dict[str, int], n_plain: int, is_second_order: bool) -> None:
    """`paired` counts the features that the kernel would combine, by the key that makes them."""
    if is_second_order and (n_paired := sum(paired.values())) > MAX_PAIRED:
        raise OptionError(
            f"{name}: a second-order classifier pairs at most {MAX_PAIRED} features, and this one "
            f"has {n_paired} ({_listed(paired)}); use fewer, or move templates to plain_features"
        )
    counts = paired | {"plain_features": n_plain}
    if (n_features := sum(counts.values())) > MAX_FEATURES:
        raise OptionError(
            f"{name}: a classifier takes at most {MAX_FEATURES} features, and this one has "
            f"{n_features} ({_listed(counts)}); use fewer"
        )


def _listed(counts: dict[str, int]) -> str:
    return ", ".join(f"{count} from {key}" for key, count in counts.items() if count)


def most_children(heads: list[int], left_context: int) -> int:
    """Return the most children that the parser reads at one step of building a projective tree.

    It steps back after each arc, so the nodes to the right of the targets have no children yet.
    """
    head_of = [0, *heads]
    n_missing = Counter(heads)
    sides = [[0, 0] for _ in head_of]
    roots: list[int] = []
    most = 0
    for word in range(1, len(head_of)):
        roots.append(word)
        while len(roots) > 1:
            window = roots[-2 - left_context :]
            most = max(most, sum(min(n, _MAX_CHILDREN) for node in window for n in sides[node]))
            left, right = roots[-2:]
            child, head = (right, left) if head_of[right] == left else (left, right)
            if head_of[child] != head or n_missing[child]:
                break
            n_missing[head] -= 1
            sides[head][child > head] += 1
            roots[-2:] = [head]
    return most
