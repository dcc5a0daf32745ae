"""How a model's words are searched, read and printed: its `settings` section."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from kyusu.model.file import ModelFile
from kyusu.text._rewriting import Rewriter
from kyusu.text._sentence import Sentence

# How many of a word's features can be named one by one.
MAX_FIELDS = 64
_MAX_SPACE_PENALTY = 1 << 29
_CATEGORY_TYPES = {"name": str, "invoke": bool, "group": bool, "length": int}


@dataclass
class Fields:
    """Where the named parts of a word stand in its comma-separated features, counted from 0."""

    pos: list[int] = field(default_factory=lambda: [0])
    conjugation_type: int | None = None
    conjugation_form: int | None = None
    lemma: int | None = None
    reading: int | None = None
    pronunciation: int | None = None
    # Set where the model was trained on Universal Dependencies tags.
    upos: int | None = None
    xpos: int | None = None
    # Set where the model's lexicon had another tag set than its corpus.
    lexicon_pos: int | None = None
    # The standard spelling. If it is only a part of its field: what comes before it, and after it.
    # Models of version 0.1.0 lack these, and still have the same layout.
    normalized: int | None = field(default=None, compare=False)
    normalized_within: list[str] | None = field(default=None, compare=False)


@dataclass
class Settings:
    """Everything about a model that is not a table. Stored as JSON."""

    name: str = ""
    fields: Fields = field(default_factory=Fields)
    # Whose template language and default output the model has.
    dialect: Literal["mecab", "chasen"] = "mecab"
    # Which of two equally cheap predecessors a node keeps; among words of one length, the first.
    ties: Literal["shortest", "longest"] = "shortest"
    # "classes" is MeCab's INVOKE, GROUP and LENGTH. "runs" is ChaSen's: the text is cut into runs
    # from left to right, and each is one unknown word. A character whose primary category groups
    # draws in the following ones that have that category in their set; any other stands alone.
    # "shared runs" is Sudachi's: see dicts/data/sudachi.toml.
    unknown_rule: Literal["classes", "runs", "shared runs"] = "classes"
    # "classes": a group of more than this many characters after the first is no candidate.
    max_grouping: int = 24
    # By category, (step, offset): an unknown word's cost grows by `step * n_chars - offset`.
    unknown_length_costs: list[list[int]] = field(default_factory=list)
    # By category: what it grows by at 1 to 16 characters. The last stands for longer words too.
    unknown_lengths: list[list[int]] = field(default_factory=list)
    # "runs": an unknown word's cost grows by `unknown_step * n_bytes // 2 * unknown_step_weight`.
    unknown_step: int = 0
    unknown_step_weight: int = 1
    # "runs": a dictionary word with the run's exact span suppresses the unknown word.
    known_hides_run: bool = True
    # Whether no dictionary word may hold white space. User words always may.
    space_splits_words: bool = False
    # Whether full-width ASCII is looked up as ASCII. The lexicon's surfaces are folded alike.
    fold_width: bool = False
    # Pairs of characters, of which the first is looked up as the second.
    folding: str = ""
    # The model's own spelling for look-up, in place of any other. In this order: "replacements" of
    # one character or two; a run of "long_marks" becomes the first; up to "longest_reading" of
    # "kana" in "brackets" after one of "kanji" are dropped. Those two list the ends of ranges.
    rewriting: dict[str, Any] = field(default_factory=dict)
    # By category: the set of categories that cannot follow it within a spelled-out word.
    apart: list[int] = field(default_factory=list)
    # Whether no word starts or ends within a number such as 1,200.
    whole_numbers: bool = False
    # Marginal probabilities weigh a path by exp(-theta * cost).
    theta: float = 0.75
    bos_features: str = "BOS/EOS"
    # Templates by format name, then by part: "node", "unknown", "bos", "eos", "eon".
    formats: dict[str, dict[str, str]] = field(default_factory=dict)
    default_format: str | None = None
    # What a dictionary's reader keeps for its own templates or for export. "space_penalties" has
    # pairs of a POS id and what such a word costs more after white space; of two, the first counts.
    extras: dict[str, Any] = field(default_factory=dict)

    def speller(self, normalization: str) -> Sentence:
        """Return what spells a text as this model looks it up."""
        return Sentence(normalization, self.fold_width, self.folding, self.rewriter)

    @functools.cached_property
    def rewriter(self) -> Rewriter | None:
        return Rewriter(self.rewriting) if self.rewriting else None


def check_categories(file: ModelFile, keys: Iterable[str]) -> None:
    """`keys` are those of the unknown words, each the character of a category's number."""
    categories = file.json("classes")
    if not (
        isinstance(categories, list)
        and all(
            isinstance(category, dict)
            and {key: type(value) for key, value in category.items()} == _CATEGORY_TYPES
            for category in categories
        )
        and all(len(key) == 1 and ord(key) < len(categories) for key in keys)
    ):
        raise file.damaged("its categories cannot be read")


def are_space_penalties(pairs: Any) -> bool:
    return all(
        list(map(type, pair)) == [int, int]
        and 0 <= pair[0] < 1 << 16
        and abs(pair[1]) <= _MAX_SPACE_PENALTY
        for pair in pairs
    )


def load_settings(file: ModelFile) -> Settings:
    stored = file.json("settings")
    try:
        settings = Settings(**{**stored, "fields": Fields(**stored["fields"])})
        fields = dict(vars(settings.fields))
        within = fields.pop("normalized_within")
        indexes = [
            *fields["pos"],
            *(i for key, i in fields.items() if key != "pos" and i is not None),
        ]
        sound = (
            all(isinstance(index, int) and 0 <= index < MAX_FIELDS for index in indexes)
            and isinstance(fields["pos"], list)
            and (within is None or [type(part.encode()) for part in within] == [bytes, bytes])
            and (not settings.rewriting or settings.rewriter is not None)
            and len(fields["pos"]) <= MAX_FIELDS
            and isinstance(settings.default_format, str | None)
            and all(
                default is None or isinstance(getattr(settings, name), type(default))
                for name, default in vars(Settings()).items()
            )
            and ("unknown_label" not in settings.extras or "unknown_pos" in settings.extras)
            and all(isinstance(level, str) for level in settings.extras.get("unknown_pos", ()))
            and all(isinstance(name, str) for name in settings.extras.get("userdic", ()))
            and all(
                len(annotation) == 4 and isinstance(annotation[3], str | None)
                for annotation in settings.extras.get("annotations", ())
            )
            and are_space_penalties(settings.extras.get("space_penalties", ()))
            and all(
                isinstance(t, str) for parts in settings.formats.values() for t in parts.values()
            )
        )
    except (TypeError, LookupError, AttributeError, ValueError, OverflowError):
        sound = False
    if not sound:
        raise file.damaged("its settings cannot be read")
    return settings
