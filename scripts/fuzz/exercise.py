"""Use a model that was accepted in the ways that the commands do."""

import contextlib
from random import Random

from kyusu import Analyzer, KyusuError
from kyusu.lexicon.summary import summarize
from kyusu.model.file import ModelFile
from kyusu.pipeline.engine import Engine, EngineOptions, check_model
from kyusu.pipeline.filtering import Filter, FilterOptions
from kyusu.text.reading import decode_blocks
from samples import TEXT

_MODES = [
    FilterOptions("json", n_best=3, marginals=True),
    FilterOptions("conllu"),
    FilterOptions("chasen", input="tokens"),
    FilterOptions("dump", all_words=True),
    FilterOptions("yomi", partial=True),
]


class SeparateSections(ModelFile):
    """Each section is an allocation of its own, so that AddressSanitizer sees a read past it."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._copies: dict[str, memoryview] = {}

    def section(self, name: str) -> memoryview:
        if name not in self._copies:
            self._copies[name] = memoryview(bytes(super().section(name)))
        return self._copies[name]


def load(file: ModelFile) -> Engine:
    file = SeparateSections(bytes(file.data))
    check_model(file)
    return Engine(file, EngineOptions())


def analyze(engine: Engine, options: FilterOptions, data: bytes = TEXT.encode()) -> bytes:
    filter_, output = Filter(engine, options), bytearray()
    filter_.run(decode_blocks([data], "text", filter_.decoding, True), "text", output.extend, 1)
    return bytes(output)


def exercise(file: ModelFile, random: Random) -> None:
    engine = load(file)
    analyze(engine, FilterOptions())
    for options in random.sample(_MODES, 2):
        with contextlib.suppress(KyusuError):
            analyze(engine, options)
    for token in Analyzer._from_engine(engine)(TEXT):
        repr((token.pos, token.lemma, token.reading, token.features))
    summarize(engine.file)
    engine.tables.words.lookup(engine.tables.words.surfaces())
    if random.random() < 0.2:
        analyze(engine.with_user_words(["珈琲へ"]), FilterOptions())
