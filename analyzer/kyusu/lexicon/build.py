"""Compile a `Dictionary` into model sections, and read one back."""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kyusu.errors import DataError
from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon._pack import Dominance, fill_slack, pack_lexicon
from kyusu.lexicon.dictionary import Category, CharClasses, Connections, Dictionary
from kyusu.lexicon.settings import load_settings
from kyusu.lexicon.words import Words
from kyusu.model.file import ModelFile, Sections, json_section

# Slack tables grow with the square of the ids they cover; entries with rarer ids all stay live.
MAX_SLACK_IDS = 2048
# Longer words match too seldom to say which ids are busy.
_MAX_WEIGHED_LENGTH = 2
_NO_SLACK = np.zeros((0, 0), np.int16)


def build_sections(dictionary: Dictionary, marks_losers: bool = True) -> Sections:
    """Marking the entries that can never win speeds analysis up, but takes a second."""
    connections = dictionary.connections
    left_map, right_map = _renumber(dictionary)
    left_ids = np.unique(left_map, return_index=True)[1]
    right_ids = np.unique(right_map, return_index=True)[1]
    costs = np.ascontiguousarray(connections.costs[right_ids][:, left_ids])
    first_branching = len(left_ids) - len(connections.branches)
    branches = np.array(
        [right_map[connections.branches[left][right_ids]] for left in left_ids[first_branching:]],
        dtype=np.uint16,
    )

    dominance = None
    if marks_losers:
        dominance = make_dominance(costs, first_branching, connections.has_forbidden)
    shape = {
        "left_ids": len(left_ids),
        "right_ids": len(right_ids),
        "first_branching": first_branching,
        "has_forbidden": connections.has_forbidden,
    }
    categories = dictionary.classes.categories
    sections = {
        "settings": json_section(dataclasses.asdict(dictionary.settings)),
        "classes": json_section([dataclasses.asdict(category) for category in categories]),
        "classes.table": dictionary.classes.table,
        "matrix": json_section(shape),
        "matrix.costs": costs,
        "matrix.branches": branches,
        "matrix.left_map": left_map,
        "matrix.right_map": right_map,
        **pack_lexicon("words", dictionary.words, left_map, right_map, dominance),
        **pack_lexicon("unknown", _keyed_by_number(dictionary), left_map, right_map, dominance),
    }
    for name, words in dictionary.extras.items():
        sections |= pack_lexicon(name, words, left_map, right_map)
    return sections


def read_dictionary(file: ModelFile) -> Dictionary:
    """Return what `build_sections` was given, with the words sorted. `file` must be checked."""
    shape = file.json("matrix")
    left_map = np.array(file.array("matrix.left_map", "H"))
    right_map = np.array(file.array("matrix.right_map", "H"))
    costs = np.asarray(file.array("matrix.costs", "h")).reshape(shape["right_ids"], -1)
    tables = np.asarray(file.array("matrix.branches", "H")).reshape(-1, shape["right_ids"])
    states = np.unique(right_map, return_index=True)[1].astype(np.uint16)
    branches = {
        left: states[tables[packed - shape["first_branching"]][right_map]]
        for left, packed in enumerate(left_map.tolist())
        if packed >= shape["first_branching"]
    }
    categories = [Category(**category) for category in file.json("classes")]
    words = Lexicon(file, "words")
    unknown = Lexicon(file, "unknown").lookup(map(chr, range(len(categories))))
    unknown.surfaces = [categories[ord(key)].name for key in unknown.surfaces]
    return Dictionary(
        words.lookup(words.surfaces()),
        unknown,
        CharClasses(categories, np.array(file.array("classes.table", "I"))),
        Connections(costs[right_map][:, left_map], branches, shape["has_forbidden"]),
        load_settings(file),
    )


def _keyed_by_number(dictionary: Dictionary) -> Words:
    """Key the unknown words by the character whose code point is their category's number."""
    keys = {category.name: chr(i) for i, category in enumerate(dictionary.classes.categories)}
    if odd := set(keys) ^ set(dictionary.unknown.surfaces):
        raise DataError(f"the category {min(odd)} needs both a definition and an unknown word")
    return dataclasses.replace(
        dictionary.unknown, surfaces=[keys[name] for name in dictionary.unknown.surfaces]
    )


def make_dominance(
    costs: NDArray[np.int16], first_branching: int, has_forbidden: bool
) -> Dominance:
    return Dominance(
        _NO_SLACK if has_forbidden else _slack_table(costs.T),
        # With branches, two states differ in more than their next cost.
        _NO_SLACK if has_forbidden or first_branching < costs.shape[1] else _slack_table(costs),
        first_branching,
    )


def _slack_table(rows: NDArray[np.int16]) -> NDArray[np.int16]:
    rows = np.ascontiguousarray(rows[:MAX_SLACK_IDS])
    slack = np.empty((len(rows), len(rows)), np.int16)
    fill_slack(rows, slack)
    return slack


def _renumber(dictionary: Dictionary) -> tuple[NDArray[np.uint16], NDArray[np.uint16]]:
    """Map left and right ids to the engine's: equal ones merged, busy ones first.

    The part of the matrix that a text touches then fits the processor's cache. Id 0 stays 0, and
    branching left ids come last.
    """
    words, unknown = dictionary.words, dictionary.unknown
    costs, branches = dictionary.connections.costs, dictionary.connections.branches
    weights = _match_rates(words.surfaces) + [1.0] * len(unknown)
    left_weights = np.bincount(words.left_ids + unknown.left_ids, weights, costs.shape[1])
    right_weights = np.bincount(words.right_ids + unknown.right_ids, weights, costs.shape[0])
    if (len(right_weights), len(left_weights)) != costs.shape:
        raise DataError("a word has a context id past the matrix")
    left_weights[0] = right_weights[0] = np.inf

    columns: list[Any] = [column.tobytes() for column in np.ascontiguousarray(costs.T)]
    for left in branches:
        columns[left] = left
        left_weights[left] = -1
    rows = np.column_stack([costs, *(table.view(np.int16) for table in branches.values())])
    return _rank(columns, left_weights), _rank([row.tobytes() for row in rows], right_weights)


def _match_rates(surfaces: list[str]) -> list[float]:
    """Guess how often each word matches, from how often the lexicon uses its characters."""
    counts = Counter("".join(surfaces[::7]))
    total = counts.total() or 1
    return [
        0.0
        if len(surface) > _MAX_WEIGHED_LENGTH
        else (counts[surface[0]] + 1) / total * (counts[surface[1]] / total if surface[1:] else 1)
        for surface in surfaces
    ]


def _rank(keys: Sequence[Any], weights: NDArray[Any]) -> NDArray[np.uint16]:
    numbers: dict[Any, int] = {}
    groups = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    order = np.argsort(-np.bincount(groups, weights), kind="stable")
    return np.asarray(np.argsort(order)[groups], np.uint16)
