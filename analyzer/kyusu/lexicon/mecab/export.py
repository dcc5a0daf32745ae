"""Write a dictionary as sources that `mecab-dict-index` and Vibrato compile."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from kyusu.atomic import write_atomically
from kyusu.errors import DataError, warn
from kyusu.lexicon.dictionary import PRIMARY_SHIFT, CharClasses, Dictionary
from kyusu.lexicon.mecab.dicrc import FORMAT_KEYS, SPACE_PENALTY_KEY
from kyusu.lexicon.mecab.rows import MAX_COST, MIN_COST
from kyusu.lexicon.settings import Settings
from kyusu.lexicon.words import Words, join_row, quote_field, split_row

_MECAB_ENTRIES_OF_A_SURFACE = 255
_N_CHARS = 0xFFFF
_WIDEN = {code: code + 0xFEE0 for code in range(ord("!"), ord("~") + 1)}


def export_sources(dictionary: Dictionary, folder: Path) -> None:
    _check(dictionary)
    words, settings = dictionary.words, dictionary.settings
    files = {
        "lex.csv": _rows(words, settings.fold_width),
        "unk.def": _rows(dictionary.unknown, False),
        "matrix.def": _matrix(dictionary),
        "char.def": _char_def(dictionary.classes, settings),
        "pos-id.def": _pos_ids(dictionary),
        "dicrc": _dicrc(settings),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, pieces in files.items():
        with write_atomically(folder / name) as stream:
            stream.writelines(piece.encode() for piece in pieces)


def _check(dictionary: Dictionary) -> None:
    if dictionary.connections.branches:
        raise DataError(
            "the model has trigram states, which MeCab's matrix cannot hold; "
            "train a bigram model with --markov grouped --set markov.trigrams=[]"
        )
    costs = dictionary.words.costs + dictionary.unknown.costs
    if not MIN_COST <= min(costs) <= max(costs) <= MAX_COST:
        raise DataError(f"the model has word costs outside MeCab's {MIN_COST} to {MAX_COST}")
    if dictionary.settings.unknown_rule != "classes" or dictionary.settings.ties != "shortest":
        warn("MeCab makes unknown words and breaks ties in its own way, so some output will differ")
    if dictionary.settings.unknown_length_costs or dictionary.settings.unknown_lengths:
        warn(
            "MeCab cannot price unknown words by length, so some will differ; "
            "docs/training.md has the settings for an exact export"
        )
    for surface, count in Counter(dictionary.words.surfaces).most_common(1):
        if count > _MECAB_ENTRIES_OF_A_SURFACE:
            warn(f"{surface!r} has {count} entries; MeCab misreads more than 255 of one surface")


def _rows(words: Words, fold_width: bool) -> Iterator[str]:
    columns = words.surfaces, words.left_ids, words.right_ids, words.costs, words.features
    for surface, left, right, cost, features in zip(*columns, strict=True):
        rest = f",{left},{right},{cost},{features or '*'}\n"
        yield quote_field(surface) + rest
        # MeCab folds nothing, so it needs both spellings.
        if fold_width and (wide := surface.translate(_WIDEN)) != surface:
            yield quote_field(wide) + rest


def _matrix(dictionary: Dictionary) -> Iterator[str]:
    costs = dictionary.connections.costs
    yield f"{costs.shape[0]} {costs.shape[1]}\n"
    for right, row in enumerate(costs):
        yield "".join([f"{right} {left} {cost}\n" for left, cost in enumerate(row.tolist())])


def _char_def(classes: CharClasses, settings: Settings) -> Iterator[str]:
    for category in classes.categories:
        yield f"{category.name} {category.invoke:d} {category.group:d} {category.length}\n"
    table = classes.table[np.minimum(np.arange(_N_CHARS), len(classes.table) - 1)]
    if settings.fold_width:
        table[list(_WIDEN.values())] = table[list(_WIDEN)]
    for given, wanted in zip(settings.folding[::2], settings.folding[1::2], strict=False):
        if max(ord(given), ord(wanted)) < _N_CHARS:
            table[ord(given)] = table[ord(wanted)]
    first = 0
    for entry, run in itertools.groupby(table.tolist()):
        last = first + len(list(run)) - 1
        members = [i for i in range(len(classes.categories)) if entry >> i & 1]
        order = dict.fromkeys([entry >> PRIMARY_SHIFT & 0x1F, *members])
        names = " ".join(classes.categories[i].name for i in order)
        yield f"0x{first:04X}..0x{last:04X} {names}\n"
        first = last + 1


def _pos_ids(dictionary: Dictionary) -> Iterable[str]:
    """List a pattern for each POS, those with fewer stars first, since a star matches anything."""
    fields = dictionary.settings.fields
    n_fields = max(fields.pos, default=0) + 1
    ids: dict[tuple[str, ...], int] = {}
    for words in dictionary.words, dictionary.unknown:
        for features, pos_id in zip(words.features, words.pos_ids, strict=True):
            ids.setdefault(tuple(split_row(features, n_fields)[:n_fields]), pos_id)
    if len(set(ids.values())) == 1:
        return [f"* {next(iter(ids.values()))}\n"]
    patterns = sorted(ids, key=lambda pattern: (pattern.count("*") - len(pattern), pattern))
    lines = (f"{join_row(pattern)} {ids[pattern]}\n" for pattern in patterns)
    return [line for line in lines if len(line.split()) == 2]


def _dicrc(settings: Settings) -> Iterator[str]:
    yield f"cost-factor = 800\nbos-feature = {settings.bos_features}\n"
    yield "dictionary-charset = utf-8\nconfig-charset = utf-8\n"
    if settings.dialect != "mecab":
        return
    if penalties := settings.extras.get("space_penalties"):
        yield f"{SPACE_PENALTY_KEY} = {','.join(map(str, itertools.chain(*penalties)))}\n"
    if settings.default_format:
        yield f"output-format-type = {settings.default_format}\n"
    for name, parts in settings.formats.items():
        for key, part in FORMAT_KEYS.items():
            if part in parts:
                yield f"{key}-format-{name} = {parts[part]}\n"
