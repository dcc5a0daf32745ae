"""Pair the words of two analyses of one text. White space and sentence ends play no part."""

import bisect
import itertools
import unicodedata
from typing import NamedTuple

from kyusu.corpus.types import Corpus, Sentence
from kyusu.errors import DataError
from kyusu.evaluate.multiwords import Piece, pair_pieces

UNPAIRED = -1
_SHOWN_CHARS = 12
_ZERO_WIDTH_SPACE = "\u200b"


class Side:
    """A corpus as one run of words, and of tokens: a token is a word or a multiword token."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus
        self.words = [word for sentence in corpus.sentences for word in sentence.words]
        # The first word of each sentence and of each token. Both end with the number of words.
        self.sentence_starts = [0, *itertools.accumulate(len(s.words) for s in corpus.sentences)]
        self.token_starts = list(range(len(self.words) + 1))
        forms = [word.surface for word in self.words]
        inner: set[int] = set()
        self.multiword_starts: set[int] = set()
        for sentence, start in zip(corpus.sentences, self.sentence_starts, strict=False):
            for first, end, form in sentence.multiwords:
                forms[start + first] = form
                self.multiword_starts.add(start + first)
                inner.update(range(start + first + 1, start + end))
        if inner:
            self.token_starts = [index for index in self.token_starts if index not in inner]
            forms = [forms[index] for index in self.token_starts[:-1]]
        self.forms = ["".join(form.replace(_ZERO_WIDTH_SPACE, "").split()) for form in forms]

    def sentence_index(self, word: int) -> int:
        return min(bisect.bisect(self.sentence_starts, word), len(self.corpus.sentences)) - 1

    def sentence_at(self, offset: int) -> Sentence:
        token = bisect.bisect(list(itertools.accumulate(map(len, self.forms))), offset)
        return self.corpus.sentences[self.sentence_index(self.token_starts[token])]

    def pieces(self) -> list[Piece]:
        """Return each word that is not white space, with the span of its token."""
        pieces = []
        end = 0
        for form, ends in zip(self.forms, itertools.pairwise(self.token_starts), strict=True):
            start, end = end, end + len(form)
            is_shared = ends[0] in self.multiword_starts
            for index in range(*ends) if form else ():
                surface = self.words[index].surface
                spelling = surface if is_shared else "".join(surface.split())
                pieces.append(Piece(index, start, end, is_shared, spelling.lower()))
        return pieces

    def heads(self) -> list[int | None]:
        """Return each word's head as an index into `words`; a root is its own head."""
        return [
            None
            if word.head is None or word.head > len(sentence.words)
            else start + (word.head or number) - 1
            if word.head != number
            else None
            for sentence, start in zip(self.corpus.sentences, self.sentence_starts, strict=False)
            for number, word in enumerate(sentence.words, 1)
        ]


class Region(NamedTuple):
    """The words of each side over one stretch of text."""

    gold: range
    system: range


class Alignment:
    def __init__(self, gold: Corpus, system: Corpus) -> None:
        if not gold.sentences or not system.sentences:
            raise DataError("there are no sentences to score")
        self.gold, self.system = Side(gold), Side(system)
        _check_same_text(self.gold, self.system)
        # For each gold word, the system's word with the same span, or UNPAIRED.
        self.partners = [UNPAIRED] * len(self.gold.words)
        # The stretches that the two split differently.
        self.splits: list[Region] = []
        # White space is a word only where the gold corpus takes it for one.
        self.ignored: set[int] = set()
        self.n_system_words = len(self.system.words)
        self._pair()
        if self.gold.multiword_starts or self.system.multiword_starts:
            self._pair_multiwords()
        if "words" in (gold.format, system.format):
            self.splits = [region for region in self.splits if not self._pair_spaced(region)]
        self.n_system_words -= len(self.ignored)

    def _pair(self) -> None:
        gold_forms, system_forms = self.gold.forms, self.system.forms
        gold_starts, system_starts = self.gold.token_starts, self.system.token_starts
        n_gold, n_system = len(gold_forms), len(system_forms)
        spaces_count = "" in gold_forms
        g = s = 0
        while g < n_gold or s < n_system:
            gold_first, system_first = gold_starts[g], system_starts[s]
            gold_space = g < n_gold and not gold_forms[g]
            system_space = s < n_system and not system_forms[s]
            if system_space and not spaces_count:
                self.ignored.add(system_first)
                s += 1
                continue
            if gold_space or system_space:
                g, s = g + gold_space, s + system_space
            else:
                lead = len(gold_forms[g]) - len(system_forms[s])
                g, s = g + 1, s + 1
                while lead:
                    if lead < 0:
                        lead, g = lead + len(gold_forms[g]), g + 1
                    else:
                        lead, s = lead - len(system_forms[s]), s + 1
            if gold_starts[g] - gold_first == 1 == system_starts[s] - system_first:
                self.partners[gold_first] = system_first
            else:
                gold = range(gold_first, gold_starts[g])
                system = range(system_first, system_starts[s])
                self.splits.append(Region(gold, system))

    def _pair_multiwords(self) -> None:
        """Pair all words anew, since a multiword token also bears on its neighbours."""
        gold = self.gold.pieces()
        for piece in gold:
            self.partners[piece.word] = UNPAIRED
        for ours, theirs in pair_pieces(gold, self.system.pieces()):
            self.partners[ours.word] = theirs.word
        self.splits = [
            region
            for region in self.splits
            if [self.partners[index] for index in region.gold] != list(region.system)
        ]

    def _pair_spaced(self, region: Region) -> bool:
        """The format `words` can only write a word with spaces as several, so that is right."""
        gold = [self.gold.words[index].surface for index in region.gold]
        system = [self.system.words[index].surface for index in region.system]
        if self.system.corpus.format == "words" and len(gold) == 1 and gold[0].split() == system:
            self.ignored.update(region.system[1:])
        elif self.gold.corpus.format == "words" and len(system) == 1 and system[0].split() == gold:
            self.n_system_words += len(gold) - 1
        else:
            return False
        for index in region.gold:
            self.partners[index] = region.system[0]
        return True


def _check_same_text(gold: Side, system: Side) -> None:
    if "".join(gold.forms) == "".join(system.forms):
        return
    for side in gold, system:  # CoNLL-U must be composed, whatever its source was
        side.forms = [unicodedata.normalize("NFD", form) for form in side.forms]
    wanted, found = "".join(gold.forms), "".join(system.forms)
    if wanted == found:
        return
    differences = (i for i, (a, b) in enumerate(zip(wanted, found, strict=False)) if a != b)
    offset = next(differences, min(len(wanted), len(found)))
    ours, theirs = gold.sentence_at(offset), system.sentence_at(offset)
    number = next(i for i, sentence in enumerate(gold.corpus.sentences, 1) if sentence is ours)
    place = f" ({ours.path}:{ours.line})" if ours.path else ""
    raise DataError(
        f"the text differs from gold sentence {number}{place}: {_excerpt(found, offset)} here, "
        f"{_excerpt(wanted, offset)} there; analyze the gold corpus's own text",
        theirs.path or None,
        theirs.line or None,
    )


def _excerpt(text: str, offset: int) -> str:
    if offset == len(text):
        return "the end"
    return repr(unicodedata.normalize("NFC", text[offset : offset + _SHOWN_CHARS]))
