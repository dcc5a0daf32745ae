"""Error-driven selection of lexicalised words and trigram contexts, on held-out sentences."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from kyusu.corpus.types import BLANK, tag_indexes
from kyusu.errors import DataError, OptionError
from kyusu.markov.grouping import Unit, frequent_count, tag_units, word_of
from kyusu.markov.options import Rule
from kyusu.markov.vocabulary import BOUNDARY
from kyusu.progress import progress_bar
from kyusu.training.material import Mask, Material, text_and_spans

# Fewer errors than this say nothing about a word or context.
_MIN_ERRORS = 2


class Choice(NamedTuple):
    """A word, or with `before` a trigram context that ends in it."""

    unit: Unit
    before: Unit | None = None


@dataclass
class Selection:
    f_before: float
    f_after: float
    chosen: list[Choice] = field(default_factory=list)

    def settings(self, markov: dict[str, Any]) -> dict[str, list[Any]]:
        """Return the lists of a recipe's `markov` table with the choices added."""
        words = [_rule(choice.unit) for choice in self.chosen if choice.before is None]
        pairs = [[_rule(c.before), _rule(c.unit)] for c in self.chosen if c.before is not None]
        return {"lexicalize": markov["lexicalize"] + words, "trigrams": markov["trigrams"] + pairs}


def _rule(unit: Unit) -> Rule:
    pos = list(unit.pos)
    while pos and pos[-1] == BLANK:
        pos.pop()
    parts = {"pos": pos, "form": unit.form, "word": unit.word}
    return {key: value for key, value in parts.items() if value not in (BLANK, None)}


def select(material: Material, held_out: Mask) -> Selection:
    """Try the candidates most often found at errors, a batch at a time; keep a batch that helps."""
    markov, table = material.recipe["markov"], material.recipe["selection"]
    if markov["method"] != "grouped":
        raise OptionError("selection applies to --markov grouped")
    if held_out.all() or not held_out.any():
        raise DataError("the corpus is too small to hold sentences out; give --dev")
    # Counting takes a fraction of a CRF's time, and there are many trials.
    material.recipe["markov"] = counted = markov | {"estimator": "counts"}
    judge = _Judge(material, held_out)
    f, blamed = judge.run()
    selection, tried = Selection(f, f), set()
    with progress_bar("selecting", table["rounds"]) as bar:
        for turn in range(table["rounds"]):
            # Words and contexts take turns, so that one kind does not hide the other's harm.
            fresh = [c for c, n in blamed.most_common() if n >= _MIN_ERRORS and c not in tried]
            batch = [c for c in fresh if (c.before is not None) == turn % 2][: table["batch"]]
            bar.update()
            if not batch:
                continue
            tried.update(batch)
            trial = Selection(0, 0, selection.chosen + batch)
            material.recipe["markov"] = counted | trial.settings(markov)
            f, trial_blamed = judge.run()
            if f > selection.f_after:
                selection.f_after, selection.chosen, blamed = f, trial.chosen, trial_blamed
    material.recipe["markov"] = markov
    return selection


class _Judge:
    def __init__(self, material: Material, held_out: Mask) -> None:
        self._material = material
        self._held_out = held_out
        vocabulary = material.vocabulary
        self._tags = tag_units(vocabulary)
        self._counts = vocabulary.part(~held_out).counts()
        markov = material.recipe["markov"]
        self._frequent = frequent_count(self._counts, markov["frequent"], markov["max_frequent"])
        self._indexes = tag_indexes(vocabulary.fields)

    def run(self) -> tuple[float, Counter[Choice]]:
        """Return F over whole tags on the held-out sentences, and the candidates at its errors."""
        material, vocabulary = self._material, self._material.vocabulary
        worker = material.held_out_engine(self._held_out).new_worker()
        indexes = np.flatnonzero(self._held_out).tolist()
        texts, spans = zip(
            *(text_and_spans(material.pieces.sentences[i]) for i in indexes), strict=True
        )
        n_right = n_words = 0
        blamed: Counter[Choice] = Counter()
        for index, gold, tokens in zip(
            indexes, spans, worker.tokens_of_each(list(texts)), strict=True
        ):
            found = {(t.start, t.end, *map(t.features.__getitem__, self._indexes)) for t in tokens}
            entries = vocabulary.tokens[
                vocabulary.starts[index] : vocabulary.starts[index + 1]
            ].tolist()
            n_words += len(gold) + len(tokens)
            for at, (span, entry) in enumerate(zip(gold, entries, strict=True)):
                if (*span[:2], *vocabulary.tags[vocabulary.tag_ids[entry]]) in found:
                    n_right += 1
                else:
                    blamed.update(self._candidates(entries, at))
        return 200 * n_right / n_words, blamed

    def _candidates(self, entries: list[int], at: int) -> Iterator[Choice]:
        """Yield what could tell the right word at an error: it, its neighbours, their contexts."""
        vocabulary = self._material.vocabulary
        for place in range(max(at - 1, 0), min(at + 2, len(entries))):
            entry = entries[place]
            tag = self._tags[vocabulary.tag_ids[entry]]._replace(type=BLANK)
            word = tag._replace(word=word_of(vocabulary, self._tags, entry))
            if _MIN_ERRORS <= self._counts[entry] < self._frequent:
                yield Choice(word)
            before = vocabulary.tag_ids[entries[place - 1]] if place else BOUNDARY
            if place <= at and before != BOUNDARY and self._counts[entry]:
                yield Choice(word, self._tags[before]._replace(type=BLANK))
