"""Set the costs that a list leaves out, so that its words win and break up no others."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from kyusu.lexicon.user.entries import Entry
from kyusu.lexicon.user.kinds import Kinds
from kyusu.lexicon.user.packing import Part
from kyusu.lexicon.words import split_row
from kyusu.model.file import ModelFile

_HEAD_CHARS = 2
_LOWEST_COST = -(1 << 30)
# By how much a word of 1, 2, ... characters undercuts its rivals, in costs of a typical word.
# A short one gets little, or it would break up the dictionary's longer words.
_MARGINS = (0.5, 1.0, 1.5, 2.5)
# The same for a word that the model has, and for each further form of a verb.
_SMALL_MARGIN = 0.4
# The words of a small corpus are few and so cheap, but a connection that it lacks is as dear as in
# any model. This is about what a typical word costs in a large one.
_LEAST_TYPICAL_COST = 5000
_N_SPARE_PATHS = 3


class _Token(Protocol):
    @property
    def features(self) -> tuple[str, ...]: ...
    @property
    def connection_cost(self) -> int: ...
    @property
    def total_cost(self) -> int: ...


# The cheapest paths through a text without user words, at most so many, each with its cost.
FindPaths = Callable[[str, int], Sequence[tuple[Sequence[_Token], int]]]


class Wish(NamedTuple):
    """Entries to be priced together."""

    entries: list[Entry]  # a new word and its further forms, or the model's entries of one surface
    is_known: bool = False
    beside: Sequence[Entry] = ()  # the model's entries of that surface, which are to lose
    parts: Sequence[Part] = ()
    is_stem_meant: bool = False  # whether the list gave the word as what the model calls a stem


class Pricer:
    def __init__(
        self,
        file: ModelFile,
        kinds: Kinds,
        cost_alone: Callable[[str], int],
        find_paths: FindPaths | None,
    ) -> None:
        self._lexicon = kinds.lexicon
        self._cost_alone = cost_alone
        self._find_paths = find_paths
        self._left_map = file.array("matrix.left_map", "H")
        self._right_map = file.array("matrix.right_map", "H")
        self._n_columns = max(self._left_map) + 1
        self._costs = file.array("matrix.costs", "h")
        self._is_trained = kinds.is_trained
        typical = abs(kinds.default.cost)
        if kinds.is_trained:
            typical = max(typical, _LEAST_TYPICAL_COST)
        self._margins = [max(int(typical * share), 1) for share in _MARGINS]
        self._small_margin = max(int(typical * _SMALL_MARGIN), 1)
        self._savings = _Savings()

    def price(self, wishes: list[Wish]) -> list[list[Entry]]:
        """Return the entries to add for each wish; none for a known word that wins as it is."""
        priced: list[list[Entry]] = [[]] * len(wishes)
        lengths = [len(wish.entries[0].surface) for wish in wishes]
        # Shorter words come first, so that a word can also undercut the user words within it.
        for i in sorted(range(len(wishes)), key=lengths.__getitem__):
            priced[i] = self._known(wishes[i]) if wishes[i].is_known else self._new(wishes[i])
        return priced

    def _new(self, wish: Wish) -> list[Entry]:
        word, *forms = wish.entries
        surface = word.surface
        rival = self._rival(word)
        level = min(word.cost, rival)
        margin = self._margins[min(len(surface), len(self._margins)) - 1]
        if wish.beside:
            is_tied = _are_twins([word, *wish.beside]) and rival >= min(e.cost for e in wish.beside)
            margin = 1 if is_tied else self._small_margin
        within = self._savings.within(surface)
        undercut = max(margin, within + margin // 2)
        self._savings.add(surface, undercut)
        priced = [_cheaper(word, word.cost - level + undercut)]
        if not forms:
            return priced
        # Forms that are spelled as the word is must keep their place beside it.
        discounts = dict.fromkeys(self._doubtful_forms(wish), 0)
        discounts[surface] = word.cost - priced[0].cost
        usual = word.cost - level + within + self._small_margin
        return priced + [_cheaper(form, discounts.get(form.surface, usual)) for form in forms]

    def _doubtful_forms(self, wish: Wish) -> set[str]:
        """Return the forms that may well be other words, which only their neighbours can tell."""
        base, *surfaces = [entry.surface for entry in wish.entries]
        doubtful = set() if wish.beside else {s for s in surfaces if s in self._lexicon}
        # The stem often spells a noun. But where it is several forms, as 食べ is, it is the verb.
        stems = [surface for surface in surfaces if base.startswith(surface) and surface != base]
        return doubtful.union(stems if len(stems) == 1 and not wish.is_stem_meant else ())

    def _known(self, wish: Wish) -> list[Entry]:
        """A known word gets cheaper copies only if, alone, it loses to its parts or to others."""
        if self._find_paths is None:
            return []
        surface = wish.entries[0].surface
        wanted = {tuple(split_row(entry.features)) for entry in wish.entries}
        own, rivals = [], []
        n_paths = len(wish.entries) + len(wish.beside) + _N_SPARE_PATHS
        for tokens, cost in self._find_paths(surface, n_paths):
            if len(tokens) == 1 and tokens[0].features in wanted:
                own.append(cost)
            elif len(tokens) > 1 or wish.beside:
                rivals.append(cost)
        if not rivals:
            return []
        cheapest = own[0] if own else min(sum(self._ways(e)) + e.cost for e in wish.entries)
        shortfall = cheapest - rivals[0] + self._savings.within(surface)
        if shortfall < 0:
            return []
        self._savings.add(surface, shortfall + self._small_margin)
        return [_cheaper(entry, shortfall + self._small_margin) for entry in wish.entries]

    def _rival(self, word: Entry) -> int:
        """Return the cost at which a word would tie with what its text is now analyzed as."""
        way_in, way_out = self._ways(word)
        if self._find_paths is None or not self._is_trained:
            return self._cost_alone(word.surface) - way_in - way_out
        ((tokens, cost),) = self._find_paths(word.surface, 1)
        # A trained model has seen hardly any sentence end as 海で does, so alone that text costs
        # far more than between other words. A connection never counts in the word's favour.
        if tokens:
            way_in = max(way_in, tokens[0].connection_cost)
            way_out = max(way_out, cost - tokens[-1].total_cost)
        return cost - way_in - way_out

    def _ways(self, entry: Entry) -> tuple[int, int]:
        """Return the costs of the two connections of a sentence that is this word alone."""
        return (
            self._costs[self._left_map[entry.left_id]],
            self._costs[self._right_map[entry.right_id] * self._n_columns],
        )


def _are_twins(entries: list[Entry]) -> bool:
    """Between entries with the same ids, the cost alone decides, in every context."""
    return len({(entry.left_id, entry.right_id) for entry in entries}) == 1


def _cheaper(entry: Entry, discount: int) -> Entry:
    surface, features, left_id, right_id, cost, pos_id, details = entry
    cost = max(cost - discount, _LOWEST_COST)
    return Entry(surface, features, left_id, right_id, cost, pos_id, details)


class _Savings:
    """By how much the user words priced so far undercut their rivals."""

    def __init__(self) -> None:
        self._savings: dict[str, int] = {}
        self._lengths: dict[str, list[int]] = {}  # of the longer words, by their first characters

    def add(self, surface: str, saving: int) -> None:
        self._savings[surface] = saving
        if len(surface) >= _HEAD_CHARS:
            lengths = self._lengths.setdefault(surface[:_HEAD_CHARS], [])
            if len(surface) not in lengths:
                lengths.append(len(surface))

    def within(self, surface: str) -> int:
        """Return the most that shorter words, side by side within `surface`, save."""
        size, saving_of = len(surface), self._savings.get
        if size == _HEAD_CHARS:
            return saving_of(surface[0], 0) + saving_of(surface[1], 0)
        best = [0] * (size + 1)  # from each offset on
        for start in range(size - 1, -1, -1):
            most = best[start + 1] + (saving_of(surface[start], 0) if size > 1 else 0)
            for length in self._lengths.get(surface[start : start + _HEAD_CHARS], ()):
                end = start + length
                if end <= size and length < size and (saving := saving_of(surface[start:end])):
                    most = max(most, saving + best[end])
            best[start] = most
        return best[0]
