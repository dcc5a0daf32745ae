"""What `kyusu analyze -O json` writes."""

import itertools
import json
import operator
from collections.abc import Iterator
from sys import intern
from typing import Any

from kyusu.corpus.chunks import chunks_of_json
from kyusu.corpus.pool import Lines, Pool
from kyusu.corpus.types import Sentence, Word
from kyusu.errors import DataError
from kyusu.lexicon.words import split_row


def read_json(lines: Lines, name: str, pool: Pool) -> Iterator[Sentence]:
    """Of an n-best list, only the first path counts, and of all words, those on the best path."""
    for number, line in lines:
        if not line.strip():
            continue
        try:
            record = json.loads(line)
            tokens = record["tokens"] if record.get("rank", 1) == 1 else []
            tokens = [token for token in tokens if token.get("best", True)]
            words = [_word(token, record.get("text", ""), pool) for token in tokens]
            for word, (token, following) in zip(words, itertools.pairwise(tokens), strict=False):
                # The offsets also show spaces of no width, and white space that is a word.
                if "start" in following and "end" in token:
                    word.space_after = following["start"] > token["end"]
            multiwords = _multiwords(record) if words else ()
            chunks = chunks_of_json(record.get("chunks", []), len(words)) if words else ()
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise DataError(
                "expected one JSON object a line, with `tokens`, as -O json writes it", name, number
            ) from None
        if words:
            yield Sentence(words, name, number, multiwords, chunks=chunks)


def _multiwords(record: dict[str, Any]) -> tuple[tuple[int, int, str], ...]:
    found, tokens, reached = [], record["tokens"], 0
    for span in record.get("spans", ()):
        if span["kind"] == "multiword":
            first, end = operator.index(span["first"]), operator.index(span["end"])
            if not reached <= first < end <= len(tokens) or not all(
                token.get("best", True) for token in tokens
            ):
                raise ValueError
            form = record["text"][tokens[first]["start"] : tokens[end - 1]["end"]]
            if not form.encode():
                raise ValueError
            found.append((first, end, form))
            reached = end
    return tuple(found)


def _word(token: dict[str, Any], text: str, pool: Pool) -> Word:
    surface, head, relation = token["surface"], token.get("head"), token.get("relation")
    surface, feats = token.get("form", surface), token.get("feats", "")
    row = token.get("features")
    features = split_row(row) if row else token.get("pos") or ()
    features = (features,) if isinstance(features, str) else tuple(features)
    "".join((surface, *features, feats, relation or "")).encode()  # refuses a lone surrogate
    if not surface or not (head is None or (isinstance(head, int) and head >= 0)):
        raise ValueError
    end = token.get("end", len(text))
    space_after = text[end : end + 1].isspace()
    relation = relation and intern(relation)
    return Word(intern(surface), pool[features], space_after, head, relation, intern(feats))
