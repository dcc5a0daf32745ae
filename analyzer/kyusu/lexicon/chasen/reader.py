"""Read a ChaSen dictionary from its sources."""

import string
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from kyusu.errors import DataError, warn
from kyusu.lexicon.chasen._sexp import parse
from kyusu.lexicon.chasen.automaton import build_connections
from kyusu.lexicon.chasen.chasenrc import read_chasenrc
from kyusu.lexicon.chasen.entries import EntryReader
from kyusu.lexicon.chasen.files import legacy_encoding, read_source_file
from kyusu.lexicon.chasen.grammar import Grammar
from kyusu.lexicon.chasen.layout import UNKNOWN_LABEL, fields_of, pos_row
from kyusu.lexicon.chasen.options import Options
from kyusu.lexicon.chasen.rules import Rules
from kyusu.lexicon.chasen.syntax import Items, for_each
from kyusu.lexicon.dictionary import FORBIDDEN, Category, CharClasses, Dictionary, char_entry
from kyusu.lexicon.settings import Settings
from kyusu.lexicon.words import Words
from kyusu.paths import in_order
from kyusu.progress import progress_bar

_GRAMMAR_FILES = ("grammar.cha", "cforms.cha", "ctypes.cha", "connect.cha")
_WIDE = 0xFEE0  # from an ASCII letter to its full-width form
# These continue a run of katakana, but do not start one.
_FOLLOWERS = "ーァィゥェォッャュョヮ"
_STATEMENTS_A_TICK = 4096


def read_chasen(path: Path, encoding: str | None = None) -> Dictionary:
    """Read the folder `path`, or the one that the chasenrc `path` names."""
    rc = read_chasenrc(path, encoding)
    pos_file, forms_file, types_file, rules_file = (rc.folder / name for name in _GRAMMAR_FILES)
    word_files = in_order(
        file
        for file in rc.folder.iterdir()
        if file.suffix.lower() == ".dic" and not file.name.startswith(".")
    )
    files = [pos_file, forms_file, types_file, rules_file, *word_files]
    for file in files:
        if not file.is_file():
            raise DataError("no such file; a ChaSen dictionary needs it", file)
    if not word_files:
        raise DataError("no .dic file; Kyusu reads ChaSen's sources, not .da files", rc.folder)

    legacy = encoding or legacy_encoding(files)
    rc = read_chasenrc(path, legacy)

    n_bytes = sum(file.stat().st_size for file in files)
    with progress_bar("reading", n_bytes, "B", unit_scale=True) as bar:

        def read(file: Path, handle: Callable[[Items], None]) -> None:
            for_each(_statements(file, legacy, bar.update), file, handle)

        grammar = Grammar()
        read(pos_file, grammar.add_pos)
        read(forms_file, grammar.add_conjugation)
        read(types_file, grammar.add_types)
        options = Options(rc, grammar)
        rules = Rules(grammar, options.connection_weight)
        read(rules_file, rules.add)
        rules.number_classes()
        connections = build_connections(rules, options.undefined_cost, rules_file)
        entries = EntryReader(grammar, rules, options)
        for file in word_files:
            entries.begin_file()
            n_before = len(entries.words)
            read(file, entries.add)
            if len(entries.words) == n_before:
                warn("this file has no entries", file)

    settings = _settings(rc.folder.resolve().name, grammar, options)
    if entries.has_parts and options.splits_compounds:
        settings.extras["compound_parts"] = True
    classes = _char_classes()
    unknown = _unknown_words(classes.categories, grammar, rules, options)
    return Dictionary(entries.words, unknown, classes, connections, settings)


def read_grammar(folder: Path) -> Grammar:
    """Read the parts of speech and the conjugations alone."""
    grammar, files = Grammar(), [folder / name for name in _GRAMMAR_FILES[:2]]
    legacy = legacy_encoding(files)
    handlers: list[Callable[[Items], None]] = [grammar.add_pos, grammar.add_conjugation]
    for file, handle in zip(files, handlers, strict=True):
        for_each(parse(read_source_file(file, legacy), file), file, handle)
    return grammar


def _statements(
    file: Path, legacy: str | None, advance: Callable[[int], None]
) -> Iterator[tuple[int, Items]]:
    text = read_source_file(file, legacy)
    n_bytes, n_lines, n_done = file.stat().st_size, text.count("\n") + 1, 0
    for count, (line, statement) in enumerate(parse(text, file)):
        yield line, statement
        if count % _STATEMENTS_A_TICK == 0:
            advance(n_bytes * line // n_lines - n_done)
            n_done = n_bytes * line // n_lines
    advance(n_bytes - n_done)


def _settings(name: str, grammar: Grammar, options: Options) -> Settings:
    return Settings(
        name=name,
        fields=fields_of(grammar.n_levels),
        dialect="chasen",
        ties="longest",
        unknown_rule="runs",
        unknown_step=options.unknown_step,
        unknown_step_weight=options.word_weight,
        known_hides_run=0 < options.undefined_cost < FORBIDDEN,
        space_splits_words=True,
        bos_features="BOS/EOS" + ",*" * (grammar.n_levels + 4),
        extras={
            **options.extras,
            "unknown_label": UNKNOWN_LABEL,
            "unknown_pos": list(grammar.paths[options.unknown_pos[0]]),
        },
    )


def _char_classes() -> CharClasses:
    members = {
        "DEFAULT": "",
        "SPACE": string.whitespace,
        "ALPHA": string.ascii_letters,
        "WIDE_ALPHA": "".join(chr(ord(letter) + _WIDE) for letter in string.ascii_letters),
        "KATAKANA": "".join(map(chr, range(ord("ァ"), ord("ヺ") + 1))),
    }
    categories = [Category(name, True, name not in ("DEFAULT", "SPACE")) for name in members]
    table = np.full(0x10000, char_entry(categories, 0, [0]), np.uint32)
    for number, characters in enumerate(members.values()):
        table[list(map(ord, characters))] = char_entry(categories, number, [number])
    katakana = list(members).index("KATAKANA")
    table[list(map(ord, _FOLLOWERS))] = char_entry(categories, 0, [0, katakana])
    return CharClasses(categories, table)


def _unknown_words(
    categories: list[Category], grammar: Grammar, rules: Rules, options: Options
) -> Words:
    words = Words()
    cost = options.unknown_cost * options.word_weight
    for category in categories:
        for pos in options.unknown_pos:
            features = pos_row(grammar.paths[pos], grammar.n_levels) + ",*,*,*"
            word_class = rules.first_class(pos)
            words.add(category.name, features, word_class, word_class, cost, pos)
    return words
