"""Spell a model's words as the text is spelled for look-up, so that folding loses no entry."""

from collections.abc import Callable
from dataclasses import replace

from kyusu import data
from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon.settings import Settings, load_settings
from kyusu.model.cache import Check, open_derived
from kyusu.model.file import ModelFile, Sections

# By word: whether its surface is in the lexicon only through folding.
_IS_FOLDED = "words.nfkc"


def space_folding(is_word: Callable[[str], bool]) -> str:
    """Return the part of `Settings.folding` that makes Unicode's spaces plain ones."""
    rules = data.load("folding")
    return "".join(f"{c} " for c in rules["spaces"] if c != rules["word_space"] or not is_word(c))


def settings_of(file: ModelFile) -> Settings:
    """Return a checked model's settings. One trained at format 1 gains the folding of spaces."""
    settings = load_settings(file)
    if "tags.parts" in file and not settings.folding:
        words = Lexicon(file, "words")
        settings.folding = space_folding(lambda space: any(words.lookup([space]).details))
    return settings


def for_nfkc(file: ModelFile, check: Check) -> ModelFile:
    """Return a checked model with its words spelled as `--normalize nfkc` spells text."""
    if _IS_FOLDED in file or load_settings(file).rewriting:
        return file
    return open_derived(file, "nfkc", lambda: _fold(file), check)


def _fold(file: ModelFile) -> Sections:
    import numpy as np

    from kyusu.lexicon._pack import pack_lexicon
    from kyusu.lexicon.build import make_dominance

    lexicon, spell = Lexicon(file, "words"), settings_of(file).speller("nfkc").lookup_form
    spellings = {surface: spell(surface) for surface in lexicon.surfaces()}
    # Entries that were spelled so already come first, and so still win their ties.
    words = lexicon.lookup(sorted(spellings, key=lambda surface: spellings[surface] != surface))
    shape = file.json("matrix")
    costs = np.asarray(file.array("matrix.costs", "h")).reshape(shape["right_ids"], -1)
    packed = pack_lexicon(
        "words",
        replace(words, surfaces=[spellings[surface] for surface in words.surfaces]),
        file.array("matrix.left_map", "H"),
        file.array("matrix.right_map", "H"),
        make_dominance(costs, shape["first_branching"], shape["has_forbidden"]),
    )
    new = sorted(set(spellings.values()) - spellings.keys())
    firsts, _, counts = Lexicon(ModelFile.from_sections(packed), "words").ranges(new)
    is_new = bytearray(len(words))
    for first, count in zip(firsts, counts, strict=True):
        is_new[first : first + count] = b"\1" * count
    return file.sections() | packed | {_IS_FOLDED: is_new}
