"""The values that a recipe's keys can take."""

import math
import tomllib
from typing import Any

from kyusu.errors import OptionError

# The options that are short for a key of the recipe.
SHORTHANDS = {
    "markov": "markov.method",
    "estimator": "markov.estimator",
    "unknown": "unknown.method",
    "reviser": "reviser.kernel",
    "tagger": "tagger.method",
    "parser": "parser.enabled",
}
CHOICES = {
    "markov.method": ("grouped", "interpolated", "trigram"),
    "markov.estimator": ("counts", "crf"),
    "markov.segmenter": ("lattice", "maximum-matching", "character-tagging"),
    "markov.emission": ("lidstone", "once-seen", "good-turing"),
    "unknown.method": ("rules", "poc"),
    "reviser.kernel": ("none", "linear", "poly2"),
    "reviser.decision": ("accept", "best"),
    "tagger.method": (
        "lattice",
        "most-frequent",
        "decision-list",
        "maxent",
        "svm-pairwise",
        "svm-ovr",
        "softmax",
    ),
    "tagger.scope": ("unknown", "ambiguous", "all"),
    "parser.method": ("auto", "beam", "svm"),
    "parser.moves.method": ("svm-pairwise", "svm-ovr"),
}
# Any other number must be at least 0.
_RANGES = {
    "folds": (2, 100),
    "markov.lidstone": (1e-9, 1e6),
    "markov.discount": (0, 0.99),
    "markov.smoothing": (0, 1),
    "markov.states": (1, 1024),
    "crf.passes": (1, 1000),
    "crf.rate": (1e-6, 10),
    "crf.margin": (0, 30),
    "crf.counts": (0, 1),
    "crf.folds": (2, 100),
    "unknown.bonus": (0, 30),
    "unknown.max_tags": (1, 1000),
    "characters.weight": (0, 100),
    "reviser.bonus": (0, 30),
    "reviser.margin": (0.01, 1000),
    "reviser.candidates": (2, 32),
    "tagger.degree": (1, 2),
    "tagger.candidate_reach": (-1, 3),
    "tagger.ready_split": (0, 1),
    "parser.folds": (2, 100),
    "parser.beam.width": (1, 64),
    "parser.beam.lead": (0, 100_000),
    "parser.beam.learning.runs": (1, 100),
    "parser.beam.learning.passes": (1, 1000),
    "parser.beam.learning.bits": (8, 28),
    "parser.moves.degree": (1, 2),
    "parser.moves.left_context": (0, 9),
    "parser.moves.right_context": (0, 9),
    "parser.relations.degree": (1, 2),
}
_LARGEST = 2**31 - 1


def parse_setting(text: str) -> tuple[str, Any]:
    """Read KEY=VALUE, where the value is TOML or else a bare string."""
    key, equals, value = text.partition("=")
    if not equals:
        raise OptionError(f"--set takes KEY=VALUE, not {text!r}")
    try:
        return key.strip(), tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        return key.strip(), value.strip()


def checked_value(path: str, value: Any, present: Any) -> Any:
    if path == "markov.smoothing":
        present = "auto" if value == "auto" else 0.0
    if isinstance(present, float) and type(value) is int and abs(value) <= _LARGEST:
        value = float(value)
    if type(value) is not type(present):
        kinds = {bool: "true or false", int: "a whole number", float: "a number", str: "a string"}
        raise OptionError(
            f"{path} must be {kinds.get(type(present), 'a list or table')}, not {value!r}"
        )
    if path in CHOICES and value not in CHOICES[path]:
        raise OptionError(f"{path} must be one of {', '.join(CHOICES[path])}, not {value!r}")
    lowest, highest = _RANGES.get(path, (0, _LARGEST))
    if type(value) in (int, float) and not (math.isfinite(value) and lowest <= value <= highest):
        raise OptionError(f"{path} must be from {lowest} to {highest}, not {value!r}")
    return value
