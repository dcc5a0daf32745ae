"""How each example comes out, and why one that is still wrong is so."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kyusu.adaptation.examples import Example
from kyusu.corpus.types import BLANK, tag_indexes
from kyusu.evaluate.tags import feature, tag_name
from kyusu.lexicon.settings import Fields
from kyusu.output._token import Token
from kyusu.pipeline._worker import Mode, Worker


@dataclass(frozen=True)
class Outcome:
    """One example. `wanted` and `found` show the first place that is wrong, or that was."""

    path: str
    line: int
    text: str
    was_right: bool
    is_right: bool
    wanted: str = ""
    found: str = ""
    reason: str = ""  # why it is not right

    def __str__(self) -> str:
        place = f"{self.path}:{self.line}:"
        if self.is_right:
            return f"{place} now right: {self.wanted} (was {self.found})"
        shown = f" {self.found} (should be {self.wanted});" * bool(self.wanted)
        return f"{place} {'now' if self.was_right else 'still'} wrong:{shown} {self.reason}"


def wrong_spans(example: Example, tokens: Sequence[Token], fields: Fields) -> set[tuple[int, int]]:
    right = {(token.start, token.end) for token in tokens if example.is_met_by(token, fields)}
    return {span for span, word in example.words.items() if word.surface.strip()} - right


class Judge:
    def __init__(self, examples: list[Example], fields: Fields, search: Worker) -> None:
        """`search` has the new costs, and none of the later stages."""
        self._fields, self._search = fields, search
        self._places: defaultdict[str, list[tuple[Example, int]]] = defaultdict(list)
        for example in examples:
            for start, end in example.words:
                self._places[example.text[start:end]].append((example, start))

    def outcome(self, example: Example, before: list[Token], after: list[Token]) -> Outcome:
        was, now = (wrong_spans(example, tokens, self._fields) for tokens in (before, after))
        place = example.sentence.path, example.sentence.line, example.text
        was_right, is_right = (not (spans or example.odd_tags) for spans in (was, now))
        wanted, found = self._show(example, *((before, was) if is_right else (after, now)))
        reason = "" if is_right else self._reason(example, after, now)
        return Outcome(*place, was_right, is_right, wanted, found, reason)

    def _reason(self, example: Example, tokens: list[Token], wrong: set[tuple[int, int]]) -> str:
        if not wrong:
            return f"the dictionary has no tag {example.odd_tags[0]}"
        searched, cost = self._search.paths(example.text, None, Mode())[0]
        if min(wrong) not in wrong_spans(example, searched, self._fields):
            return "the search finds it, but a later stage of the model changes it"
        if other := next(self._sharing(_covering(tokens, _first_run(wrong))), None):
            return f"{other.sentence.path}:{other.sentence.line} has these words the other way"
        spans = [(*span, None) for span in example.words]
        forced, forced_cost = self._search.paths(example.text, spans, Mode())[0]
        if forced_cost < cost and min(wrong) not in wrong_spans(example, forced, self._fields):
            return "the model's rules for characters allow no word to start or end there"
        return "it would take a change to common words, which would break other text"

    def _sharing(self, tokens: list[Token]) -> Iterator[Example]:
        """Yield the examples that want just these tokens, one after the other."""
        for example, start in self._places[tokens[0].surface] if tokens else ():
            shift = start - tokens[0].start
            words = [example.words.get((t.start + shift, t.end + shift)) for t in tokens]
            if all(
                word is not None
                and example.text.startswith(token.surface, token.start + shift)
                and word.fits(token.features, self._fields)
                for word, token in zip(words, tokens, strict=True)
            ):
                yield example

    def _show(
        self, example: Example, tokens: list[Token], wrong: set[tuple[int, int]]
    ) -> tuple[str, str]:
        """Show words alone if they differ, and else with what the example says of them."""
        spans = _first_run(wrong)
        found = _covering(tokens, spans)
        wanted = [example.text[start:end] for start, end in spans]
        shown = [token.surface for token in found]
        if wanted == shown:
            for i, (span, token) in enumerate(zip(spans, found, strict=True)):
                word, row = example.words[span], token.features
                tag = tuple(feature(row, index) for index in tag_indexes(self._fields))
                own = tag_name(tag), token.lemma or BLANK, token.reading or BLANK
                said = tag_name(word.tag), word.lemma, word.reading
                wanted[i] = "/".join([wanted[i], *filter(None, said)])
                shown[i] = "/".join([shown[i], *itertools.compress(own, said)])
        return " ".join(wanted), " ".join(shown)


def _first_run(spans: set[tuple[int, int]]) -> list[tuple[int, int]]:
    run: list[tuple[int, int]] = []
    for span in sorted(spans):
        if not run or run[-1][1] == span[0]:
            run.append(span)
    return run


def _covering(tokens: list[Token], run: list[tuple[int, int]]) -> list[Token]:
    return [token for token in tokens if run and token.end > run[0][0] and token.start < run[-1][1]]
