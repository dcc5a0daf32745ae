"""What scoring finds. Every rate is a percentage, and 0 where nothing was counted."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

from kyusu.evaluate.alignment import Alignment
from kyusu.evaluate.tags import Tag


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0


class Measure(NamedTuple):
    correct: int
    n_system: int
    n_gold: int

    @property
    def precision(self) -> float:
        return _percent(self.correct, self.n_system)

    @property
    def recall(self) -> float:
        return _percent(self.correct, self.n_gold)

    @property
    def f(self) -> float:
        return _percent(2 * self.correct, self.n_system + self.n_gold)


class Ratio(NamedTuple):
    correct: int
    total: int

    @property
    def percent(self) -> float:
        return _percent(self.correct, self.total)


class Confusion(NamedTuple):
    gold: str
    system: str
    n_times: int
    examples: tuple[str, ...] = ()  # of tags: the commonest words


class SignTest(NamedTuple):
    wins: int  # gold words that only the first system has right
    losses: int  # those that only the second has
    p: float  # two-sided


@dataclass
class Details:
    """The word-by-word findings behind the figures."""

    alignment: Alignment
    gold_tags: list[Tag]  # both empty unless both sides have tags
    system_tags: list[Tag]
    # By level: whether each gold word is right.
    right: dict[str, list[bool]]
    # For each gold word, its number of tags in the vocabulary. Empty if none was given.
    n_tags: list[int]


@dataclass
class Measures:
    """`scores["all"].f` is short for `scores.levels["all"].f`."""

    n_sentences: int
    # "segmentation", and where both sides have them: "pos" (the top level), "all" (the whole
    # tag), "upos", "xpos", "lemma", "all+lemma", "uas" and "las". Against CoNLL-U there are also
    # "tokens", "sentences", "feats" and "alltags".
    levels: dict[str, Measure]
    details: Details = field(repr=False, compare=False)
    # At index k: the span and the first k parts of the tag are right.
    depths: list[Measure] = field(default_factory=list)
    # Recall by level among known, unknown and ambiguous gold words. Empty without a vocabulary.
    known: dict[str, Ratio] = field(default_factory=dict)
    unknown: dict[str, Ratio] = field(default_factory=dict)
    ambiguous: dict[str, Ratio] = field(default_factory=dict)
    # By top POS, commonest first, then by level: "pos" and "all".
    by_pos: dict[str, dict[str, Measure]] = field(default_factory=dict)
    confusions: list[Confusion] = field(default_factory=list)
    split_confusions: list[Confusion] = field(default_factory=list)
    # "dependency", "root", "complete" and "leaf", without punctuation.
    trees: dict[str, Ratio] = field(default_factory=dict)
    # A second system's scores, and the sign tests against it by level.
    against: Self | None = None
    sign_tests: dict[str, SignTest] = field(default_factory=dict)

    def __getitem__(self, level: str) -> Measure:
        return self.levels["segmentation" if level.lower() == "words" else level.lower()]
