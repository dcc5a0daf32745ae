"""`kyusu.train`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from kyusu.adaptation import api as adaptation
from kyusu.atomic import write_atomically
from kyusu.collector import paused_collector
from kyusu.corpus.reading import CorpusSource, load_corpus
from kyusu.corpus.types import Corpus
from kyusu.errors import DataError, OptionError, StrPath, warn
from kyusu.model.file import Sections, write_model
from kyusu.pipeline.analyzer import Analyzer
from kyusu.training.keys import SHORTHANDS
from kyusu.training.lexicons import LexiconSource, read_lexicon
from kyusu.training.material import engine_of
from kyusu.training.recipe import (
    RECIPE_FORMAT,
    Recipe,
    built_in_recipes,
    load_recipe,
    nested_settings,
    recipe_text,
    suitable_recipe,
)
from kyusu.training.selection import select
from kyusu.training.trainer import prepare, train_sections


@dataclass
class Trainer:
    """A recipe and a lexicon, ready for any number of corpora."""

    recipe: StrPath
    settings: dict[str, Any]
    lexicon: LexiconSource | None

    @classmethod
    def for_corpus(
        cls,
        corpus: Corpus,
        recipe: StrPath | None,
        lexicon: StrPath | None,
        settings: dict[str, Any],
    ) -> "Trainer":
        if recipe is None:
            recipe = suitable_recipe(corpus)
            if recipe != "generic":
                warn(f"using the recipe {recipe}, which suits this corpus; --recipe names another")
        if not corpus.fields.pos:
            settings = {**settings, "ignore_tags": True}  # so that the recipe's cases can tell
        load_recipe(recipe, settings)  # A fault in it shows before the lexicon is read.
        return cls(recipe, settings, None if lexicon is None else read_lexicon(lexicon))

    def _loaded(self, corpus: Corpus) -> Recipe:
        settings = self.settings | {"has_lexicon": self.lexicon is not None}
        return load_recipe(self.recipe, settings, corpus)

    def sections(self, corpus: Corpus) -> Sections:
        with paused_collector():
            return train_sections(corpus, self._loaded(corpus), self.lexicon)

    def __call__(self, corpus: Corpus) -> Analyzer:
        """Train a model that lives in memory."""
        return Analyzer._from_engine(engine_of(self.sections(corpus)))

    def select(self, corpus: Corpus, dev: Corpus | None, output: StrPath) -> None:
        """Choose words and contexts on `dev`, or on the last tenth; write them, and keep them."""
        is_built_in = str(self.recipe) in built_in_recipes()
        is_own = not is_built_in and Path(output).exists() and Path(output).samefile(self.recipe)
        if Path(output).is_file() and not is_own:
            raise OptionError(f"--select would overwrite {output}; remove it, or choose a new name")
        if dev is not None and dev.fields != corpus.fields:
            raise DataError("the dev corpus does not have the training corpus's fields")
        whole = replace(corpus, sentences=corpus.sentences + (dev.sentences if dev else []))
        n_kept = len(corpus.sentences) if dev else len(corpus.sentences) * 9 // 10
        recipe = self._loaded(corpus)
        with paused_collector():
            material = prepare(whole, recipe, self.lexicon)
            selection = select(material, np.arange(len(whole.sentences)) >= n_kept)
        lists = selection.settings(recipe["markov"])
        self.settings |= {f"markov.{key}": value for key, value in lists.items()}

        base = str(self.recipe if is_built_in else Path(self.recipe).absolute())
        written = {"format": RECIPE_FORMAT, "name": recipe["name"], "extends": base}
        written |= nested_settings(self.settings)
        if is_own:
            written = load_recipe(self.recipe, self.settings, corpus)  # It cannot extend itself.
        summary = (
            f"{len(selection.chosen)} words and contexts chosen from held-out errors took F "
            f"from {selection.f_before:.2f} to {selection.f_after:.2f} "
            f"on {len(whole.sentences) - n_kept:,} sentences"
        )
        with write_atomically(output) as stream:
            stream.write(f"# {summary}.\n{recipe_text(written)}".encode())
        warn(summary, output)


def train(
    corpus: CorpusSource,
    output: StrPath | None = None,
    *,
    recipe: StrPath | None = None,
    lexicon: StrPath | None = None,
    adapt: StrPath | None = None,
    dev: CorpusSource | None = None,
    select: StrPath | None = None,
    markov: str | None = None,
    estimator: str | None = None,
    unknown: str | None = None,
    reviser: str | None = None,
    tagger: str | None = None,
    parser: bool | None = None,
    settings: Mapping[str, Any] | None = None,
    format: str | None = None,
    encoding: str | None = None,
) -> Analyzer:
    """Train a model, write it to `output` if that is given, and return its Analyzer.

    The options are those of `kyusu train`; `settings` maps a recipe's dotted keys to values.
    `select` names a recipe file to write, with words and contexts chosen from errors on `dev`.
    """
    shorthands = {
        "markov": markov,
        "estimator": estimator,
        "unknown": unknown,
        "reviser": reviser,
        "tagger": tagger,
        "parser": parser,
    }
    changes = {SHORTHANDS[name]: value for name, value in shorthands.items() if value is not None}
    changes |= settings or {}
    if adapt is not None:
        adaptation.refuse_training_options([recipe, lexicon, select, changes])
        result = adaptation.adapt(corpus, adapt, output, format=format, encoding=encoding)
        if not all(outcome.is_right for outcome in result.outcomes):
            warn(f"{result.report()[-1]}; kyusu.adapt tells why")
        return result.analyzer
    load_recipe(recipe or "generic", changes)  # A fault in it shows before the corpus is read.
    training = load_corpus(corpus, format, encoding)
    trainer = Trainer.for_corpus(training, recipe, lexicon, changes)
    if select is not None:
        trainer.select(
            training, None if dev is None else load_corpus(dev, format, encoding), select
        )
    if output is None:
        return trainer(training)
    write_model(output, trainer.sections(training))
    return Analyzer(Path(output))
