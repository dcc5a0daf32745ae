"""Split a line into sentences by rule. What the rules know is in `dicts/data/sentences.toml`.

A splitter is a function from a line to pieces that join up to it, as `split_sentences` is.
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from kyusu import data
from kyusu.text.brackets import FIRST_WIDE, Brackets

# No rule looks further from a stop than this, for a word or for an earlier item of a list. That
# keeps the time linear.
_WORD_CHARS, _ITEM_CHARS = 24, 200
# Combining marks, variation selectors and emoji.
_ATTACHED = (
    "\u0300-\u036f\u20e3\u3099\u309a\ufe00-\ufe0f"
    "\u2639\u263a\u2728\u2753-\u2757\u2764\U0001f300-\U0001faff\U000e0020-\U000e01ef"
)
# Latin, Greek, Cyrillic and Thai, with their marks.
_LETTER = "[A-Za-zÀ-ÖØ-öø-\u052f\u0e01-\u0e4e\u1e00-\u1fff]"
# For reversed text, since a search for what ends at a place would try every start.
_WORD_BACKWARD = re.compile(rf"(?:{_LETTER}|[\d°]|-\.|[.'&](?=\w))*")
# An initial keeps its period, so that "A." is not taken for the word "A".
_NEXT_WORD = re.compile(r"[^\w\s]{0,3} ?(\w\.|[^\W\d]+(?:://)?|\d?)")
_NUMBER = re.compile(r"\d|[IVXL]{2,}\Z")


def _any_of(words: Iterable[str]) -> str:
    return f"(?:{'|'.join(map(re.escape, words))})"


class Rules:
    def __init__(self, table: dict[str, Any]) -> None:
        stops, brackets = table["stops"], table["brackets"]
        self._narrow, self._periods = stops["narrow"], stops["periods"]
        self._stops = stops["wide"] + self._narrow
        self._exclamations, self._pauses = stops["exclamations"], stops["pauses"]
        self._brackets = Brackets([*brackets["quotes"], *brackets["others"]])
        self._quotes = "".join(opening for opening, _ in brackets["quotes"])
        self._words = {key: set(words.split()) for key, words in table["abbreviations"].items()}
        self._starters = set(table["starters"]["words"].split())
        self._particles = {key: tuple(words.split()) for key, words in table["particles"].items()}
        self._particle_starts = {word[0] for words in self._particles.values() for word in words}
        self._match_item = re.compile(table["patterns"]["item"]).fullmatch
        self._match_abbreviation = re.compile(table["patterns"]["abbreviation"]).fullmatch

        stop = f"[{re.escape(self._stops)}]"
        # A stop in a name is none.
        names = [re.split(f"(?={stop})", name, maxsplit=1) for name in stops["names"].split()]
        in_name = "|".join(f"(?<={re.escape(a + b[0])}){re.escape(b[1:])}" for a, b in names)
        self._find_stop = re.compile(rf"{stop}(?!{in_name}){stop}*+(?: {stop}++(?!\w))*+").search

        opening, closing = set(self._brackets.opening), set(self._brackets.closing)
        # Such a mark as " opens the next sentence if a word follows it.
        self._match_tail = re.compile(
            rf"(?:[{re.escape(''.join(closing - opening) + stops['trailing'])}{_ATTACHED}]"
            rf"|[{re.escape(''.join(closing & opening))}](?!\w)|\u200d.?|\s[»›](?!\w)"
            rf"| ?{_any_of(stops['asides'].split())}(?![A-Za-z])|\[\d{{1,3}}\])*+\s*+"
        ).match

    def split(self, line: str) -> list[str]:
        """Return pieces that join up to `line`. White space stays with the sentence before it."""
        sentences = []
        start = end = 0
        spans = None
        while (stop := self._find_stop(line, end)) and (end := stop.end()) < len(line):
            if spans is None:
                spans = self._brackets.outermost(line)
            while spans and spans[-1][1] < end:
                spans.pop()
            opened, closed = spans[-1] if spans and spans[-1][0] < end else (-1, -1)
            end = self._tail_end(line, end)
            if end == closed:
                end = self._tail_end(line, end + 1)
            if closed < end < len(line) and self._ends(line, start, opened, stop, end):
                sentences.append(line[start:end])
                start = end
        sentences.append(line[start:])
        return sentences

    def _tail_end(self, line: str, position: int) -> int:
        tail = self._match_tail(line, position)
        return tail.end() if tail else position

    def _ends(self, line: str, start: int, opened: int, stop: re.Match[str], end: int) -> bool:
        """Tell whether the sentence from `start` ends at `end`, after `stop` and its tail.

        `opened` is where the bracket opens that the tail closes, or -1.
        """
        at, mark, following = stop.start(), stop[0][-1], line[end]
        is_spaced = line[end - 1].isspace()
        if at == start or following in self._pauses or (following in self._stops and not is_spaced):
            return False
        if following in self._particle_starts and self._is_quoted(line, end, mark, opened):
            return False
        if mark in self._narrow:
            if following < FIRST_WIDE and line[at - 1] < FIRST_WIDE:
                return is_spaced and self._ends_western(line, start, stop, end)
            if not is_spaced and _is_in_address(line, at):
                return False
        if opened > start and self._is_embedded(line, opened, mark):
            return False
        return mark not in self._periods or opened >= 0 or self._ends_wide(line, start, stop, end)

    def _is_quoted(self, line: str, end: int, mark: str, opened: int) -> bool:
        """Tell whether a particle at `end` takes up what came before it."""
        particles = self._particles
        if line.startswith(particles["lookalikes"], end):
            return False
        if opened < 0 and mark not in self._exclamations:
            return line.startswith(particles["after_stops"], end)
        if line[end] in particles["short"] and not "ぁ" <= line[end + 1 : end + 2] <= "ん":
            return True
        return line.startswith(
            particles["after_exclamations" if opened < 0 else "after_quotes"], end
        )

    def _is_embedded(self, line: str, opened: int, mark: str) -> bool:
        """Tell whether brackets that open inside a sentence hold a remark or a title."""
        if line[opened] not in self._quotes:
            return True
        return mark in self._exclamations and line[opened - 1] not in self._pauses

    def _ends_western(self, line: str, start: int, stop: re.Match[str], end: int) -> bool:
        at, following = stop.start(), _next_word(line, end)
        if stop[0] == ".":
            word = _word_before(line, start, at)
            if self._has("leading", word) or self._is_item(line, start, at, word):
                return False
            if _NUMBER.match(following) and self._has("before_numbers", word):
                return False
            if self._is_abbreviation(line, at, word):
                return following[:1].isupper() and following.lower() in self._starters
        elif stop[0].endswith(".."):
            return following[:1].isupper()
        if following[:1].islower() and not following.endswith("://"):
            # The stop of an abbreviation that is not listed, unless the writer uses no capitals.
            is_careless = line[start].islower() or following.upper() in self._words["letter_words"]
            return is_careless and line[stop.end()].isspace()
        return True

    def _ends_wide(self, line: str, start: int, stop: re.Match[str], end: int) -> bool:
        """Judge a period that is wide, or has East Asian text on one side."""
        at, is_narrow = stop.start(), stop[0][-1] in self._narrow
        if len(stop[0]) > 1:
            return not is_narrow or end > stop.end()
        word = _word_before(line, start, at)
        if self._is_item(line, start, at, word):
            return False
        if end == stop.end():
            following = unicodedata.normalize("NFKC", line[end])
            is_latin = following.isascii() and following.isalnum()
            if (word and is_latin) or (is_narrow and (word or following.isascii())):
                return False
        return not (word and (self._has("leading", word) or self._is_abbreviation(line, at, word)))

    def _is_item(self, line: str, start: int, at: int, word: str) -> bool:
        """Tell whether the period at `at` ends the number of an item in a list."""
        if at - start < _WORD_CHARS and self._match_item(line, start, at):
            return True
        if not (word.isdecimal() and len(word) <= 2):
            return False
        # A list that runs on inside a sentence: "Steps: 1. Wash 2. Cut".
        before = unicodedata.normalize("NFKC", line[max(start, at - _ITEM_CHARS) : at - len(word)])
        if word == "1":
            return before.rstrip().endswith(":")
        return before[-1:] in " ,、" and bool(re.search(rf"(?<![\d.]){int(word) - 1}\.\D", before))

    def _is_abbreviation(self, line: str, at: int, word: str) -> bool:
        if word in self._words["letter_words"]:
            return not _word_before(line, 0, max(at - len(word) - 1, 0)).islower()
        return self._has("others", word) or bool(self._match_abbreviation(word))

    def _has(self, kind: str, word: str) -> bool:
        return word in self._words[kind] or word.lower() in self._words[kind]


def _word_before(line: str, start: int, at: int) -> str:
    before = unicodedata.normalize("NFKC", line[max(start, at - _WORD_CHARS) : at]).replace(
        "’", "'"
    )
    word = _WORD_BACKWARD.match(before[::-1])
    return word[0][::-1] if word else ""


def _next_word(line: str, end: int) -> str:
    word = _NEXT_WORD.match(line, end, end + _WORD_CHARS)
    return word[1] if word else ""


def _is_in_address(line: str, at: int) -> bool:
    _, scheme, rest = line[max(0, at - _ITEM_CHARS) : at].rpartition("://")
    return bool(scheme) and rest.isascii() and " " not in rest


split_sentences = Rules(data.load("sentences")).split
