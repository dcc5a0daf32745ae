"""The lattice and its searches in plain Python, and seeded random dictionaries to try them on."""

import itertools
import random
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from kyusu.lexicon.dictionary import PRIMARY_SHIFT, Category, Connections, Dictionary
from kyusu.lexicon.settings import Settings
from support import char_classes, words_of

LETTERS = "abあ字𠮷"
# Small ranges make many ties; the last reaches both ends of 16 bits.
COSTS = {"tied": range(3), "spread": range(-500, 3000), "extreme": (-32768, -1, 0, 32766, 32767)}


def random_dictionary(seed, costs="spread", branching=False, **settings):
    rng = random.Random(seed)
    n_right, n_left = rng.randint(1, 6), rng.randint(2, 6)
    serials = itertools.count()

    def entry(surface):
        ids = rng.randrange(n_left), rng.randrange(n_right)
        return surface, f"{rng.choice('NV')},{next(serials)}", *ids, rng.choice(COSTS[costs])

    categories = [
        Category(name, rng.random() < 0.5, rng.random() < 0.6, rng.randint(0, 3))
        for name in ("DEFAULT", "SPACE", "LATIN", "WIDE")
    ]
    members = {" ": [1], "a": [2], "b": [2, 3], "あ": [3], "字": rng.choice([[3], [0, 3]])}
    matrix = [[rng.choice(COSTS[costs]) for _ in range(n_left)] for _ in range(n_right)]
    branches = {
        left: np.array([rng.randrange(n_right) for _ in range(n_right)], np.uint16)
        for left in range(1, n_left)
        if branching and rng.random() < 0.5
    }
    return Dictionary(
        words_of(entry("".join(rng.choices(LETTERS, k=rng.randint(1, 3)))) for _ in range(30)),
        words_of(entry(c.name) for c in categories for _ in range(rng.randint(1, 2))),
        char_classes(categories, members),
        Connections(np.array(matrix, np.int16), branches),
        Settings(max_grouping=rng.choice([1, 3, 24]), **settings),
    )


def add_space_penalties(dictionary, seed, costs):
    """Give the entries four POS ids, of which three have a penalty and one is listed twice."""
    rng = random.Random(seed)
    for words in dictionary.words, dictionary.unknown:
        words.pos_ids = [rng.randrange(4) for _ in words.pos_ids]
    penalties = [[tag, rng.choice(COSTS[costs])] for tag in (0, 1, 2, 1)]
    dictionary.settings.extras["space_penalties"] = penalties


def random_texts(seed, n_texts, max_length, alphabet=LETTERS * 2 + " ?"):
    rng = random.Random(seed)
    return ["".join(rng.choices(alphabet, k=rng.randint(0, max_length))) for _ in range(n_texts)]


class Word(NamedTuple):
    start: int
    end: int
    features: str
    left: int
    right: int
    cost: int
    tag: int = 1
    spelling: int = 0  # the part of the cost that the character model adds
    # POC nodes: whether it follows an earlier character of its word, and whether another follows.
    continues: bool = False
    goes_on: bool = False
    penalty: int = 0  # for the white space before it; it counts with the connection


BOUNDARY = Word(0, 0, "", 0, 0, 0, 0)


def spelled(tokens):
    """Return what tells apart the words of a path, given as `Word`s or as Kyusu's tokens."""
    return tuple(
        (t.start, t.end, t.features if isinstance(t, Word) else ",".join(t.features))
        for t in tokens
    )


class Lattice:
    def __init__(self, dictionary, text):
        self.dictionary, self.settings, self.text = dictionary, dictionary.settings, text
        self.matrix = dictionary.connections.costs.tolist()
        table = dictionary.classes.table
        entries = [int(table[min(ord(character), len(table) - 1)]) for character in text]
        self.sets = [entry % (1 << PRIMARY_SHIFT) for entry in entries]
        self.primaries = [entry >> PRIMARY_SHIFT & 0xFF for entry in entries]
        self.runs = dict(self._runs())
        self.known, self.unknown = by_surface(dictionary.words), by_surface(dictionary.unknown)

    def _category(self, position):
        return self.dictionary.classes.categories[self.primaries[position]]

    def _runs(self):
        start = 0
        for end in range(1, len(self.text) + 1):
            goes_on = end < len(self.text) and self.sets[end] >> self.primaries[start] & 1
            if not (goes_on and self._category(start).group):
                yield start, end
                start = end

    def _skip_space(self, position):
        while self.text[position : position + 1] == " ":
            position += 1
        return position

    def words_after(self, position):
        """Return the candidates in the order in which they win ties."""
        start = self._skip_space(position)
        if start == len(self.text):
            return []
        words = [
            Word(start, end, *entry)
            for end in range(start + 1, min(start + 4, len(self.text)) + 1)
            for entry in self.known[self.text[start:end]]
        ]
        words += self.unknown_words(start, {word.end for word in words})
        return [self._after_space(word) for word in words] if start > position else words

    def _after_space(self, word):
        penalties = self.settings.extras.get("space_penalties", ())
        return word._replace(penalty=next((cost for tag, cost in penalties if tag == word.tag), 0))

    def unknown_words(self, start, known_ends):
        return [
            Word(start, end, features, left, right, cost + self._length_cost(start, end), tag)
            for end in self._unknown_ends(start, known_ends)
            for features, left, right, cost, tag in self.unknown_entries(start, end, known_ends)
        ]

    def unknown_entries(self, start, _end, _known_ends):
        return self.unknown[self._category(start).name]

    def characters_after(self, _position):
        """Return the POC nodes that go on with a word."""
        return []

    def _length_cost(self, start, end):
        settings = self.settings
        n_bytes = len(self.text[start:end].encode())
        step, offset = (settings.unknown_length_costs or [(0, 0)] * 4)[self.primaries[start]]
        by_bytes = settings.unknown_step * n_bytes // 2 * settings.unknown_step_weight
        table = (settings.unknown_lengths or [[0]] * 4)[self.primaries[start]]
        return by_bytes + step * (end - start) - offset + table[min(end - start, len(table)) - 1]

    def _unknown_ends(self, start, known_ends):
        if self.settings.unknown_rule == "runs":
            is_hidden = self.settings.known_hides_run and self.runs.get(start) in known_ends
            return [self.runs[start]] if start in self.runs and not is_hidden else []
        category, sets = self._category(start), self.sets
        if known_ends and not category.invoke:
            return []
        ends, group_end = [], None
        if category.group:
            group_end = start + 1
            while group_end < len(sets) and sets[group_end] & sets[group_end - 1]:
                group_end += 1
            ends += [group_end] * (group_end - start <= self.settings.max_grouping + 1)
        for end in range(start + 1, min(start + category.length, len(sets)) + 1):
            if end == group_end or not sets[end - 1] & sets[start]:
                break
            ends.append(end)
        return ends if ends or known_ends else [start + 1]

    def step(self, state, word, _before=None):
        """Return the cost of `word` in `state`, and the state after it."""
        branch = self.dictionary.connections.branches.get(word.left)
        after = word.right if branch is None else int(branch[state])
        return self.matrix[state][word.left] + word.penalty + word.cost, after

    def best(self):
        """Return the cost and the words of the best path, by Viterbi's algorithm."""
        ending = defaultdict(list)  # (position, within a word) -> (origin, state, total, trail)
        ending[0, False].append((0, 0, 0, (BOUNDARY, None)))
        last = None
        for position in range(len(self.text) + 1):
            for within in True, False:
                if rivals := ending.pop((position, within), None):
                    last = last if within else rivals
                    for word in (self.characters_after if within else self.words_after)(position):
                        ending[word.end, word.goes_on] += self._nodes(position, word, rivals)
        [(_, _, total, (_, trail))] = self._nodes(0, BOUNDARY, last)
        words = []
        while trail[1]:
            word, trail = trail
            words.append(word)
        return total, _joined(words[::-1])

    def _nodes(self, origin, word, rivals):
        """Return a node for each state that the word leads to, that of the oldest rival first."""
        nodes = {self.step(state, word, trail[0])[1]: None for _, state, _, trail in rivals}
        sign = 1 if self.settings.ties == "longest" else -1
        for _, state, total, trail in sorted(rivals, key=lambda rival: sign * rival[0]):
            cost, after = self.step(state, word, trail[0])
            if nodes[after] is None or total + cost < nodes[after][2]:
                nodes[after] = (origin, after, total + cost, (word, trail))
        return list(nodes.values())

    def paths(self, position=0, state=0):
        """Yield the cost and the words of every path."""
        if self._skip_space(position) == len(self.text):
            yield self.matrix[state][0], []
        for word in self.words_after(position):
            cost, after = self.step(state, word)
            for rest_cost, rest in self.paths(word.end, after):
                yield cost + rest_cost, [word, *rest]


def _joined(nodes):
    """Make one word of the characters of each spelled one."""
    words = []
    for node in nodes:
        words.append(node._replace(start=words.pop().start) if node.continues else node)
    return words


def by_surface(words):
    entries = defaultdict(list)
    columns = words.features, words.left_ids, words.right_ids, words.costs, words.pos_ids
    for surface, *entry in zip(words.surfaces, *columns, strict=True):
        entries[surface].append(entry)
    return entries
