"""The parts of a recipe that shape the Markov model. dicts/generic.toml explains each key."""

from dataclasses import dataclass
from typing import Any

Rule = dict[str, Any]


@dataclass
class MarkovOptions:
    method: str
    estimator: str
    segmenter: str
    emission: str
    lidstone: float
    discount: float
    lexicalize: list[Rule]
    frequent: int
    max_frequent: int
    smoothing: float | str
    backoff: float
    current: list[Rule]
    preceding: list[Rule]
    trigram_preceding: list[Rule]
    second_preceding: list[Rule]
    trigrams: list[list[Rule]]
    frequent_trigrams: int
    states: int
    iterations: int
    seed: int


@dataclass
class CrfOptions:
    passes: int
    rate: float
    margin: float
    counts: float
    folds: int
    seed: int


@dataclass
class UnknownOptions:
    method: str
    rare: int
    bonus: float
    max_tags: int
    spelling: float
    by_length: bool
    suffix_length: int
    suffix_rare: int
    open_below: int
