"""Kyusu behind the interfaces of mecab-python3 and fugashi, against those libraries."""

import time
from collections.abc import Callable
from typing import Any

from benchmark.measuring import Row, Sample, Side, Sides, Target
from benchmark.workspace import Workspace, package
from kyusu.compat import MeCab, fugashi

Loop = Callable[[Any, list[str]], None]


def side(make_tagger: Callable[[], Any], loop: Loop, lines: list[str]) -> Side:
    """Each round has a new tagger, so that none starts with what an earlier one has decoded."""

    def run() -> Sample:
        tagger = make_tagger()
        start = time.perf_counter()
        loop(tagger, lines)
        return Sample(time.perf_counter() - start)

    return run


def parse(tagger: Any, lines: list[str]) -> None:
    for line in lines:
        tagger.parse(line)


def walk(tagger: Any, lines: list[str]) -> None:
    for line in lines:
        node = tagger.parseToNode(line)
        while node:
            _surface, _feature = node.surface, node.feature
            node = node.next


def read_lemmas(tagger: Any, lines: list[str]) -> None:
    for line in lines:
        for word in tagger(line):
            _surface, _lemma = word.surface, word.feature.lemma


def against_mecab(loop: Loop) -> Callable[[Workspace], Sides]:
    def prepare(workspace: Workspace) -> Sides:
        lines, real, options = workspace.lines(), package("MeCab"), package("ipadic").MECAB_ARGS
        return Sides(
            side(lambda: MeCab.Tagger(options), loop, lines),
            side(lambda: real.Tagger(options), loop, lines),
        )

    return prepare


def against_fugashi(workspace: Workspace) -> Sides:
    package("unidic_lite")
    lines, real = workspace.lines(), package("fugashi")
    return Sides(side(fugashi.Tagger, read_lemmas, lines), side(real.Tagger, read_lemmas, lines))


TARGETS = (Target("speedup", 2.5),)
ROWS = [
    Row("mecab-parse", "mecab-python3", against_mecab(parse), TARGETS),
    Row("mecab-nodes", "mecab-python3", against_mecab(walk), TARGETS),
    Row("fugashi", "fugashi", against_fugashi, TARGETS),
]
