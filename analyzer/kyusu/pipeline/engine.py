"""A loaded model with its options, from which workers are made."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from kyusu.errors import OptionError, StrPath
from kyusu.lattice._tables import Tables
from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon.folding import for_nfkc, settings_of
from kyusu.lexicon.settings import check_categories, load_settings
from kyusu.lexicon.sources import find_source, open_source
from kyusu.model.file import ModelFile
from kyusu.pipeline._worker import Mode, Worker
from kyusu.pipeline.stages import CLASSIFIERS, make_stages

MAX_PATHS = 10_000
MAX_GROUPING = 10_000


class EngineOptions(NamedTuple):
    normalize: str = "marks"
    max_grouping: int | None = None
    revise: bool = True
    parse: bool = True


def open_model(name: StrPath | None) -> ModelFile:
    """Open and check whatever `-d` takes."""
    return open_source(find_source(name), check_model)


def check_model(file: ModelFile) -> None:
    Tables(file, load_settings(file)).check()
    check_categories(file, Lexicon(file, "unknown").surfaces())
    for name in CLASSIFIERS:
        if f"{name}.shape" in file:
            from kyusu.classify._classifier import Classifier

            Classifier(file, name).check()


def check_path_count(n_paths: int) -> None:
    if not 1 <= n_paths <= MAX_PATHS:
        raise OptionError(f"the number of paths must be from 1 to {MAX_PATHS:,}")


class Engine:
    """Threads share an engine; each needs a worker of its own."""

    def __init__(
        self, file: ModelFile, options: EngineOptions, user_file: ModelFile | None = None
    ) -> None:
        """`file` must be checked. `user_file` comes from `with_user_words`."""
        self.file = file = for_nfkc(file, check_model) if options.normalize == "nfkc" else file
        self.options = options
        self.user_file = user_file
        self.settings = settings_of(file)
        if options.max_grouping is not None:
            if not 1 <= options.max_grouping <= MAX_GROUPING:
                raise OptionError(f"max-grouping must be from 1 to {MAX_GROUPING:,}")
            self.settings.max_grouping = options.max_grouping
        user = Lexicon(user_file, "words") if user_file else None
        self.tables = Tables(file, self.settings, user)

    def with_user_words(self, sources: Sequence[Any], encoding: str | None = None) -> "Engine":
        """Return an engine that also knows the words of these files and rows."""
        if not sources:
            return self
        from kyusu.lexicon.user import UserWords

        worker = Worker(self.tables, self.options.normalize)
        words = UserWords(self.file, lambda text: worker.paths(text, None, Mode())[0][1])
        for source in sources:
            words.add(source, encoding)
        return Engine(self.file, self.options, words.pack(self.options.normalize))

    def new_worker(self) -> Worker:
        worker = Worker(self.tables, self.options.normalize)
        try:
            for stage in make_stages(
                self.tables, worker.graph, self.options.revise, self.options.parse
            ):
                worker.add_stage(stage)
        except (KeyError, TypeError, ValueError, OverflowError, AttributeError) as error:
            raise self.file.damaged(f"the settings of a stage cannot be read: {error}") from error
        return worker

    def __contains__(self, surface: object) -> bool:
        return isinstance(surface, str) and surface in self.tables.words
