"""Pair words where there are multiword tokens, as the scorer of the CoNLL 2018 shared task does."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Piece(NamedTuple):
    word: int
    # The span of its token, in the text without white space.
    start: int
    end: int
    is_shared: bool  # with the other words of a multiword token
    spelling: str


Pair = tuple[Piece, Piece]


def pair_pieces(gold: Sequence[Piece], system: Sequence[Piece]) -> Iterator[Pair]:
    """Pair by span, but by spelling in each stretch that overlapping multiword tokens cover."""
    g = s = 0
    while g < len(gold) and s < len(system):
        ours, theirs = gold[g], system[s]
        if ours.is_shared or theirs.is_shared:
            # One plain word that starts before the multiword token is left out of the stretch.
            g += not ours.is_shared and ours.start < theirs.start
            s += not theirs.is_shared and theirs.start < ours.start
            end = ours.end if ours.is_shared else theirs.end
            gold_end, system_end = _stretch_ends((gold, system), [g, s], end)
            yield from _pair_by_spelling(gold[g:gold_end], system[s:system_end])
            g, s = gold_end, system_end
        elif (ours.start, ours.end) == (theirs.start, theirs.end):
            yield ours, theirs
            g, s = g + 1, s + 1
        elif ours.start <= theirs.start:
            g += 1
        else:
            s += 1


def _stretch_ends(sides: Sequence[Sequence[Piece]], places: list[int], end: int) -> list[int]:
    """Take words in order of their start, while either side's next belongs before offset `end`."""
    while True:
        waiting = {n: side[places[n]] for n, side in enumerate(sides) if places[n] < len(side)}
        if not any(p.start < end if p.is_shared else p.end <= end for p in waiting.values()):
            return places
        first = min(waiting, key=lambda n: waiting[n].start)
        places[first] += 1
        if waiting[first].is_shared:
            end = max(end, waiting[first].end)


def _pair_by_spelling(gold: Sequence[Piece], system: Sequence[Piece]) -> Iterator[Pair]:
    """Yield a longest common subsequence. Where either may be passed over, the gold word is."""
    # longest[g][s] is its length for gold[g:] and system[s:].
    longest = [[0] * (len(system) + 1) for _ in range(len(gold) + 1)]
    for g in reversed(range(len(gold))):
        row, below = longest[g], longest[g + 1]
        for s in reversed(range(len(system))):
            is_same = gold[g].spelling == system[s].spelling
            row[s] = below[s + 1] + 1 if is_same else max(below[s], row[s + 1])
    g = s = 0
    while longest[g][s]:
        if gold[g].spelling == system[s].spelling:
            yield gold[g], system[s]
            g, s = g + 1, s + 1
        elif longest[g + 1][s] == longest[g][s]:
            g += 1
        else:
            s += 1
