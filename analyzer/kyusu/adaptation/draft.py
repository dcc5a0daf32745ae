"""A model whose costs are being changed, and small copies of it that can analyze the examples."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from kyusu.lexicon._lexicon import Lexicon
from kyusu.lexicon.build import build_sections, read_dictionary
from kyusu.lexicon.dictionary import Dictionary
from kyusu.lexicon.words import Words
from kyusu.markov.vocabulary import occurring
from kyusu.model.file import ModelFile, Sections
from kyusu.pipeline._worker import Worker
from kyusu.pipeline.engine import Engine, EngineOptions

_FURTHER_LISTS = ("guesses", "poc", "tags")
# They come after the search, and would hide what its costs do.
_LATER_STAGES = ("reviser", "tagger", "parser")


class Draft:
    def __init__(self, file: ModelFile, texts: Iterable[str]) -> None:
        self.file = file
        self.dictionary = dictionary = read_dictionary(file)
        for name in _FURTHER_LISTS:
            if f"{name}.cells" in file:
                lexicon = Lexicon(file, name)
                dictionary.extras[name] = lexicon.lookup(lexicon.surfaces())
        self.fields = dictionary.settings.fields
        self.spell = dictionary.settings.speller("marks").lookup_form
        is_matched = occurring(dictionary.words.surfaces, map(self.spell, texts))
        self.matched: list[int] = is_matched.nonzero()[0].tolist()  # the words that texts can have

    def sections(self) -> Sections:
        return self.file.sections() | build_sections(self.dictionary)

    def small_copy(self, costs: Sequence[int] | None = None) -> Dictionary:
        """Return the dictionary with the matched words alone, at these costs or at their own."""
        columns = vars(self.dictionary.words).values()
        words = Words(*([column[i] for i in self.matched] if column else [] for column in columns))
        return replace(
            self.dictionary, words=words if costs is None else replace(words, costs=list(costs))
        )

    def worker(self, dictionary: Dictionary, without: Sequence[str] = ()) -> Worker:
        """Return what runs the search of a small copy, and no later stage.

        `without` names further sections, or keys of the settings' extras, to leave out.
        """
        extras = {k: v for k, v in dictionary.settings.extras.items() if k not in without}
        dictionary = replace(dictionary, settings=replace(dictionary.settings, extras=extras))
        sections = self.file.sections() | build_sections(dictionary, marks_losers=False)
        for name in *_LATER_STAGES, *without:
            sections.pop(name, None)
        return Engine(ModelFile.from_sections(sections), EngineOptions()).new_worker()
