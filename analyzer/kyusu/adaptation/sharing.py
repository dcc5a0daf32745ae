"""Learn from a sample of text what the dictionary gets wrong in general.

A CRF starts at the dictionary's own costs. Its weights are shared among words and connections, so
that what one example shows carries over to others like it.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from kyusu.adaptation.draft import Draft
from kyusu.adaptation.examples import Example
from kyusu.corpus.types import BLANK, tag_indexes
from kyusu.crf._graphs import Gatherer, Graphs
from kyusu.crf._learner import EXTRA_WEIGHT, N_FIXED_WEIGHTS
from kyusu.crf.field import Field, Numbering, Places, Rows, learn, table_of
from kyusu.evaluate.tags import feature
from kyusu.lexicon.dictionary import FORBIDDEN, Connections
from kyusu.lexicon.mecab.rows import MAX_COST, MIN_COST
from kyusu.lexicon.words import Words, split_row
from kyusu.markov.categories import category_table
from kyusu.markov.vocabulary import Ints, Tag, number
from kyusu.output._writer import Writer
from kyusu.pipeline._worker import Mode

_PASSES, _RATE, _MARGIN = 5, 0.8, 4.0
# About the cost of a nat, in the dictionaries that MeCab's tools train.
_USUAL_COST_FACTOR = 700
_FIRST_SQUARES = 1.0
_MAX_LENGTH = 6


def learn_shared_costs(draft: Draft, examples: list[Example]) -> None:
    dictionary = draft.dictionary
    lists = [dictionary.words, dictionary.unknown, *dictionary.extras.values()]
    # The rows of the CRF: the end of a sentence, then every word of every list.
    rows = Words([" "], [BLANK], [0], [0], [0], [0])
    for words in lists:
        rows.extend(words)
    firsts = np.cumsum([1, *map(len, lists)]).tolist()
    graphs = _gather(draft, examples, rows, firsts)
    field = _starting_field(draft, rows, firsts[1])
    learn(field, graphs, np.arange(len(graphs)), _PASSES, _RATE, _MARGIN, seed=0)

    costs = np.clip(field.costs(field.word_scores(field.rows.features)), MIN_COST, MAX_COST)
    is_kept = np.abs(rows.costs) > MAX_COST  # as a model that is not for MeCab may have
    costs = np.where(is_kept, rows.costs, costs)
    for words, first in zip(lists, firsts, strict=False):
        words.costs = costs[first : first + len(words)].tolist()
    matrix = dictionary.connections.costs
    learned = np.clip(field.costs(field.connection_scores()), MIN_COST, FORBIDDEN - 1)
    np.copyto(matrix, learned, "unsafe", where=matrix != FORBIDDEN)


def _gather(draft: Draft, examples: list[Example], rows: Words, firsts: list[int]) -> Graphs:
    """Lay out the examples' lattices with a copy of the dictionary whose costs are row numbers."""

    def numbered(words: Words, numbers: Iterable[int]) -> Words:
        zeros = [0] * len(words)
        return replace(words, left_ids=zeros, right_ids=zeros, costs=list(numbers))

    small = draft.small_copy()
    used = [firsts[0] + index for index in draft.matched]
    others = [
        numbered(words, range(first, first + len(words)))
        for words, first in zip([small.unknown, *small.extras.values()], firsts[1:], strict=False)
    ]
    small = replace(
        small,
        words=numbered(small.words, used),
        unknown=others[0],
        extras=dict(zip(small.extras, others[1:], strict=True)),
        connections=Connections(np.zeros((1, 1), np.int16)),
    )
    # A row is labelled with those parts of its tag that the corpus has.
    tags = {word.tag for example in examples for word in example.words.values() if word.tag}
    is_told = [set(parts) != {BLANK} for parts in zip(*tags, strict=True)]
    indexes = list(zip(tag_indexes(draft.fields), is_told, strict=False))
    label_of = {tag: label for label, tag in enumerate(sorted(tags))}
    labels = np.full(len(rows), len(tags), np.int32)
    for row in *used, *range(firsts[1], len(rows)):
        fields = split_row(rows.features[row])
        tag = tuple(feature(fields, index) if told else BLANK for index, told in indexes)
        labels[row] = label_of.get(tag, len(tags))

    graphs, worker = Graphs(), draft.worker(small, without=["pairs"])
    gatherer = Gatherer(worker.lattice, graphs, labels)
    worker.add_stage(gatherer)
    for example in examples:
        gold = [(*span, label_of.get(word.tag, -1)) for span, word in example.words.items()]
        gatherer.expect(len(example.text), gold)
        worker.render_spans(example.text, None, 0, Writer(), Mode())
    return graphs


def _starting_field(draft: Draft, rows: Words, first_unknown: int) -> Field:
    """The first table of each kind has a weight for each row or cell, which starts at its cost."""
    dictionary, numbering = draft.dictionary, Numbering()
    costs = dictionary.connections.costs
    left_ids, right_ids = np.array(rows.left_ids), np.array(rows.right_ids)
    before = _views(draft, rows, right_ids, costs.shape[0])
    after = _views(draft, rows, left_ids, costs.shape[1])
    pairs = (
        ("id", "id"),
        ("pos", "pos"),
        ("id", "pos"),
        ("pos", "id"),
        ("form", "id"),
        ("form", "pos"),
    )
    from_parts, to_parts = numbering.crossed((before[a], after[b]) for a, b in pairs)

    is_unknown = (np.arange(len(rows)) >= first_unknown).astype(np.int64)
    categories = category_table(dictionary.classes)
    outer = np.array(
        [(ord(categories[ord(s[0])]), ord(categories[ord(s[-1])]), len(s)) for s in rows.surfaces]
    ).T
    looks = (outer[0] * 32 + outer[1]) * (_MAX_LENGTH + 1) + np.minimum(outer[2], _MAX_LENGTH)
    looks = looks * (1 - is_unknown)
    pos = after["pos"][left_ids]
    columns = (
        [np.arange(len(rows))],
        [left_ids, is_unknown],
        [pos, is_unknown],
        [looks],
        [pos, looks],
        [number(rows.surfaces)],
    )
    features: Places = table_of([numbering.joined(*column) for column in columns])

    is_trained = "tags.parts" in draft.file
    theta = dictionary.settings.theta if is_trained else 1 / _USUAL_COST_FACTOR
    weights = np.zeros(numbering.size, np.float32)
    weights[EXTRA_WEIGHT] = 1
    weights[features[:, 0]] = -theta * np.array(rows.costs)
    weights[from_parts[0, 0] :][: costs.size] = costs.ravel() * np.float32(-theta)
    squares = np.full(numbering.size, _FIRST_SQUARES, np.float32)
    squares[:N_FIXED_WEIGHTS] = np.inf
    ids = left_ids.astype(np.uint16), right_ids.astype(np.uint16)
    branches = dictionary.connections.branches
    return Field(Rows(*ids, features), from_parts, to_parts, branches, weights, squares, theta)


def _views(draft: Draft, rows: Words, ids: Ints, n_ids: int) -> dict[str, Ints]:
    """Number the context ids of one side by parts of the tag of a word that has each."""
    fields = draft.fields
    tags: list[tuple[Tag, str]] = [((str(i),), str(i)) for i in range(n_ids)]
    for own_id, row in zip(*np.unique(ids, return_index=True), strict=True):
        values = split_row(rows.features[row])
        pos = tuple(feature(values, index) for index in fields.pos)
        form = feature(values, fields.conjugation_form)
        tags[own_id] = pos, pos[0] if form == BLANK else form
    pos_ids, form_ids = map(number, zip(*tags, strict=True))
    return {"id": np.arange(n_ids), "pos": pos_ids, "form": form_ids}
