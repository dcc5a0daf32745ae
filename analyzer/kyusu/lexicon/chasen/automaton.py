"""Turn connection rules of any length into the engine's automaton."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from kyusu.errors import DataError
from kyusu.lexicon.chasen.rules import UNDEFINED, Rule, Rules
from kyusu.lexicon.dictionary import FORBIDDEN, MAX_CONTEXT_IDS, Connections

MAX_CELLS = 1 << 28  # states times classes: half a gigabyte


def build_connections(rules: Rules, undefined_cost: int, path: Path) -> Connections:
    """Apply shorter rules first, and those of one length in order: the last one wins."""
    automaton = _Automaton(rules, path)
    for rule in sorted(rules.rules, key=lambda rule: len(rule.slots)):
        automaton.apply(rule)
    costs = automaton.costs[: automaton.n_states]
    costs[costs == UNDEFINED] = undefined_cost
    branches: dict[int, NDArray[np.uint16]] = {}
    for state, steps in automaton.steps.items():
        for word_class, after in steps.items():
            if word_class not in branches:
                branches[word_class] = np.full(len(costs), word_class, np.uint16)
            branches[word_class][state] = after
    return Connections(costs, dict(sorted(branches.items())), undefined_cost == FORBIDDEN)


class _Automaton:
    """The first states are the classes. Each later one is a class after certain others."""

    def __init__(self, rules: Rules, path: Path) -> None:
        self.rules = rules
        self.path = path
        self.n_states = rules.n_classes
        self.max_states = min(MAX_CONTEXT_IDS, MAX_CELLS // rules.n_classes)
        self._check_size()
        self.costs = np.full((self.n_states, rules.n_classes), UNDEFINED, np.int16)
        # By state and class: the next state, where it is not the class itself.
        self.steps: dict[int, dict[int, int]] = {}
        self._made: dict[tuple[int, int], int] = {}

    def apply(self, rule: Rule) -> None:
        states, *middle, last = map(self.rules.members, rule.slots)
        for classes in middle:
            # Nothing follows the end of a sentence.
            inner = classes[classes != 0].tolist()
            after = [self._follow(state, k, rule.cost) for state in states.tolist() for k in inner]
            states = np.array(after, np.intp)
        self.costs[states[:, None], last] = rule.cost

    def _follow(self, state: int, word_class: int, cost: int) -> int:
        """Return the state that is reached from `state` alone, on `word_class`."""
        if self.costs[state, word_class] == UNDEFINED:
            self.costs[state, word_class] = cost
        if (state, word_class) not in self._made:
            steps = self.steps.setdefault(state, {})
            shared, new = steps.get(word_class, word_class), self.n_states
            self.n_states += 1
            self._check_size()
            if new == len(self.costs):
                n_more = min(new // 4 + 1, self.max_states - new)
                self.costs = np.pad(self.costs, ((0, n_more), (0, 0)))
            self.costs[new] = self.costs[shared]
            steps[word_class] = self._made[state, word_class] = new
            self.steps[new] = dict(self.steps.get(shared, {}))
        return self._made[state, word_class]

    def _check_size(self) -> None:
        if self.n_states > self.max_states:
            raise DataError(
                f"the rules need more than the limit of {MAX_CONTEXT_IDS:,} states or "
                f"{MAX_CELLS:,} matrix cells; name fewer words, or narrow the trigrams",
                self.path,
            )
