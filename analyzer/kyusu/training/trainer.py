"""From a corpus, a recipe and perhaps a lexicon to the sections of a model."""

from collections import Counter
from typing import Any

from kyusu.corpus.checks import check_for_training
from kyusu.corpus.chunk_checks import has_chunks
from kyusu.corpus.types import Corpus
from kyusu.errors import warn
from kyusu.lexicon.words import Words
from kyusu.markov.grouping import Pattern, tag_units
from kyusu.markov.induction import induce_states
from kyusu.model.file import Sections, json_section
from kyusu.progress import progress_bar
from kyusu.training.characters import reads_listed_words
from kyusu.training.chunking import check_chunker, train_chunker
from kyusu.training.layers import (
    has_multiwords,
    train_layers,
    warn_of_missing_layers,
    without_large_xpos,
)
from kyusu.training.lexicons import LexiconSource, holds_phrases
from kyusu.training.material import Material, settings_for
from kyusu.training.multiwords import MultiwordTeacher
from kyusu.training.parsing import check_parser, tagging_folds, train_parser
from kyusu.training.recipe import Recipe, built_in_recipes, load_recipe, rules_of
from kyusu.training.sentence_ends import check_sentence_templates, train_sentence_ends
from kyusu.training.spaced import has_spaced_words, train_spaced_words
from kyusu.training.stages import check_templates, train_reviser, train_tagger
from kyusu.training.translation import shares_tags, translate
from kyusu.version import VERSION


def prepare(corpus: Corpus, recipe: Recipe, lexicon: LexiconSource | None) -> Material:
    check_for_training(corpus, trees=recipe["parser"]["enabled"] and not has_chunks(corpus))
    check_templates(recipe)
    check_sentence_templates(recipe["sentences"])
    if recipe["parser"]["enabled"] and has_chunks(corpus):
        check_chunker(corpus, recipe["bunsetsu"])
    elif recipe["parser"]["enabled"]:
        check_parser(corpus, recipe["parser"])
    warn_of_missing_layers(corpus)
    listed = None
    if lexicon and reads_listed_words(recipe) and holds_phrases(lexicon, corpus):
        warn("the corpus splits many of the list's words, so they only guide the character model")
        listed, lexicon = lexicon.words.surfaces, None
    if not corpus.fields.pos or recipe["ignore_tags"]:
        markov = recipe["markov"]
        corpus = induce_states(corpus, markov["states"], markov["iterations"], markov["seed"])
        lexicon = lexicon and _without_tags(lexicon.words, corpus)
    elif lexicon and not shares_tags(corpus, lexicon):
        corpus, lexicon = translate(
            corpus, lexicon, settings_for(corpus, recipe).speller("marks").lookup_form
        )
    elif recipe["treebank"] and not lexicon:
        corpus = without_large_xpos(corpus)
    material = Material(corpus, recipe, lexicon and lexicon[:2], listed)
    _warn_of_idle_rules(material)
    return material


def _warn_of_idle_rules(material: Material) -> None:
    """Name each of the user's own patterns that fits no tag, since it is likely a slip."""
    tags = tag_units(material.vocabulary)
    idle = [r for r in rules_of(material.recipe) if not any(map(Pattern(r).fits_tag, tags))]
    if not idle:
        return
    built_in = [rule for name in built_in_recipes() for rule in rules_of(load_recipe(name))]
    for rule in idle:
        if rule not in built_in:
            warn(f"the recipe's pattern {rule} fits no tag of the corpus")


def _without_tags(words: Words, corpus: Corpus) -> LexiconSource:
    """Give a lexicon's words their state in the corpus, or else the one that has most words."""
    states = {word.surface: word.features[0] for s in corpus.sentences for word in s.words}
    default = Counter(states.values()).most_common(1)[0][0]
    listed = Words()
    for surface in dict.fromkeys(words.surfaces):
        listed.add(surface, states.get(surface, default), 0, 0, 0)
    return LexiconSource(listed, corpus.fields)


def train_tagging(material: Material, report: dict[str, Any] | None = None) -> Sections:
    """Train every stage but the parser."""
    recipe, report = material.recipe, {} if report is None else report
    wants_reviser = recipe["reviser"]["kernel"] != "none"
    wants_tagger = recipe["tagger"]["method"] != "lattice"
    with progress_bar("training", 1 + wants_reviser + wants_tagger, "stage") as bar:
        sections = material.markov_sections()
        bar.update()
        if wants_reviser:
            sections |= train_reviser(material, report)
            bar.update()
        if recipe["treebank"] and has_spaced_words(material.corpus):
            sections |= train_spaced_words(material)
        multiwords = MultiwordTeacher(material) if has_multiwords(material.corpus) else None
        if multiwords:
            sections |= multiwords.train()
        if wants_tagger:
            sections |= train_tagger(material, sections, multiwords, report)
            bar.update()
        sections |= train_layers(material, sections)
    return sections


def train_sections(corpus: Corpus, recipe: Recipe, lexicon: LexiconSource | None) -> Sections:
    report: dict[str, Any] = {}
    material = prepare(corpus, recipe, lexicon)
    sections = train_tagging(material, report)
    sections |= train_sentence_ends(material, sections, report)
    if recipe["parser"]["enabled"] and has_chunks(corpus):
        sections |= train_chunker(corpus, material, report)
    elif recipe["parser"]["enabled"]:
        sections |= train_parser(material, tagging_folds(material, train_tagging), report)
    provenance = {
        "kyusu": VERSION,
        "recipe": recipe,
        "corpus": {"sentences": len(corpus.sentences), "words": len(material.vocabulary.tokens)},
        "lexicon": {"entries": len(lexicon.words)} if lexicon else None,
        "training": report,
    }
    return sections | {"provenance": json_section(provenance)}
